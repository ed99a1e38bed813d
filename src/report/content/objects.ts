import {
  type GradedVessel,
  gradeText,
  vesselName,
  vesselPlot,
  vesselTable,
  vesselWarnings,
} from '../../core/measure/vessel/vessel-text.ts';
import { resolutionSeries } from '../../core/measure/vials/resolution.ts';
import { dipTable, hasClosePair, limitTable, resolutionPlot } from '../../core/measure/vials/resolution-text.ts';
import { basisText } from '../../core/measure/vials/size-text.ts';
import { ratioTable } from '../../core/measure/vials/vial-text.ts';
import { type Block, section, tableBlocks } from '../blocks.ts';
import type { MeasuredScan } from './measured-scan.ts';

// These parts of a report concern the objects themselves: a vessel's stenosis, a vial's diameter, and the pairs that are resolved.

/** A series needs this many pairs to be worth a plot. */
const FEWEST_SERIES_PAIRS = 3;

const named = (vessel: GradedVessel, vessels: readonly GradedVessel[], text: string): string =>
  vessels.length > 1 ? `${vesselName(vessel)}: ${text}` : text;

/** Each vessel's grade in words. A scan with only the ratio of two widths says that it has no grade. */
export function gradeBlocks({ vessels, widthRatio, record }: MeasuredScan, isOneOfSeveral: boolean): Block[] {
  const ungraded =
    'No stenosis is graded, since no centreline is marked. The ratio of two widths under Results depends on the method.';
  const texts = vessels.map((vessel) => named(vessel, vessels, gradeText(vessel)));
  return (texts.length === 0 && widthRatio ? [ungraded] : texts).map((text) => ({
    kind: 'finding',
    text: isOneOfSeveral ? `${record.name}: ${text}` : text,
  }));
}

export function vesselPlotBlocks({ vessels }: MeasuredScan): Block[] {
  return vessels.flatMap((vessel): Block[] => {
    const plot = vesselPlot(vessel);
    const caption = `The tracer per unit length along “${vesselName(vessel)}”, as a share of the healthy vessel’s, with the blur in the model. The measured points assume no form of lesion.`;
    return plot ? [{ kind: 'plot', plot, caption }] : [];
  });
}

/** What a reader must know of the grades. The reason for a missing one stands in the grade's own sentence. */
export function vesselCautions({ vessels }: MeasuredScan): string[] {
  return vessels.flatMap((vessel) =>
    vessel.problem ? [] : vesselWarnings(vessel).map((text) => named(vessel, vessels, text)),
  );
}

export function stenosisBlocks(scan: MeasuredScan, hasPlots: boolean): Block[] {
  const { vessels, widthRatio } = scan;
  return section(2, 'Stenosis', [
    ...tableBlocks(vesselTable(vessels)),
    ...(hasPlots ? vesselPlotBlocks(scan) : []),
    ...tableBlocks(widthRatio && ratioTable(widthRatio)),
  ]);
}

/** Dip against separation, where the scans hold a series of pairs that some image does not resolve. */
export function resolutionBlocks(scans: readonly MeasuredScan[]): Block[] {
  const measured = scans.filter(({ lines }) => lines.length > 0);
  const series = resolutionSeries(measured.map(({ record, lines }) => ({ name: record.name, lines })));
  if (series.pairs.length < FEWEST_SERIES_PAIRS || !measured.some(({ lines }) => lines.some(hasClosePair))) return [];
  const caption =
    'How far the profile dips between each pair of peaks, as a share of the lower one, against their separation.';
  return section(1, 'Resolution', [
    ...tableBlocks(limitTable(series)),
    { kind: 'plot', plot: resolutionPlot(series), caption },
    ...tableBlocks(dipTable(series)),
  ]);
}

/** For the methods of a paper. */
export function objectSentences({ lines, vessels }: MeasuredScan): (string | false)[] {
  const sizes = lines.find((table) => table.sizes?.vials.some(({ interval }) => interval))?.sizes;
  const blurOf = {
    scan: 'fitted along with it',
    standards: 'measured on standards',
    'point-source': 'measured on a point source',
  };
  return [
    lines.some(hasClosePair) &&
      `Two peaks were called resolved if the profile dipped between them by at least ${Math.round(100 * lines[0].resolvedDip)} % of the lower one.`,
    !!sizes &&
      `Each diameter is that of an evenly filled disc, ball or rod that was blurred with the point spread function and fitted to the scan by least squares. Its 95 % interval includes the errors of that function. ${basisText(sizes)}`,
    vessels.length > 0 &&
      `A tube with smooth narrowings was laid along the vessel, blurred with a point spread function that was ${blurOf[vessels[0].psfOrigin]}, and fitted to the scan by least squares. Area stenosis is one minus the least tracer per unit length over that of the healthy vessel, and its 95 % interval is from the profile likelihood.`,
  ];
}
