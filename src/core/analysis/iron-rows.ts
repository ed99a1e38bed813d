import { max } from 'd3-array';
import { placeInImage } from '../image/planes.ts';
import type { Quantification, RegionResult } from '../measure/iron/quantification.ts';
import { cellsIn } from '../measure/iron/quantify.ts';
import { regionName } from '../measure/iron/quantify-warnings.ts';
import type { IronRow, RowWarning } from '../measure/iron/rows.ts';
import { secondsOfFrame } from '../scan.ts';
import type { IronScan } from './iron-inputs.ts';

export const UNMARKED_SOURCE: RowWarning = {
  kind: 'unmarked-source',
  message: 'A bright source has no mark, so its iron is in no region. If a mark has missed it, drag that mark onto it.',
};
export const NO_STANDARDS: RowWarning = {
  kind: 'no-standards',
  message:
    'No standard has this scan’s tracer, so it has no iron. Check the tracer’s spelling in the sheet, or add its standards.',
};
export const NO_TRACER: RowWarning = {
  kind: 'no-tracer',
  message:
    'The study has several tracers and this scan names none, so it may be read from the wrong standards. Give its tracer in the sheet.',
};

/** The warnings of a scan that only the whole study's iron can give. */
export const SCAN_WARNINGS = [UNMARKED_SOURCE, NO_STANDARDS, NO_TRACER];

/** An unmarked source is bright if it has this share of the brightest sample's signal, and stands this many SDs high. */
const BRIGHT_SHARE = 0.25;
const BRIGHT_SDS = 10;

export function isBrightBeside(unmarkedSignal: number, { regions }: Quantification): boolean {
  const fits = regions.flatMap(({ region, fit }) => (region.role === 'sample' && fit ? fit : []));
  const isCounted = regions.some(({ region }) => region.role === 'sample' && region.kind !== 'source');
  const least = max(fits, ({ signal, blankSd }) => Math.max(BRIGHT_SHARE * signal, BRIGHT_SDS * blankSd));
  return !isCounted && least !== undefined && unmarkedSignal > least;
}

/** The values of one reading that need no other reading. One below the limit counts as half of that limit. */
function countedOf(
  { region, signal, ironUg, detectionLimitUg, isBelowLimit }: RegionResult,
  doseUg: number | null,
): IronRow['counted'] {
  const iron = isBelowLimit ? Number(detectionLimitUg) / 2 : ironUg;
  return {
    iron,
    cells: iron === null ? null : cellsIn(iron, region),
    percent: null,
    dose: iron !== null && doseUg ? (100 * iron) / doseUg : null,
    signal,
  };
}

/** A row for each sample in each frame of a scan. `ofScan` are the warnings that hold for all of them. */
export function rowsOf(scan: IronScan, frames: readonly Quantification[], ofScan: readonly RowWarning[]): IronRow[] {
  const { id, name, subjectId, subject, group, doseUg, date, time, timing, keyFrame, grid } = scan;
  return frames.flatMap(({ regions, findings }, frame) =>
    regions
      .filter(({ region }) => region.role === 'sample')
      .map((result) => {
        const { region, signal, ironUg, uncertaintyUg, detectionLimitUg, isBelowLimit, cells } = result;
        const counted = countedOf(result, doseUg);
        const own = findings.filter((finding) => !finding.regions || finding.regions.includes(region));
        return {
          scan: id,
          subjectId,
          regionId: region.regionId,
          scanName: name,
          subject,
          group,
          date,
          time,
          day: null,
          hours: null,
          timeBasis: 'first-scan',
          frame,
          isKeyFrame: frame === keyFrame,
          seconds: secondsOfFrame(timing, frame),
          region: regionName(region),
          at: 'at' in region ? placeInImage(grid, region.plane, region.at) : null,
          signal,
          ironUg: isBelowLimit ? null : ironUg,
          uncertaintyUg: isBelowLimit ? null : uncertaintyUg,
          detectionLimitUg,
          isBelowLimit,
          cells,
          percentOfFirst: null,
          percentOfDose: isBelowLimit ? null : counted.dose,
          counted,
          warnings: [...own.map(({ kind, message }) => ({ kind, message })), ...ofScan],
        };
      }),
  );
}
