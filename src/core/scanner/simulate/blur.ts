import { type Engine, withWorkspace } from '../../engine/engine.ts';
import { fastSize } from '../../engine/sizes.ts';
import type { Spectrum } from '../../engine/spectrum.ts';
import { transferOf } from '../../engine/transfer.ts';
import { InputError } from '../../errors.ts';
import { samplePsf } from '../../psf/function.ts';
import { saturationFieldMt } from '../../psf/langevin.ts';
import type { Layer } from '../phantoms/phantoms.ts';
import { amplitudeMmOf } from '../plan.ts';
import { cubicAt, type Lattice, type Picture } from '../resample.ts';
import type { SimulationSettings } from '../settings.ts';

/** Steps in the PSF's length scale, across the lines and along them, where the result is interpolated. */
const STEPS_PER_SCALE = [1.5, 6];
const COARSEST_STEP_MM = 0.25;
const MAX_PIXELS = 2 ** 22;
/** How much coarser than that the grid may get to stay within its size. */
const MOST_COARSENING = 2.5;

/**
 * A lattice fine enough for the PSF whatever the scan's pixels, with a row on every line. It reaches as far along z as
 * the last patch can: its centre lies up to a patch's width beyond the FOV.
 */
function fineLattice(
  settings: SimulationSettings,
  lattice: Lattice,
  scalesMm: readonly number[],
): Lattice & { rowsPerLine: number } {
  const { lines, fovXMm, fovZMm, overlapPercent } = settings;
  const reachMm = [fovXMm / 2, fovZMm / 2 + amplitudeMmOf(settings) * (3 - overlapPercent / 50)];
  for (let coarsening = 1; coarsening <= MOST_COARSENING; coarsening *= 1.2) {
    const wanted = scalesMm.map(
      (scale, axis) => coarsening * Math.min(COARSEST_STEP_MM, scale / STEPS_PER_SCALE[axis]),
    );
    const rowsPerLine = lines > 1 ? Math.ceil(lattice.spacingMm[0] / wanted[0]) : 1;
    const spacingMm = [lines > 1 ? lattice.spacingMm[0] / rowsPerLine : wanted[0], wanted[1]];
    const rows = lines > 1 ? (lines - 1) * rowsPerLine + 1 : 2 * Math.ceil(reachMm[0] / spacingMm[0]) + 1;
    const shape = [rows + 2 * (rowsPerLine >> 1), 2 * Math.ceil(reachMm[1] / spacingMm[1]) + 7];
    if (shape[0] * shape[1] <= MAX_PIXELS) return { shape, spacingMm, rowsPerLine };
  }
  throw new InputError(
    `the FOV and its patches span ${reachMm.map((mm) => Math.round(2 * mm)).join(' × ')} mm, too much to simulate at ` +
      'this resolution. Lower the FOV, the lines, the drive amplitude, the gradients or the particle diameter.',
  );
}

/** The phantom convolved with each tracer's whole PSF, at unit sum. It has a row per line and fine columns, overscan included. */
export function blurAlongLines(
  layers: readonly Layer[],
  settings: SimulationSettings,
  lattice: Lattice,
  engine: Engine,
): Picture {
  const scalesMm = (diameterNm: number): number[] =>
    [settings.gradientXTPerM, settings.gradientZTPerM].map((gradient) => saturationFieldMt(diameterNm) / gradient);
  const fine = fineLattice(settings, lattice, scalesMm(Math.max(...layers.map(({ diameterNm }) => diameterNm))));
  const [rows, columns] = fine.shape;
  const reach = fine.shape.map((length) => 2 * length - 1);
  const data = new Float32Array(settings.lines * columns);
  const firstRow = (rows - 1 - (settings.lines - 1) * fine.rowsPerLine) / 2;
  withWorkspace(engine, (workspace) => {
    const values = workspace.array(rows * columns);
    let transfer: Spectrum | undefined;
    for (const layer of layers) {
      const scalePx = scalesMm(layer.diameterNm).map((scale, axis) => scale / fine.spacingMm[axis]);
      const psf = samplePsf({ family: 'collinear', driveAxis: 1, scalePx }, reach);
      transfer = transferOf(workspace, psf, reach, reach.map(fastSize), transfer);
      values.set(layer.draw(fine));
      workspace.filter('convolve', transfer, fine.shape, values, values);
      for (let line = 0; line < settings.lines; line++) {
        const start = (firstRow + line * fine.rowsPerLine) * columns;
        for (let j = 0; j < columns; j++) data[line * columns + j] += values[start + j];
      }
    }
  });
  return { data, shape: [settings.lines, columns], spacingMm: [lattice.spacingMm[0], fine.spacingMm[1]] };
}

/** The blurred image at the centres of the scan's pixels. */
export function sampleLines({ data, shape, spacingMm }: Picture, lattice: Lattice): Float32Array {
  const [rows, columns] = lattice.shape;
  const step = lattice.spacingMm[1] / spacingMm[1];
  const sampled = new Float32Array(rows * columns);
  for (let row = 0; row < rows; row++) {
    const first = row * shape[1] + (shape[1] - 1) / 2 - (step * (columns - 1)) / 2;
    for (let column = 0; column < columns; column++)
      sampled[row * columns + column] = cubicAt(data, first + column * step);
  }
  return sampled;
}
