import { mean } from 'd3-array';
import type { Region } from '../../study/annotations.ts';
import type { CalibrationRecord, Conditions } from '../../study/calibration.ts';
import { calibrate, type Calibration, DETECTION_FACTOR, FIT_RULE, ironSdUg, ironUgOf, ruleOf } from './calibration.ts';
import type {
  CalibrationInUse,
  FrameReadings,
  Quantification,
  RegionReading,
  RegionResult,
  SummedImage,
} from './quantification.ts';
import { findingsOf, regionName, warningText } from './quantify-warnings.ts';

const PG_PER_UG = 1e6;

/** All that turns the readings of a scan into iron. */
export interface IronContext {
  readonly regions: readonly Region[];
  readonly summedOn: SummedImage;
  readonly conditions: Conditions;
  readonly calibration: CalibrationInUse;
}

/** A region of a scan that may be a standard. */
export type Candidate = RegionReading & { readonly scan: string };

/** The standards among these regions. Fitted sources and summed regions have different units, so only the former count if both are there. */
export function standardsOf(
  candidates: readonly Candidate[],
): Pick<CalibrationRecord, 'rule' | 'standards' | 'blankSd'> | null {
  const known = candidates.filter(
    ({ region, signal }) => region.role === 'standard' && region.knownIronUg !== null && signal !== null,
  );
  const fitted = known.filter(({ region }) => region.kind === 'source');
  const used = fitted.length > 0 ? fitted : known;
  if (used.length === 0) return null;
  const rules = new Set(used.map(({ region }) => ruleOf(region)));
  const variance = mean(used, ({ blankSd }) => (blankSd === null ? undefined : blankSd ** 2));
  return {
    rule: rules.size === 1 ? [...rules][0] : 'mixed',
    standards: used.map(({ region, scan, signal, extent }) => ({
      name: regionName(region),
      scan,
      ironUg: Number(region.knownIronUg),
      signal: Number(signal),
      extent: extent ?? 0,
    })),
    blankSd: variance === undefined ? null : Math.sqrt(variance),
  };
}

export function cellsIn(ironUg: number, { ironPgPerCell }: Region): number | null {
  return ironPgPerCell ? (ironUg * PG_PER_UG) / ironPgPerCell : null;
}

function withIron(reading: RegionReading, calibration: Calibration | null): RegionResult {
  const { region, signal, blankSd } = reading;
  const holdsIron = region.role === 'sample' || region.role === 'standard';
  if (signal === null || !calibration || !holdsIron || (region.kind === 'source') !== (calibration.rule === FIT_RULE))
    return { ...reading, ironUg: null, uncertaintyUg: null, detectionLimitUg: null, isBelowLimit: false, cells: null };
  const ironUg = ironUgOf(calibration, signal);
  const detectionLimitUg = reading.fit
    ? Math.max((DETECTION_FACTOR * reading.fit.blankSd) / calibration.slopePerUg, calibration.detectionLimitUg ?? 0)
    : calibration.detectionLimitUg;
  const isBelowLimit = region.role === 'sample' && ironUg < (detectionLimitUg ?? 0);
  const cells = region.role === 'sample' && !isBelowLimit ? cellsIn(ironUg, region) : null;
  return {
    ...reading,
    ironUg,
    uncertaintyUg: ironSdUg(calibration, signal, blankSd),
    detectionLimitUg,
    isBelowLimit,
    cells,
  };
}

/** The iron in one frame's regions. Standards that were scanned with a sample calibrate it best, so they come first. */
export function quantify({ readings, ...frame }: FrameReadings, context: IronContext): Quantification {
  const { regions, summedOn, conditions } = context;
  const { isCopy, isOutdated } = context.calibration;
  const read = readings.map((reading, nth) => ({ ...reading, region: regions[nth] }));
  const isPartOfSeries = context.calibration.record?.isDilutionSeries && regions.every(({ role }) => role !== 'sample');
  const own = !isCopy && !isPartOfSeries && standardsOf(read.map((reading) => ({ ...reading, scan: '' })));
  const record = own
    ? { id: '', version: 1, name: '', date: '', psf: null, image: summedOn.series, ...conditions, ...own }
    : context.calibration.record;
  const calibration = record && calibrate(record);
  const measured = { ...summedOn, ...frame, calibration, regions: read.map((each) => withIron(each, calibration)) };
  const findings = findingsOf(measured, { conditions, hasStandards: record !== null, isCopy, isOutdated });
  return { ...measured, findings, warnings: findings.map(warningText) };
}
