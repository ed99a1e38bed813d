import { mean } from 'd3-array';
import { unitOf } from '../../image/image.ts';
import type { CalibrationRecord } from '../../study/calibration.ts';
import { isRegion, type Review } from '../../study/review.ts';
import { type MeasuredImage, referenceOf } from '../measured-image.ts';
import { backgroundOf } from '../regions/region-pixels.ts';
import { calibrate, type Calibration, DETECTION_FACTOR, FIT_RULE, ironSdUg, ironUgOf, ruleOf } from './calibration.ts';
import type { IronContext, Quantification, RegionReading, RegionResult } from './quantification.ts';
import { findingsOf, regionName, warningText } from './quantify-warnings.ts';
import { readRegion } from './read-regions.ts';

const PG_PER_UG = 1e6;

/** For a scan that has no study around it. */
const ALONE: IronContext = {
  sources: {},
  frame: 0,
  calibration: null,
  conditions: { tracer: '', mode: '', spacingMm: null },
};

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

function withIron(reading: RegionReading, calibration: Calibration | null, ironPgPerCell: number | null): RegionResult {
  const { region, signal, blankSd } = reading;
  const holdsIron = region.role === 'sample' || region.role === 'standard';
  if (signal === null || !calibration || !holdsIron || (region.kind === 'source') !== (calibration.rule === FIT_RULE))
    return { ...reading, ironUg: null, uncertaintyUg: null, detectionLimitUg: null, isBelowLimit: false, cells: null };
  const ironUg = ironUgOf(calibration, signal);
  const detectionLimitUg = reading.fit
    ? (DETECTION_FACTOR * reading.fit.blankSd) / calibration.slopePerUg
    : calibration.detectionLimitUg;
  const isBelowLimit = region.role === 'sample' && ironUg < (detectionLimitUg ?? 0);
  const cells =
    ironPgPerCell && region.role === 'sample' && !isBelowLimit ? (ironUg * PG_PER_UG) / ironPgPerCell : null;
  return {
    ...reading,
    ironUg,
    uncertaintyUg: ironSdUg(calibration, signal, blankSd),
    detectionLimitUg,
    isBelowLimit,
    cells,
  };
}

/** Measures a review's regions on the image that it names, and its sources on the scan itself. Null if it has none. */
export function quantify(
  images: readonly MeasuredImage[],
  { annotations, measurement }: Review,
  context: IronContext = ALONE,
): Quantification | null {
  const regions = annotations.filter(isRegion);
  const chosen = images.find(({ key }) => key === measurement.quantifyOn);
  const scan = referenceOf(images);
  const source = regions.every(({ kind }) => kind === 'source') ? scan : (chosen ?? scan);
  if (regions.length === 0 || !source) return null;
  const { image, label, series } = source;
  const { ironPgPerCell } = measurement;
  const background = backgroundOf(image, regions);
  const readings = regions.map((region) => readRegion(image, region, background, context));
  const own = !context.calibration?.id && standardsOf(readings.map((reading) => ({ ...reading, scan: '' })));
  const record = own
    ? { id: '', name: '', date: '', psf: null, image: series, ...context.conditions, ...own }
    : context.calibration;
  const calibration = record && calibrate(record);
  const isVolume = image.shape.length === 3;
  const measured = {
    label,
    series,
    isVolume,
    background,
    calibration,
    ironPgPerCell,
    sizeUnit: unitOf(image) + (isVolume ? '³' : '²'),
    regions: readings.map((reading) => withIron(reading, calibration, ironPgPerCell)),
  };
  const findings = findingsOf(measured, {
    image,
    conditions: context.conditions,
    hasStandards: !!record,
    lacksImage: !chosen,
  });
  return { ...measured, findings, warnings: findings.map(warningText) };
}
