import { type Engine, withWorkspace } from '../../engine/engine.ts';
import { InputError } from '../../errors.ts';
import { createImage, type Image, pixelCount } from '../../image/image.ts';
import { fieldProblem, resolveParameters } from '../../parameters.ts';
import type { Progress } from '../../progress.ts';
import type { Scan, ScanDetails } from '../../scan.ts';
import type { Acquisition } from '../acquisition.ts';
import { imagePhantom, type Tracer } from '../phantoms/image-phantom.ts';
import { type Layer, type Phantom, PHANTOMS } from '../phantoms/phantoms.ts';
import { checkLattice, checkScanner, latticeOf, planSequence } from '../plan.ts';
import { reconstruct } from '../reconstruct/reconstruct.ts';
import type { Lattice } from '../resample.ts';
import { SIMULATION_FIELDS, type SimulationSettings } from '../settings.ts';
import { blurAlongLines, sampleLines } from './blur.ts';
import { addNoise } from './noise.ts';
import { acquire } from './signal.ts';

const PROGRESS_STEPS = 100;

export interface SimulationContext {
  readonly engine: Engine;
  /** The concentration of the settings' tracer, when the phantom is `image`. */
  readonly phantom?: Image;
  /** In place of `phantom`: particles of several sizes, each with its own image. */
  readonly tracers?: readonly Tracer[];
  readonly onProgress?: (progress: Progress) => void;
}

export interface Simulation {
  readonly scan: Scan;
  /** The mean concentration over each of the scan's pixels. */
  readonly truth: Image;
  readonly settings: SimulationSettings;
  /** What the coil received. Null if the phantom was only blurred. */
  readonly acquisition: Acquisition | null;
}

function phantomOf(settings: SimulationSettings, { phantom, tracers }: SimulationContext): Phantom {
  if (settings.phantom !== 'image') return PHANTOMS[settings.phantom](settings);
  for (const { diameterNm } of tracers ?? []) {
    const problem = fieldProblem(SIMULATION_FIELDS.diameterNm, diameterNm);
    if (problem) throw new InputError(problem);
  }
  return imagePhantom(tracers ?? (phantom ? [{ image: phantom, diameterNm: settings.diameterNm }] : []), settings);
}

function truthOf(layers: readonly Layer[], lattice: Lattice): Float32Array {
  const truth = new Float32Array(pixelCount(lattice.shape));
  for (const layer of layers) layer.draw(lattice).forEach((value, i) => (truth[i] += value));
  if (!truth.some((value) => value > 0)) {
    throw new InputError('Phantom: none of its tracer lies on the scanned lines. Enlarge the FOV, or scan more lines.');
  }
  return truth;
}

/** The field has no divergence, and the paper's scanners have their strongest gradient along x. */
function gradientsOf({ gradientXTPerM: x, gradientZTPerM: z }: SimulationSettings): Record<string, number> {
  return { x, y: Number((Math.abs(x - z) || x + z).toPrecision(12)), z };
}

function describe(settings: SimulationSettings, layers: readonly Layer[]): Omit<Scan, 'frames'> {
  const sizes = [...new Set(layers.map(({ diameterNm }) => diameterNm))];
  const diameterNm = sizes.length === 1 ? sizes[0] : Number((sizes.reduce((a, b) => a + b) / sizes.length).toFixed(1));
  const details: ScanDetails = {
    simulated: true,
    subject: `${SIMULATION_FIELDS.phantom.choices[settings.phantom]} phantom`,
    scanner: 'Simulated x-space scanner',
    tracer: `Simulated, ${sizes.join(', ')} nm`,
    gradientTPerM: gradientsOf(settings),
    diameterNm,
  };
  const mixed = `The particles are of ${sizes.join(', ')} nm. The default PSF is that of their mean, ${diameterNm} nm.`;
  return { details, notices: sizes.length > 1 ? [mixed] : [] };
}

/** How a scan was made, in one line, for a file's header. */
export function describeSimulation({ phantom, data, relaxationUs, snrDb, seed }: SimulationSettings): string {
  const { choices } = SIMULATION_FIELDS.data;
  const kind = choices[data].toLowerCase() + (data === 'relaxed' ? ` of ${relaxationUs} µs` : '');
  const noise = snrDb === null ? 'no noise' : `SNR ${snrDb} dB, seed ${seed}`;
  return `Simulated: ${SIMULATION_FIELDS.phantom.choices[phantom].toLowerCase()}, ${kind}, ${noise}`;
}

/** Simulates a field-free-point scanner with its drive field and its coil along z, and reconstructs the x–z plane. */
export function simulate(parameters: Readonly<Record<string, unknown>>, context: SimulationContext): Simulation {
  const settings = resolveParameters(SIMULATION_FIELDS, parameters);
  const { snrDb, seed } = settings;
  const progressBetween =
    (from: number, to: number) =>
    ({ done, total }: Progress): void =>
      context.onProgress?.({ done: Math.round(from + ((to - from) * done) / total), total: PROGRESS_STEPS });
  const phantom = phantomOf(settings, context);
  const isScanned = settings.data !== 'blurred';
  if (isScanned) checkScanner(settings, Math.max(...phantom.layers.map(({ diameterNm }) => diameterNm)));
  const lattice = latticeOf(settings);
  checkLattice(lattice);
  const grid = { axes: ['x', 'z'], spacingMm: lattice.spacingMm };
  const sequence = isScanned ? planSequence(settings, lattice) : null;

  context.onProgress?.({ done: 0, total: PROGRESS_STEPS });
  const blurred = blurAlongLines(phantom.layers, settings, lattice, context.engine);
  const truth = createImage(truthOf(phantom.layers, lattice), lattice.shape, grid);
  const relaxationUs = settings.data === 'relaxed' ? settings.relaxationUs : 0;
  const acquisition =
    sequence &&
    withWorkspace(context.engine, (workspace) =>
      acquire(workspace, blurred, sequence, { relaxationUs, snrDb, seed }, progressBetween(20, 75)),
    );
  let data: Float32Array;
  if (acquisition) {
    const asked = {
      relaxationUs,
      pixelMm: lattice.spacingMm[1],
      overscan: 'drop',
      polarity: 'keep',
      averageFrames: false,
    } as const;
    const simulatedFovMm = [-settings.fovZMm / 2, settings.fovZMm / 2] as const;
    data = reconstruct(acquisition, asked, { simulatedFovMm, onProgress: progressBetween(75, 100) }).frames[0].data;
  } else {
    data = sampleLines(blurred, lattice);
    if (snrDb !== null) addNoise(data, snrDb, seed);
  }
  context.onProgress?.({ done: PROGRESS_STEPS, total: PROGRESS_STEPS });

  const { details, notices } = describe(settings, phantom.layers);
  const scan = { frames: [createImage(data, lattice.shape, grid)], details, notices: [...phantom.notices, ...notices] };
  return { scan, truth, settings, acquisition };
}
