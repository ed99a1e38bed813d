import { onWorkingGrid } from '../../band/grids.ts';
import { formatValue } from '../../display/numbers.ts';
import { type Image, pixelCount, statisticsOf, withData } from '../../image/image.ts';
import { sumOnScanGrid } from '../../image/interpolate.ts';
import type { Raster } from '../../image/resample.ts';
import { scaleBy, sumOfPositive } from '../../image/scale.ts';
import type { Fields, ValuesOf } from '../../parameters.ts';
import { searchOn } from '../../psf/blind/estimate.ts';
import { readGivenPsf } from '../../psf/blind/given-psf.ts';
import { chooseReading, findPsf } from '../../psf/blind/search.ts';
import { NOISE_ONLY } from '../../psf/fit/stages.ts';
import { REASONS, reasonToRefrain } from '../../psf/blind/verdict.ts';
import { describePsf } from '../../psf/describe.ts';
import type { Method, MethodOutput, RunContext } from '../method.ts';
import { describeEstimate, describeGiven } from './describe.ts';
import { detailWidths, MOST_PIXELS, restore, restoringGrid } from './restore.ts';

/** The search takes a number of steps that is not known beforehand, and about this many as a rule. */
const USUAL_SEARCH_STEPS = 250;
const SEARCH_PROGRESS = 40;

const FIELDS = {
  usePsf: {
    kind: 'switch',
    label: 'Use the given PSF',
    help: 'Restore with a given PSF or a scan of a point source, in place of the PSF that Auto fits.',
    default: false,
    isInName: true,
  },
} as const satisfies Fields;

function leftAlone(image: Image, reason: string): MethodOutput {
  const data = image.data.map((value) => Math.max(value, 0));
  return { image: withData(image, data), notices: [reason], facts: [], psf: null, fit: null };
}

function run(
  image: Image,
  { usePsf }: ValuesOf<typeof FIELDS>,
  { engine, psf, psfKind, onProgress }: RunContext,
): MethodOutput {
  const total = SEARCH_PROGRESS + NOISE_ONLY.restoring.rounds * NOISE_ONLY.restoring.steps;
  onProgress?.({ done: 0, total });
  let searched = 0;
  const search = searchOn(image, {
    engine,
    gradientTPerM: psf.kind === 'scanner' ? psf.gradientTPerM : null,
    onStep: () =>
      onProgress?.({ done: Math.floor(SEARCH_PROGRESS * Math.tanh(++searched / USUAL_SEARCH_STEPS)), total }),
  });
  if (typeof search === 'string') return leftAlone(image, search);
  const { scan } = search;
  const peak = statisticsOf(image.data).max / statisticsOf(scan.data).max;

  const estimate = usePsf ? chooseReading(search, readGivenPsf(psf, scan)) : findPsf(search, psfKind);
  const reason = reasonToRefrain(estimate);
  if (reason) return leftAlone(image, reason);
  const shape = restoringGrid(scan.shape, detailWidths(estimate, scan));
  if (!shape) return leftAlone(image, REASONS.large);

  // The PSF's tails have no finite sum, so the scale is a convention. It is the same as POCS's.
  const signal = sumOfPositive(image.data);
  const finish = ({ data }: Raster): Image => {
    const total = sumOnScanGrid({ data, shape }, scan);
    return onWorkingGrid({ data: scaleBy(data, signal / (total || 1)), shape }, scan);
  };
  let done = SEARCH_PROGRESS;
  const tracer = restore(search, estimate, shape, (current) =>
    onProgress?.({ done: ++done, total, current: () => finish(current()) }),
  );
  if (!(statisticsOf(tracer.data).max > 0)) return leftAlone(image, REASONS.empty);
  const outcome = usePsf
    ? { ...describeGiven(estimate, search, tracer), psf: describePsf(psf, image) }
    : describeEstimate(estimate, search, tracer);
  const noise = { label: 'Noise (SD per pixel)', value: formatValue(search.noise.sd * peak, 3) };
  return { ...outcome, facts: [...outcome.facts, noise], image: finish(tracer) };
}

/** Measures the PSF from the scan itself, unless it is given one, and restores the tracer with it. */
export const auto: Method<typeof FIELDS> = {
  label: 'Auto',
  summary: 'Estimates the PSF and the noise from the scan',
  colour: '#e08fbb',
  printColour: '#b85a8e',
  fitsPsf: true,
  choosesItsGrid: true,
  sentence: ({ usePsf }) =>
    usePsf
      ? 'The Auto method solved for a regularised, non-negative image with a given point spread function'
      : 'The Auto method estimated the blur from the scan itself, and solved for a regularised, non-negative image',
  workingValues: (shape) => ({ engine: 16 * 2 ** shape.length * Math.min(pixelCount(shape), MOST_PIXELS), psf: 0 }),
  fields: FIELDS,
  presets: {},
  needsPsf: ({ usePsf }) => usePsf === true,
  run,
};
