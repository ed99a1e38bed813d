import { group, mean } from 'd3-array';
import { formatValue } from '../../display/numbers.ts';
import { formatShape } from '../../image/image.ts';
import { METHOD_IDS, METHODS } from '../../methods/table.ts';
import type { Conditions } from '../../study/calibration.ts';
import type { Region } from '../../study/annotations.ts';
import { type Calibration, FIT_RULE, ironUgOf, isWeighted, ruleOf } from './calibration.ts';
import type { IronWarning, Quantification, RegionResult } from './quantification.ts';
import { STILL_FITTING } from './read-regions.ts';

type Measured = Omit<Quantification, 'findings' | 'warnings'>;

const LEAST_R_SQUARED = 0.98;
/** A scanner's own ripple leaves up to a tenth of the standards' signal. Standards that blur differently leave a third. */
const MAX_PSF_MISFIT = 0.2;
/** How far a standard may read from its known mass, and how much of a total may be background, as shares. */
const MAX_ERROR_SHARE = 0.1;
/** A sample whose area or volume is this many times the standards', or that much smaller, is of another size. */
const MAX_SIZE_RATIO = 1.25;

export const regionName = ({ name, kind }: Pick<Region, 'name' | 'kind'>): string => name.trim() || `Unnamed ${kind}`;

export function warningText({ message, regions }: IronWarning): string {
  return regions ? `${regions.map(regionName).join(', ')}: ${message[0].toLowerCase()}${message.slice(1)}` : message;
}

/** One warning about all the regions that it applies to, or none. */
function about(kind: string, results: readonly RegionResult[], message: string): IronWarning[] {
  return results.length > 0 ? [{ kind, message, regions: results.map(({ region }) => region) }] : [];
}

const general = (kind: string, applies: unknown, message: string): IronWarning[] =>
  applies ? [{ kind, message, regions: null }] : [];

function conditionWarnings(calibration: Calibration, conditions: Conditions, { series }: Measured): IronWarning[] {
  const spacingText = ({ spacingMm }: Conditions): string =>
    spacingMm ? `${formatShape(spacingMm.map((step) => Number(step.toPrecision(3))))} mm` : 'not known';
  const differs = (kind: string, own: string, theirs: string, consequence: string): IronWarning[] =>
    general(
      kind,
      own && theirs && own.trim().toLowerCase() !== theirs.trim().toLowerCase(),
      `This scan’s ${kind} is ${own}, and the standards’ was ${theirs}. ${consequence}`,
    );
  return [
    ...differs(
      'spacing',
      spacingText(conditions),
      spacingText(calibration),
      'The iron may be off by a large factor. Scan the standards with the same settings.',
    ),
    ...differs(
      'mode',
      conditions.mode,
      calibration.mode,
      'The iron may be off by a large factor. Scan the standards in the same mode.',
    ),
    ...differs(
      'tracer',
      conditions.tracer,
      calibration.tracer,
      'Tracers differ in signal per microgram. Calibrate with the same tracer.',
    ),
    ...general(
      'image',
      calibration.rule !== FIT_RULE && calibration.image !== series,
      'The standards were measured on another kind of image, so the iron may be wrong. Measure both on the reconstruction.',
    ),
  ];
}

export function lineWarnings(calibration: Calibration): IronWarning[] {
  const { standards, rSquared, psf } = calibration;
  const misfit = psf?.misfit ?? 0;
  // In a dilution series, a standard near the detection limit is expected to stray by as much as that.
  const noiseUg = isWeighted(calibration) ? (calibration.detectionLimitUg ?? 0) : 0;
  const strays = standards.filter(
    ({ ironUg, signal }) =>
      ironUg && Math.abs(ironUgOf(calibration, signal) - ironUg) > MAX_ERROR_SHARE * ironUg + noiseUg,
  );
  const nameOf = ({ name, scan }: (typeof standards)[number]): string => (isWeighted(calibration) && scan) || name;
  const cause =
    strays.length > 0
      ? `it misses ${strays.map(nameOf).join(', ')} by over ${100 * MAX_ERROR_SHARE} %`
      : `R² is below ${LEAST_R_SQUARED}`;
  return [
    ...general(
      'few-standards',
      new Set(standards.map(({ ironUg }) => ironUg)).size < 3,
      'With fewer than three different masses, the calibration cannot show whether it is linear. Add standards.',
    ),
    ...general(
      'psf-misfit',
      misfit > MAX_PSF_MISFIT,
      `One PSF does not explain the standards: it leaves ${formatValue(100 * misfit, 2)} % of their signal, so the iron may be off by more than the ±. Use small standards of one tracer, scanned alike and one to a scan.`,
    ),
    ...general(
      'not-linear',
      misfit <= MAX_PSF_MISFIT && ((rSquared ?? 1) < LEAST_R_SQUARED || strays.length > 0),
      `The calibration is not linear: ${cause}. Check the masses and the regions.`,
    ),
  ];
}

function sampleWarnings(calibration: Calibration, regions: readonly RegionResult[]): IronWarning[] {
  const masses = calibration.standards.map(({ ironUg }) => ironUg);
  const least = Math.min(...masses);
  const most = Math.max(...masses);
  const all = regions.filter(({ region, signal }) => region.role === 'sample' && signal !== null);
  const detected = all.filter(({ ironUg, isBelowLimit }) => ironUg !== null && !isBelowLimit);
  const usualExtent = mean(calibration.standards, ({ extent }) => extent) ?? 0;
  const isFitted = calibration.rule === FIT_RULE;
  const remedy = isFitted
    ? 'Mark it with the Source tool, as the standards were.'
    : 'Mark the standards with the Source tool too.';
  return [
    ...about(
      'rule',
      all.filter(({ ironUg }) => ironUg === null),
      `Measured in another way than the standards, so it has no iron. ${remedy}`,
    ),
    ...general(
      'rule',
      calibration.rule === 'mixed' || detected.some(({ region }) => ruleOf(region) !== calibration.rule),
      'The standards and samples were not all chosen by one rule, so their totals may not compare. Use one rule for all.',
    ),
    ...about(
      'size',
      detected.filter(
        ({ extent }) => !isFitted && Math.abs(Math.log(Number(extent) / usualExtent)) > Math.log(MAX_SIZE_RATIO),
      ),
      'Not the size of the standards, so this rule may misread its iron by a factor of two. The Source tool does not depend on size.',
    ),
    ...all.flatMap((sample) =>
      about(
        'below-limit',
        sample.isBelowLimit ? [sample] : [],
        `Below the detection limit of ${formatValue(sample.detectionLimitUg ?? 0, 2)} µg, so it may hold no iron at all.`,
      ),
    ),
    ...about(
      'out-of-range',
      detected.filter(({ ironUg }) => Number(ironUg) < 0.99 * least || Number(ironUg) > 1.01 * most),
      `Outside the standards’ range of ${formatValue(least)} to ${formatValue(most)} µg, so its iron is extrapolated. Add a standard that covers it.`,
    ),
  ];
}

function sourceWarnings(sources: readonly RegionResult[]): IronWarning[] {
  const found = sources.filter(({ fit }) => fit && fit.signal > 3 * fit.blankSd);
  return [
    ...about(
      'touching',
      found.filter(({ fit }) => fit?.touching.length),
      'Runs into another marked source. Their sum is reliable, but how it is split is not.',
    ),
    ...about(
      'rim',
      found.filter(({ fit }) => fit?.isOnRim),
      'Marked on the rim of a brighter source, and all of that source is counted. A fainter one there cannot be told apart from it.',
    ),
    ...about(
      'border',
      found.filter(({ fit }) => fit?.isAtBorder),
      'Reaches the edge of the scan, so some iron may lie outside and be missed. Scan a larger field of view.',
    ),
    ...about(
      'misfit',
      found.filter(({ fit }) => Number(fit?.misfit) > MAX_ERROR_SHARE),
      'Its shape does not fit the blur of the standards, so its iron may be off by more than the ±. Check that both were scanned alike.',
    ),
    ...about(
      'saturated',
      found.filter(({ isSaturated }) => isSaturated),
      'Its peak is cut off, so its iron is too low. Scan it again with less gain.',
    ),
    ...about(
      'left-out',
      sources.filter(({ hasLeftOut }) => hasLeftOut),
      'Some of its pixels hold no data, so its iron is not reliable. Export the scan without a mask.',
    ),
  ];
}

function summedWarnings({ label, series, regions, background, calibration }: Measured): IronWarning[] {
  const counted = regions.filter(
    ({ region, statistics }) => region.role !== 'support' && region.kind !== 'source' && statistics,
  );
  const withIron = counted.filter(({ region }) => region.role !== 'background');
  const leaked = withIron.filter(
    ({ peak, statistics }) => peak !== null && Number(statistics?.max) > peak + MAX_ERROR_SHARE * Math.abs(peak),
  );
  const overlapping = counted.filter(({ overlaps }) => overlaps);
  const offset = withIron.filter(
    ({ statistics }) =>
      calibration &&
      background &&
      statistics &&
      Math.abs(background.mean) > MAX_ERROR_SHARE * Math.abs(statistics.mean),
  );
  return [
    ...general(
      'non-linear',
      METHOD_IDS.some((id) => id === series && !METHODS[id].isLinear),
      `${label} is non-linear: its values need not be in proportion to the iron. Quantify on the reconstruction.`,
    ),
    ...about('leaked', leaked, 'Grew into a brighter peak, whose iron it now counts. Raise the threshold.'),
    ...about('overlap', overlapping, 'These regions overlap, so some pixels count twice. Move them apart.'),
    ...about(
      'background',
      offset,
      `The background’s level is over ${100 * MAX_ERROR_SHARE} % of the mean, and is counted as iron. The Source tool takes it out.`,
    ),
  ];
}

function readsOffItsMass({ region: { knownIronUg }, ironUg }: RegionResult): boolean {
  return (
    knownIronUg !== null && knownIronUg > 0 && ironUg !== null && Math.abs(ironUg / knownIronUg - 1) > MAX_ERROR_SHARE
  );
}

interface Circumstances {
  readonly conditions: Conditions;
  readonly hasStandards: boolean;
  readonly isCopy: boolean;
  readonly isOutdated: boolean;
}

/** Whatever makes the regions' numbers less than they seem. */
export function findingsOf(
  measured: Measured,
  { conditions, hasStandards, isCopy, isOutdated }: Circumstances,
): IronWarning[] {
  const { regions, calibration } = measured;
  const standards = regions.filter(({ region, signal }) => region.role === 'standard' && signal !== null);
  return [
    ...general(
      'outdated-calibration',
      isOutdated,
      'The calibration is out of date: its standards have been corrected, and this iron is still read from the earlier version. Take the new one under Iron.',
    ),
    ...[...group(regions, ({ problem }) => problem)].flatMap(([problem, own]) =>
      problem && problem !== STILL_FITTING ? about('not-measured', own, problem) : [],
    ),
    ...sourceWarnings(regions.filter(({ fit }) => fit)),
    ...summedWarnings(measured),
    ...about(
      'no-mass',
      standards.filter(({ region }) => region.knownIronUg === null),
      'No iron mass is given, so the calibration leaves it out. Type its known iron.',
    ),
    ...about(
      'rule',
      standards.filter(({ region, ironUg }) => calibration && region.knownIronUg !== null && ironUg === null),
      'Measured in another way than the other standards, so the calibration leaves it out.',
    ),
    ...about(
      'other-standards',
      isCopy && !isOutdated ? standards.filter(readsOffItsMass) : [],
      `Reads over ${100 * MAX_ERROR_SHARE} % off its known iron, so the chosen calibration may not suit this scan. Check its mass, or use the standards in this study.`,
    ),
    ...general(
      'no-calibration',
      hasStandards && !calibration,
      'The standards’ signal does not rise with their iron, so there is no calibration. Check their masses.',
    ),
    ...(calibration
      ? [
          ...conditionWarnings(calibration, conditions, measured),
          ...lineWarnings(calibration),
          ...sampleWarnings(calibration, regions),
        ]
      : []),
  ];
}
