import { withWorkspace, type Workspace } from '../engine/engine.ts';
import type { Spectrum } from '../engine/spectrum.ts';
import { transferOf } from '../engine/transfer.ts';
import { statisticsOf, withData, type Grid, type Image } from '../image/image.ts';
import { clipNegative, scaleBy, toUnitPeak } from '../image/scale.ts';
import type { Fields, ValuesOf } from '../parameters.ts';
import { describePsf } from '../psf/describe.ts';
import { psfOnGrid } from '../psf/given/prepare.ts';
import type { PsfSource } from '../psf/source.ts';
import { arraysOfGrid, EDGES_FIELD, onWorkingGrid, workingShape } from './edges.ts';
import { crop } from './extend.ts';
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

/** The update is multiplicative, so the PSF must not be negative, as a measured one's noise can be. */
function positiveTransfer(
  workspace: Workspace,
  source: PsfSource,
  grid: Grid,
  shape: readonly number[],
): { transfer: Spectrum; notices: string[] } {
  const { data, notices } = psfOnGrid(source, grid, shape);
  if (clipNegative(data) > 0) {
    scaleBy(data, 1 / statisticsOf(data).sum);
    notices.push('The PSF’s negative pixels were set to zero.');
  }
  return { transfer: transferOf(workspace, data, shape, shape), notices };
}

/** c ← c · (h ⋆ (g / (h ∗ c))), from a flat start, stepping ahead as in Biggs and Andrews, Appl. Opt. 36 (1997). */
function run(
  workspace: Workspace,
  image: Image,
  { iterations, acceleration, edges }: ValuesOf<typeof FIELDS>,
  { psf, onProgress }: RunContext,
): MethodOutput {
  const shape = workingShape(image.shape, edges);
  const { transfer, notices } = positiveTransfer(workspace, psf, image, shape);
  const positive = image.data.slice();
  const negatives = clipNegative(positive);
  const { values, peak } = toUnitPeak(positive);
  if (negatives > 0) {
    const share = Number(((100 * negatives) / values.length).toPrecision(2));
    notices.push(`${negatives} negative ${negatives === 1 ? 'pixel' : 'pixels'} (${share} %) counted as zero.`);
  }

  const scan = onWorkingGrid(workspace, values, image.shape, edges);
  const factors = workspace.array(scan.length);
  const change = workspace.array(scan.length);
  let estimate = workspace.array(scan.length).fill(workspace.sumOfMagnitudes(scan) / scan.length);
  let previous = acceleration ? workspace.array(scan.length) : estimate;
  let momentum = 0;
  const current = (): Image => withData(image, scaleBy(crop(estimate, shape, image.shape), peak));

  for (let done = 1; done <= iterations; done++) {
    if (acceleration) {
      workspace.extrapolate(previous, estimate, momentum);
      [previous, estimate] = [estimate, previous];
    }
    workspace.filter('convolve', transfer, shape, estimate, factors);
    workspace.divideInto(factors, scan, DIVISION_FLOOR);
    workspace.filter('correlate', transfer, shape, factors, factors);
    const [agreement, energy] = workspace.correct(estimate, factors, change);
    momentum = energy > 0 ? Math.min(Math.max(agreement / energy, 0), 1) : 0;
    onProgress?.({ done, total: iterations, current });
  }
  return { image: current(), notices, facts: [], psf: describePsf(psf, image), fit: null };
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
