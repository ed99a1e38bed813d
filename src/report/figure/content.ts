import type { Plot } from '../../core/display/plot.ts';
import { InputError } from '../../core/errors.ts';
import { quantitiesOf } from '../../core/measure/iron/rows.ts';
import { trendPlot, trendRows } from '../../core/measure/iron/trend.ts';
import { profilePlot } from '../../core/measure/vials/plot.ts';
import type { FigureOptions } from '../../core/study/figure-options.ts';
import { activeLineOf } from '../../core/study/annotations.ts';
import { imageKey } from '../../core/study/image-ref.ts';
import { whenText } from '../../core/study/subjects.ts';
import type { Pane } from '../blocks.ts';
import { keyText, onOneScale, overlayText, panesOn, planesOf, whereText } from '../content/figures.ts';
import { listOf, type MeasuredScan, type ResultImage, resultsAmong } from '../content/measured-scan.ts';
import { methodsParagraphs, referencesOf } from '../content/methods.ts';
import { cautionsOf } from '../content/summary.ts';
import { isSimulated, type ReportInput } from '../input.ts';
import { letterOf } from '../pdf/panel-parts.ts';
import { checkFigureSize } from './size.ts';

export interface FigureWords {
  readonly caption: string;
  readonly methods: string;
  readonly cautions: readonly string[];
}

export interface FigureContent extends FigureWords {
  readonly panes: readonly Pane[];
  readonly smooth: boolean;
  readonly plot: Plot | null;
}

interface FigurePlot {
  readonly plot: Plot;
  readonly caption: string;
  /** Those whose numbers it draws. */
  readonly results: readonly ResultImage[];
}

function plotOf(
  { ironRows }: ReportInput,
  scans: readonly MeasuredScan[],
  { plot: kind, panes }: FigureOptions,
): FigurePlot | null {
  if (kind === 'none') return null;
  if (kind === 'profile') {
    const [scan] = scans;
    const active = activeLineOf(scan.input.lines, scan.view.lineId);
    const table = scan.lines.find(({ line }) => line.id === active?.id);
    if (!table) throw new InputError('there is no profile line to plot. Draw one, or leave the plot out.');
    const chosen = table.rows.filter(({ key }) => panes.map(imageKey).includes(key));
    const rows = chosen.length > 0 ? chosen : table.rows;
    return {
      plot: profilePlot({ ...table, rows }, { normalise: true }),
      caption: 'Profiles along the line, each scaled to its own peak; a thin bar spans each peak at half its height.',
      results: scan.results.filter((result) => rows.some(({ key }) => key === result.key)),
    };
  }
  const rows = trendRows(ironRows);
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

/** What a figure shows, and the words that go with it. */
export function figureContent(
  input: ReportInput,
  scans: readonly MeasuredScan[],
  options: FigureOptions,
): FigureContent {
  const chosen = scans.map((scan) => ({
    scan,
    images: options.panes.flatMap((ref) =>
      [...scan.compared, ...scan.pictures].filter(({ key }) => key === imageKey(ref)),
    ),
  }));
  const own = chosen.flatMap(({ scan, images }) =>
    panesOn(scan, images, planesOf(scan)[0]).map((pane): Pane => {
      const name =
        scans.length > 1
          ? [
              whenText(
                scan.identity,
                scans.map(({ identity }) => identity),
              ) || scan.record.name,
              ...(options.panes.length > 1 ? [pane.title] : []),
            ]
          : [pane.title];
      return {
        ...pane,
        title: name.join(', '),
        anatomy: options.hasOverlay ? pane.anatomy : undefined,
        marks: options.hasAnnotations && !pane.isResidual ? pane.marks.filter(({ kind }) => kind !== 'warning') : [],
      };
    }),
  );
  const plot = plotOf(input, scans, options);
  if (own.length === 0 && !plot)
    throw new InputError('the figure is empty. Choose a pane that shows an image, or a plot.');
  checkFigureSize(options, own);
  const panes = options.colourBar === 'shared' ? onOneScale(own) : own;

  const [first] = scans;
  const [plane] = planesOf(first);
  const lettered = (nth: number, text: string): string => (options.hasLetters ? `(${letterOf(nth)}) ${text}` : text);
  const kind = scans.some(isSimulated) ? 'Simulated magnetic' : 'Magnetic';
  const scale =
    options.colourBar === 'shared'
      ? 'All panels share one linear colour scale'
      : 'Each panel has its own linear colour scale';
  const isCut = panes.some(({ plane: { data }, window }) => data.some((value) => value > window.high));
  const images = panes.length > 0 && [
    `${kind} particle imaging (${whereText(first, plane)}): ${listOf(panes.map(({ title }, nth) => lettered(nth, title)))}.`,
    `${scale}, in the scan’s arbitrary units (a.u.)${isCut ? ', and values above it are drawn in its top colour' : ''}.`,
    panes[0].anatomy && overlayText(first, plane).trim(),
    keyText(panes).trim(),
  ];
  const shown = chosen.map(({ scan, images: used }) => ({
    ...scan,
    results: resultsAmong([...scan.compared, ...scan.pictures]).filter(
      (result) => used.includes(result) || plot?.results.includes(result),
    ),
    imported: scan.imported.filter((image) => used.includes(image)),
  }));
  const sentences = [...new Set(shown.flatMap(methodsParagraphs))];
  return {
    panes,
    smooth: first.view.smooth,
    plot: plot?.plot ?? null,
    caption: [...(images || []), plot && lettered(panes.length, plot.caption)].filter(Boolean).join(' '),
    methods: [sentences.join(' '), ...referencesOf(shown)].join('\n\n'),
    cautions: cautionsOf(shown),
  };
}
