import { pixelCount, positionOf, statisticsOf, stridesOf, withData, type Grid, type Image } from '../image/image.ts';
import { extractPlane, planeAxes } from '../image/planes.ts';
import type { PsfSource } from '../psf/source.ts';
import type { MethodOutput, RunContext } from './method.ts';

/** Slices must hold the drive axis, along which the PSF is narrow. */
export function sliceAxisOf(grid: Grid): number {
  return grid.driveAxis === 0 ? 1 : 0;
}

function planePsf(psf: PsfSource, grid: Grid, axis: number): PsfSource {
  if (psf.kind === 'measured' && psf.image.shape.length === 3 && axis !== 0) {
    return { ...psf, image: extractPlane(psf.image, { axis, index: psf.image.shape[axis] >> 1 }) };
  }
  if (psf.kind !== 'fitted' || psf.model.scalePx.length === 2) return psf;
  const kept = planeAxes(grid, axis);
  const scalePx = kept.map((index) => psf.model.scalePx[index]);
  return {
    kind: 'fitted',
    model: { ...psf.model, departure: undefined, scalePx, driveAxis: kept[0] === psf.model.driveAxis ? 0 : 1 },
  };
}

/** The slice that holds a volume's peak, cut as a run slice by slice would cut it. */
export function brightestSlice(volume: Image): Image {
  const axis = sliceAxisOf(volume);
  const index = positionOf(volume.data.indexOf(statisticsOf(volume.data).max), volume.shape)[axis];
  return extractPlane(volume, { axis, index });
}

function insertPlane(volume: Image, axis: number, index: number, plane: Image): void {
  const strides = stridesOf(volume.shape);
  const rowStride = strides[planeAxes(volume, axis)[0]];
  const [rows, columns] = plane.shape;
  for (let row = 0; row < rows; row++) {
    volume.data.set(plane.data.subarray(row * columns, (row + 1) * columns), index * strides[axis] + row * rowStride);
  }
}

/** Runs a 2-D method on each slice of a volume. Notices, facts and the fit are those of the brightest slice. */
export function runSliceBySlice(
  volume: Image,
  context: RunContext,
  run: (slice: Image, context: RunContext) => MethodOutput,
): MethodOutput {
  const axis = sliceAxisOf(volume);
  const count = volume.shape[axis];
  const psf = planePsf(context.psf, volume, axis);
  const mask = context.support && withData(volume, Float32Array.from(context.support));
  const result = withData(volume, new Float32Array(pixelCount(volume.shape)));
  const outputs: { index: number; peak: number; outcome: Omit<MethodOutput, 'image'> }[] = [];

  for (let index = 0; index < count; index++) {
    const slice = extractPlane(volume, { axis, index });
    const support = mask && Uint8Array.from(extractPlane(mask, { axis, index }).data);
    const peak = slice.data.reduce((max, value, i) => (!support || support[i] ? Math.max(max, value) : max), 0);
    if (peak === 0) continue;
    const onProgress: RunContext['onProgress'] = ({ done, total, current }) =>
      context.onProgress?.({
        done: index * total + done,
        total: count * total,
        current: () => {
          if (current) insertPlane(result, axis, index, current());
          return withData(result, result.data.slice());
        },
      });
    const { image, ...outcome } = run(slice, { engine: context.engine, psf, support, onProgress });
    insertPlane(result, axis, index, image);
    outputs.push({ index, peak, outcome });
  }

  const brightest = outputs.reduce((best, output) => (output.peak > best.peak ? output : best));
  const where = `slice index ${brightest.index}`;
  const everywhere = (notice: string): boolean => outputs.every(({ outcome }) => outcome.notices.includes(notice));
  const notices = brightest.outcome.notices.map((notice) => (everywhere(notice) ? notice : `At ${where}: ${notice}`));
  if (axis !== 0)
    notices.push(`The slices were cut across the ${volume.axes[axis]} axis, so as to hold the drive axis.`);
  if (outputs.length < count) {
    notices.push(`${count - outputs.length} of the ${count} slices had no positive pixel to work on, and are zero.`);
  }
  const facts = brightest.outcome.facts.map(({ label, value }) => ({ label: `${label} (${where})`, value }));
  return { ...brightest.outcome, image: result, notices, facts };
}
