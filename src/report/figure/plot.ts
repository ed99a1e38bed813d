import type { Plot } from '../../core/display/plot.ts';
import { InputError } from '../../core/errors.ts';
import { quantitiesOf } from '../../core/measure/iron/rows.ts';
import { trendPlot, trendRows } from '../../core/measure/iron/trend.ts';
import { gradeText, vesselPlot } from '../../core/measure/vessel/vessel-text.ts';
import { profilePlot } from '../../core/measure/vials/plot.ts';
import { activeLineOf } from '../../core/study/annotations.ts';
import type { FigureOptions } from '../../core/study/figure-options.ts';
import { imageKey } from '../../core/study/image-ref.ts';
import type { MeasuredScan, ResultImage } from '../content/measured-scan.ts';
import { leadOf } from '../content/panes.ts';
import type { ReportInput } from '../input.ts';

export interface FigurePlot {
  readonly plot: Plot;
  readonly caption: string;
  /** Those whose numbers it draws. */
  readonly results: readonly ResultImage[];
}

export function plotOf(
  { ironRows }: ReportInput,
  scans: readonly MeasuredScan[],
  { plot: kind, panes, normalisesPlot }: FigureOptions,
): FigurePlot | null {
  if (kind === 'none') return null;
  if (kind === 'profile') {
    const scan = leadOf(scans);
    const active = activeLineOf(scan.input.lines, scan.view.lineId);
    const table = scan.lines.find(({ line }) => line.id === active?.id);
    if (!table) throw new InputError('there is no profile line to plot. Draw one, or leave the plot out.');
    const chosen = table.rows.filter(({ key }) => panes.map(imageKey).includes(key));
    const rows = chosen.length > 0 ? chosen : table.rows;
    return {
      plot: profilePlot({ ...table, rows }, { normalise: normalisesPlot }),
      caption: `Profiles along the line${scans.length > 1 ? ` in ${scan.record.name}` : ''}, ${normalisesPlot ? 'each scaled to its own peak' : 'in arbitrary units'}; a thin bar spans each peak at half its height.`,
      results: scan.results.filter((result) => rows.some(({ key }) => key === result.key)),
    };
  }
  if (kind === 'vessel') {
    const vessel = leadOf(scans).vessels.at(0);
    const plot = vessel && vesselPlot(vessel);
    if (!plot)
      throw new InputError('no vessel has been fitted, so there is none to plot. Mark one, or leave the plot out.');
    return { plot, caption: `Tracer per unit length along the vessel. ${gradeText(vessel)}`, results: [] };
  }
  const all = trendRows(ironRows);
  const own = all.filter(({ subjectId }) => scans.some(({ record }) => record.subjectId === subjectId));
  const rows = own.length > 0 ? own : all;
  if (rows.length === 0)
    throw new InputError(
      'no region is measured in more than one scan, so there is no trend. Press “Mark in all scans” under Iron.',
    );
  const [quantity] = quantitiesOf(rows);
  const bars =
    quantity === 'iron'
      ? '; error bars are one standard deviation, and an open triangle is a sample below its detection limit, drawn at half of that'
      : '';
  return {
    plot: trendPlot(rows, quantity),
    caption: `The ${quantity} in each region over time${bars}.`,
    results: scans.flatMap(({ results, input }) =>
      results.filter(({ image }) => image.data === input.iron?.frame.image.data),
    ),
  };
}
