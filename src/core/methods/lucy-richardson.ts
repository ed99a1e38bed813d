import { withWorkspace, type Workspace } from '../engine/engine.ts';
import { periodicFilterOf } from '../engine/periodic-filter.ts';
import type { Spectrum } from '../engine/spectrum.ts';
import { transferOf } from '../engine/transfer.ts';
import { statisticsOf, withData, type Image } from '../image/image.ts';
import { withMaskOf } from '../image/left-out.ts';
import { clipNegative, scaleBy } from '../image/scale.ts';
import { atUnitPeak } from '../noise/estimate.ts';
import type { Fields, ValuesOf } from '../parameters.ts';
import { describePsf } from '../psf/describe.ts';
import type { SampledPsf } from '../psf/given/measured.ts';
import { arraysOfGrid, EDGES_FIELD, onPeriodicGrid, periodicShape } from './edges.ts';
import { crop, extend, noMargin } from './extend.ts';
import { ITERATIONS_FIELD } from './iterations.ts';
import type { Method, MethodOutput, RunContext } from './method.ts';

const FIELDS = {
  iterations: ITERATIONS_FIELD,
  acceleration: {
    kind: 'switch',
    label: 'Acceleration',
    help: 'Biggs-Andrews acceleration, as in MATLAB, which gets much further in the same number of iterations.',
    default: true,
  },
  edges: EDGES_FIELD,
} as const satisfies Fields;

/** The guard against division by zero, as a share of the peak. It lies just above a transform's rounding. */
const DIVISION_FLOOR = 1e-6;
/** This share of a start that follows a fit is flat, so that tracer can still grow where the fit has none. */
const FLAT_SHARE = 0.1;

/** The update is multiplicative, so the PSF must not be negative, as a measured one's noise can be. */
function positiveTransfer(
  workspace: Workspace,
  { data, notices }: SampledPsf,
  shape: readonly number[],
): { transfer: Spectrum; notices: string[] } {
  if (clipNegative(data) > 0) {
    scaleBy(data, 1 / statisticsOf(data).sum);
    notices.push('The PSF’s negative pixels were set to zero.');
  }
  return { transfer: transferOf(workspace, data, shape, shape), notices };
}

/**
 * The start, with the scan's total. It is flat as a rule. Under the long tails of an x-space scan a flat start takes hundreds
 * of iterations to clear, so most of it then follows the rough tracer from which the lines' baselines were restored.
 */
function firstEstimate(workspace: Workspace, scan: Float32Array, tracer: Image | null): Float32Array {
  const total = workspace.sumOfMagnitudes(scan);
  const estimate = workspace.array(scan.length);
  const tracerTotal = tracer ? statisticsOf(tracer.data).sum : 0;
  if (!tracer || tracerTotal === 0) return estimate.fill(total / scan.length);
  extend(tracer.data, tracer.shape, noMargin, estimate);
  const gain = ((1 - FLAT_SHARE) * total) / tracerTotal;
  const floor = (FLAT_SHARE * total) / scan.length;
  for (let i = 0; i < estimate.length; i++) estimate[i] = gain * estimate[i] + floor;
  return estimate;
}

/** c ← c · (h ⋆ (g / (h ∗ c))), stepping ahead as in Biggs and Andrews, Appl. Opt. 36 (1997). */
function run(
  workspace: Workspace,
  image: Image,
  { iterations, acceleration, edges }: ValuesOf<typeof FIELDS>,
  { engine, psf, onProgress }: RunContext,
): MethodOutput {
  const shape = periodicShape(image.shape, edges);
  const { scan: unit, peak } = atUnitPeak(image);
  const { scan, psf: sampled, tracer } = onPeriodicGrid(workspace, unit, edges, { engine, psf });
  const { transfer, notices } = positiveTransfer(workspace, sampled, shape);
  const filter = periodicFilterOf(workspace, transfer);
  const negatives = clipNegative(withMaskOf(unit.data, crop(scan, shape, image.shape)));
  clipNegative(scan);
  if (negatives > 0) {
    const share = Number(((100 * negatives) / unit.data.length).toPrecision(2));
    notices.push(`${negatives} negative ${negatives === 1 ? 'pixel' : 'pixels'} (${share} %) counted as zero.`);
  }

  const factors = workspace.array(scan.length);
  const change = workspace.array(scan.length);
  let estimate = firstEstimate(workspace, scan, tracer && withData(image, tracer));
  let previous = acceleration ? workspace.array(scan.length) : estimate;
  let momentum = 0;
  const current = (): Image => withData(image, scaleBy(crop(estimate, shape, image.shape), peak));

  for (let done = 1; done <= iterations; done++) {
    if (acceleration) {
      workspace.extrapolate(previous, estimate, momentum);
      [previous, estimate] = [estimate, previous];
    }
    filter('convolve', estimate, factors);
    workspace.divideInto(factors, scan, DIVISION_FLOOR);
    filter('correlate', factors, factors);
    const [agreement, energy] = workspace.correct(estimate, factors, change);
    momentum = energy > 0 ? Math.min(Math.max(agreement / energy, 0), 1) : 0;
    onProgress?.({ done, total: iterations, current });
  }
  const facts = tracer ? [{ label: 'Started from', value: 'a rough fit that restored the lines’ baselines' }] : [];
  return { image: current(), notices, facts, psf: describePsf(psf, image), fit: null };
}

export const lucyRichardson: Method<typeof FIELDS> = {
  label: 'Lucy-Richardson',
  summary: 'An iterative, non-negative method that needs the PSF',
  colour: '#1fbf93',
  printColour: '#009e73',
  references: [
    'Richardson WH. Bayesian-based iterative method of image restoration. J. Opt. Soc. Am. 62, 55–59 (1972).',
    'Lucy LB. An iterative technique for the rectification of observed distributions. Astron. J. 79, 745–754 (1974).',
    'Biggs DSC, Andrews M. Acceleration of iterative image restoration algorithms. Appl. Opt. 36, 1766–1775 (1997).',
  ],
  sentence: () => 'Lucy-Richardson deconvolution was run',
  workingValues: arraysOfGrid(7),
  fields: FIELDS,
  presets: { Paper: { iterations: 100, acceleration: true } },
  needsPsf: () => true,
  run: (image, parameters, context) =>
    withWorkspace(context.engine, (workspace) => run(workspace, image, parameters, context)),
};
