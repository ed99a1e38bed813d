import { withWorkspace, type Workspace } from '../../engine/engine.ts';
import { transferOf } from '../../engine/transfer.ts';
import { pixelCount, statisticsOf, withData, type Image } from '../../image/image.ts';
import { scaleBy } from '../../image/scale.ts';
import { atUnitPeak } from '../../noise/estimate.ts';
import type { Fields, ValuesOf } from '../../parameters.ts';
import { describePsf } from '../../psf/describe.ts';
import { arraysOfGrid, EDGES_FIELD, onPeriodicGrid, periodicShape } from '../edges.ts';
import { crop } from '../extend.ts';
import type { Method, RunContext } from '../method.ts';
import { estimateNsr } from './noise-to-signal.ts';

const FIELDS = {
  nsr: {
    kind: 'number',
    label: 'Noise-to-signal ratio',
    help: 'The noise-to-signal ratio. Smaller is sharper and noisier.',
    default: null,
    whenNull: 'estimated',
    min: 0,
    max: 1e6,
    slider: { min: 1e-9, max: 1, step: 1e-9, log: true },
  },
  edges: EDGES_FIELD,
  psfScale: {
    kind: 'choice',
    label: 'PSF scale',
    help: 'The scale of the PSF to which a given noise-to-signal ratio refers.',
    default: 'sum',
    choices: { sum: 'Sum of one', peak: 'Peak of one' },
    advanced: true,
  },
} as const satisfies Fields;

/** |H|² below this is single precision's rounding, which a ratio of zero would blow up into the whole result. */
const ROUNDING_POWER = 1e-14;

/** H*·G / (|H|² + NSR), with the PSF at unit sum. Returns the ratio that it used, on that scale. */
export function wienerFilter(
  workspace: Workspace,
  image: Image,
  context: Pick<RunContext, 'engine' | 'psf' | 'binning'>,
  parameters: ValuesOf<typeof FIELDS>,
): { data: Float32Array; nsr: number; notices: string[] } {
  const shape = periodicShape(image.shape, parameters.edges);
  const { scan, peak } = atUnitPeak(image);
  const { scan: working, psf } = onPeriodicGrid(workspace, scan, parameters.edges, context);
  // This is the peak that the PSF has on the scan's own pixels, so that a ratio means the same on a working grid.
  const psfPeak = statisticsOf(psf.data).max / pixelCount(context.binning ?? []);
  const filter = transferOf(workspace, psf.data, shape, shape);
  const nsr =
    parameters.nsr === null
      ? estimateNsr(workspace, scan, working, filter, psfPeak)
      : parameters.nsr * (parameters.psfScale === 'peak' ? psfPeak ** 2 : 1);

  const { re, im } = filter;
  for (let i = 0; i < re.length; i++) {
    const power = re[i] * re[i] + im[i] * im[i] + nsr;
    const gain = power < ROUNDING_POWER ? 0 : 1 / power;
    re[i] *= gain;
    im[i] *= gain;
  }
  workspace.filter('correlate', filter, shape, working, working);
  const data = scaleBy(crop(working, shape, image.shape), peak);
  for (const array of [working, re, im]) workspace.release(array);
  return { data, nsr, notices: psf.notices };
}

export const wiener: Method<typeof FIELDS> = {
  label: 'Wiener',
  summary: 'A linear filter that needs the PSF',
  colour: '#56b4e9',
  printColour: '#0072b2',
  isLinear: true,
  references: ['Wiener N. Extrapolation, Interpolation, and Smoothing of Stationary Time Series. MIT Press (1949).'],
  sentence: () => 'A Wiener filter was applied',
  workingValues: arraysOfGrid(4),
  fields: FIELDS,
  presets: { Paper: { nsr: 1, psfScale: 'peak' } },
  needsPsf: () => true,
  run(image, parameters, { engine, psf, binning, onProgress }) {
    onProgress?.({ done: 0, total: 1 });
    const { data, nsr, notices } = withWorkspace(engine, (workspace) =>
      wienerFilter(workspace, image, { engine, psf, binning }, parameters),
    );
    onProgress?.({ done: 1, total: 1 });
    const label = parameters.nsr === null ? 'Estimated noise-to-signal ratio' : 'Noise-to-signal ratio at unit sum';
    const isNews = parameters.nsr === null || parameters.psfScale === 'peak';
    return {
      image: withData(image, data),
      notices,
      facts: isNews ? [{ label, value: nsr.toExponential(2) }] : [],
      psf: describePsf(psf, image),
      fit: null,
    };
  },
};
