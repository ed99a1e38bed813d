import { formatValue } from '../../display/numbers.ts';
import { METHOD_IDS, METHODS } from '../../methods/table.ts';
import { runsOverlap } from '../regions/runs.ts';
import type { Quantification, RegionResult } from './quantification.ts';

type Findings = Omit<Quantification, 'warnings'>;

const LEAST_R_SQUARED = 0.98;
/** How far a standard may read from its known mass, and how much of a total may be background, as shares. */
const TOLERANCE = 0.1;
/** Past this many regions, pairs are not compared. */
const MAX_COMPARED = 100;

export const regionName = ({ region }: RegionResult): string => region.name.trim() || `Unnamed ${region.kind}`;

/** One sentence about all the regions that it applies to, or none. */
function about(results: readonly RegionResult[], sentence: string): string[] {
  return results.length > 0 ? [`${results.map(regionName).join(', ')}: ${sentence}`] : [];
}

function calibrationWarnings({ regions, calibration }: Findings): string[] {
  const standards = regions.filter(({ region, statistics }) => region.role === 'standard' && statistics);
  const known = standards.filter(({ region }) => region.knownIronUg !== null);
  const warnings = about(
    standards.filter((standard) => !known.includes(standard)),
    'no iron mass is given, so the calibration leaves it out.',
  );
  if (!calibration) {
    if (known.length > 0)
      warnings.push("The standards' signal does not rise with their iron, so there is no calibration.");
    return warnings;
  }
  const masses = calibration.standards.map(({ ironUg }) => ironUg);
  if (new Set(masses).size < 3)
    warnings.push('With fewer than three different masses, the calibration cannot show whether it is linear.');
  const strays = known.filter(
    ({ region: { knownIronUg }, ironUg }) =>
      knownIronUg && ironUg !== null && Math.abs(ironUg / knownIronUg - 1) > TOLERANCE,
  );
  if ((calibration.rSquared ?? 1) < LEAST_R_SQUARED || strays.length > 0) {
    const cause =
      strays.length > 0
        ? `it misses ${strays.map(regionName).join(', ')} by over ${100 * TOLERANCE} %`
        : `R² is below ${LEAST_R_SQUARED}`;
    warnings.push(`The calibration is not linear: ${cause}. Check the masses and the regions.`);
  }
  const [least, most] = [Math.min(...masses), Math.max(...masses)];
  const samples = regions.filter(({ region, ironUg }) => region.role === 'sample' && ironUg !== null);
  const undetected = samples.filter(({ ironUg }) => Number(ironUg) < (calibration.detectionLimitUg ?? 0));
  const outside = samples.filter(
    (sample) =>
      !undetected.includes(sample) && (Number(sample.ironUg) < 0.99 * least || Number(sample.ironUg) > 1.01 * most),
  );
  const rules = [...known, ...samples].map(({ region }) =>
    region.kind === 'threshold' ? JSON.stringify(region.rule) : 'drawn',
  );
  if (new Set(rules).size > 1)
    warnings.push('The standards and samples were not all chosen by one rule, so their totals may not compare.');
  return [
    ...warnings,
    ...about(undetected, 'below the detection limit.'),
    ...about(
      outside,
      `outside the standards' range of ${formatValue(least)} to ${formatValue(most)} µg, so extrapolated.`,
    ),
  ];
}

/** Whatever makes the regions' numbers less than they seem. */
export function quantificationWarnings(findings: Findings): string[] {
  const { label, series, regions, background, calibration } = findings;
  const counted = regions.filter(({ region, statistics }) => region.role !== 'support' && statistics);
  const withIron = counted.filter(({ region }) => region.role !== 'background');
  const leaked = withIron.filter(
    ({ peak, statistics }) => peak !== null && Number(statistics?.max) > peak + TOLERANCE * Math.abs(peak),
  );
  const overlapping = counted
    .slice(0, MAX_COMPARED)
    .filter((one, _, all) =>
      all.some(
        (other) =>
          other !== one &&
          (withIron.includes(one) || withIron.includes(other)) &&
          runsOverlap(one.pixels, other.pixels),
      ),
    );
  const offset = withIron.filter(
    ({ statistics }) =>
      calibration && background && statistics && Math.abs(background.mean) > TOLERANCE * Math.abs(statistics.mean),
  );
  const nonLinear = `${label} is non-linear: its values need not be in proportion to the iron. Quantify on the reconstruction.`;
  return [
    ...(METHOD_IDS.some((id) => id === series && !METHODS[id].isLinear) ? [nonLinear] : []),
    ...regions.flatMap((result) => (result.problem ? [`${regionName(result)}: ${result.problem}`] : [])),
    ...about(leaked, 'grew into a brighter peak. Raise the threshold.'),
    ...about(overlapping, 'these regions overlap, so some pixels count twice.'),
    ...about(offset, `the background's level is over ${100 * TOLERANCE} % of the mean, and is not subtracted.`),
    ...calibrationWarnings(findings),
  ];
}
