import { group } from 'd3-array';
import { unitOf } from '../../core/image/image.ts';
import { ironTable } from '../../core/measure/iron/region-text.ts';
import { type IronRow, quantitiesOf } from '../../core/measure/iron/rows.ts';
import { timeCurvePlot, timeCurveTable, timeSeriesOf } from '../../core/measure/iron/time-curve.ts';
import { trendPlot, trendRows, trendTable } from '../../core/measure/iron/trend.ts';
import { widthWarnings } from '../../core/measure/vials/vial-text.ts';
import { trustOf } from '../../core/measure/measured-image.ts';
import { psfCaution, type PsfCautionKind } from '../../core/methods/table.ts';
import type { ReportOptions } from '../../core/study/report-options.ts';
import { OTHER_SUBJECTS_ANATOMY } from '../../core/study/subject-doubts.ts';
import type { WarningKind } from '../../core/trust/verdict.ts';
import { type Block, tableBlocks } from '../blocks.ts';
import { isSimulated, type ReportImage } from '../input.ts';
import { keyFigure } from './figures.ts';
import { distinctTexts, listOf, type MeasuredScan } from './measured-scan.ts';
import { keyWidthBlocks } from './measurements.ts';
import { gradeBlocks, vesselCautions, vesselPlotBlocks } from './objects.ts';

const TRUST: Record<WarningKind, string> = {
  lost: 'some tracer of the scan is missing, so a faint source may not show',
  invented: 'some structure is not borne out by the scan, so check it against the other images',
  distorted: 'a source’s shape or sharpness is changed, so do not rely on its width',
  unexplained: 'the scan is not accounted for, so do not measure on it',
};
const PSF: Record<PsfCautionKind, string> = {
  assumed: 'the scanner’s blur (PSF) was assumed, so the widths hold only if that is right',
  uncertain: 'the scanner’s blur (PSF) could not be told well from the scan, so the widths may be off',
  unmeasured: 'no blur could be measured, so the image is not sharpened',
};

/** What each doubt about a result means for its reader. */
function meaningsFor(image: ReportImage): string[] {
  const { result, isOfOtherGeometry } = image;
  const caution = result && psfCaution(result.recipe.method, result.outcome);
  return [
    ...(trustOf(image)?.warnings.map(({ kind }) => TRUST[kind]) ?? ['no check against the scan was made']),
    ...(caution ? [PSF[caution.kind]] : []),
    ...(isOfOtherGeometry ? ['the method ran before the scan’s spacing or drive axis was corrected'] : []),
  ];
}

/** Two sentences become one. */
const asOneSentence = (text: string): string =>
  text.replace(/\. (\p{Lu})(?=\p{Ll}| )/gu, (_, first: string) => `; ${first.toLowerCase()}`);

function ownCautions(scan: MeasuredScan): string[] {
  const { results, imported, lines, grid, quantification } = scan;
  const ofResults = [...results, ...imported].flatMap((image) =>
    meaningsFor(image).map((meaning) => ({ label: image.label, meaning })),
  );
  return [
    ...(isSimulated(scan) ? ['The scan is simulated, not measured.'] : []),
    ...[...widthWarnings(lines, 0).map(({ message }) => message), ...(quantification?.warnings ?? [])].map(
      asOneSentence,
    ),
    ...vesselCautions(scan),
    ...(scan.anatomy?.isOfOtherSubject ? [OTHER_SUBJECTS_ANATOMY] : []),
    ...[...group(ofResults, ({ meaning }) => meaning)].map(
      ([meaning, own]) => `In ${listOf([...new Set(own.map(({ label }) => label))])}, ${meaning}.`,
    ),
    ...(unitOf(grid) === 'px' ? ['The scan has no spacing, so lengths are in pixels.'] : []),
  ];
}

/** What a reader must know before believing a number, in a sentence each. */
export function cautionsOf(scans: readonly MeasuredScan[]): string[] {
  return distinctTexts(scans, ownCautions, ' – ');
}

export function timeBlocks(rows: readonly IronRow[]): Block[] {
  return timeSeriesOf(rows).flatMap((own): Block[] => [
    ...tableBlocks(timeCurveTable(own)),
    { kind: 'plot', plot: timeCurvePlot(own), caption: `Each region through the frames of ${own[0].scanName}.` },
  ]);
}

/** The answer to the reader's question: any stenosis, the key figure, and the widths or the iron. Plots come after the warnings. */
export function summaryBlocks(
  scans: readonly MeasuredScan[],
  ironRows: readonly IronRow[],
  sections: ReportOptions['sections'],
): { first: Block[]; later: Block[] } {
  const trend = sections.regions ? trendRows(ironRows) : [];
  const [only] = scans.length === 1 ? scans : [];
  const plot = (): Block => ({
    kind: 'plot',
    plot: trendPlot(trend, quantitiesOf(trend)[0]),
    caption:
      'Each region over time. Error bars are one standard deviation, and an open triangle is a sample below its detection limit, drawn at half of that.',
  });
  return {
    first: [
      ...(sections.widths ? scans.flatMap((scan) => gradeBlocks(scan, !only)) : []),
      ...(sections.images ? keyFigure(scans) : []),
      ...(only && sections.widths ? keyWidthBlocks(only) : []),
      ...tableBlocks(
        trend.length > 0 ? trendTable(trend) : null,
        only?.quantification && sections.regions ? ironTable(only.quantification) : null,
      ),
    ],
    later: [
      ...(only && sections.widths ? vesselPlotBlocks(only) : []),
      ...(trend.length > 0 ? [plot()] : []),
      ...(sections.regions ? timeBlocks(ironRows) : []),
    ],
  };
}
