import { InputError } from '../errors.ts';
import { AXIS_NAMES, type Sequence } from './acquisition.ts';

/** Positions closer than this are one line, unless the lines themselves are nearly as close. */
const SAME_LINE_MM = 0.02;
const ROUNDING_MM = 1e-4;
/** How far a line may lie from its row, as a share of the step between rows. */
const EVEN_WITHIN = 0.05;

export interface RasterAxis {
  readonly name: string;
  /** Ascending. */
  readonly positionsMm: readonly number[];
}

/** A sequence's patches, sorted into lines along the drive axis. */
export interface Raster {
  /** The axes across the lines, slowest first: one for a plane and two for a volume. */
  readonly axes: readonly RasterAxis[];
  /** In row-major order, each line's patch indices by ascending position. */
  readonly lines: readonly (readonly number[])[];
}

export function gapsOf(ascending: readonly number[]): number[] {
  return ascending.slice(1).map((value, i) => value - ascending[i]);
}

/** The distinct positions among `values`, and which of them each value is. */
function cluster(values: readonly number[]): { positionsMm: number[]; indices: number[] } {
  const order = values.map((_, i) => i).sort((a, b) => values[a] - values[b]);
  const gaps = gapsOf(order.map((i) => values[i]));
  const widest = gaps.reduce((a, b) => Math.max(a, b), 0);
  const spread = values[order[order.length - 1]] - values[order[0]];
  const tolerance = spread < SAME_LINE_MM ? Infinity : Math.max(ROUNDING_MM, Math.min(SAME_LINE_MM, widest / 10));
  const groups: number[][] = [];
  const indices = new Array<number>(values.length);
  order.forEach((i, rank) => {
    if (rank === 0 || gaps[rank - 1] > tolerance) groups.push([]);
    groups[groups.length - 1].push(values[i]);
    indices[i] = groups.length - 1;
  });
  return { positionsMm: groups.map((group) => group[group.length >> 1]), indices };
}

export function notARaster(sequence: Sequence): InputError {
  return new InputError(
    `the patches do not form a raster of lines along the drive axis (${AXIS_NAMES[sequence.driveAxis]}). ` +
      'Reconstruct a zigzag, spiral or radial trajectory with other software, and import the image.',
  );
}

export function rasterOf(sequence: Sequence): Raster {
  const { patches, driveAxis } = sequence;
  const [slow, fast] = [2, 1, 0]
    .filter((axis) => axis !== driveAxis)
    .map((axis) => ({ name: AXIS_NAMES[axis], ...cluster(patches.map(({ centreMm }) => centreMm[axis])) }));
  const count = slow.positionsMm.length * fast.positionsMm.length;
  if (count > patches.length) throw notARaster(sequence);
  const lines = Array.from({ length: count }, (): number[] => []);
  patches.forEach((_, i) => lines[slow.indices[i] * fast.positionsMm.length + fast.indices[i]].push(i));
  if (lines.some((line) => line.length === 0)) throw notARaster(sequence);
  for (const line of lines) line.sort((a, b) => patches[a].centreMm[driveAxis] - patches[b].centreMm[driveAxis]);
  const stepped = [slow, fast].filter(({ positionsMm }) => positionsMm.length > 1);
  return { axes: stepped.length > 0 ? stepped : [fast], lines };
}

/** Evenly spaced rows over an axis's lines. A single line has no step. */
export function evenRows({ positionsMm }: RasterAxis): { count: number; stepMm: number | null; exact: boolean } {
  const lines = positionsMm.length;
  if (lines === 1) return { count: 1, stepMm: null, exact: true };
  const lengthMm = positionsMm[lines - 1] - positionsMm[0];
  const meanStep = lengthMm / (lines - 1);
  const exact = positionsMm.every((at, i) => Math.abs((at - positionsMm[0]) / meanStep - i) <= EVEN_WITHIN);
  const usualStep = gapsOf(positionsMm).sort((a, b) => a - b)[(lines - 2) >> 1];
  const count = exact ? lines : Math.min(4 * lines, Math.round(lengthMm / usualStep) + 1);
  return { count, stepMm: lengthMm / (count - 1), exact };
}

/** Interpolates linearly from an axis's lines to its even rows. `stride` values lie between neighbouring lines. */
export function ontoEvenRows(data: Float32Array, axis: RasterAxis, stride: number): Float32Array {
  const { positionsMm } = axis;
  const { count, stepMm, exact } = evenRows(axis);
  if (exact || stepMm === null) return data;
  const blocks = data.length / stride / positionsMm.length;
  const result = new Float32Array(blocks * count * stride);
  for (let row = 0, line = 0; row < count; row++) {
    const at = positionsMm[0] + row * stepMm;
    while (line < positionsMm.length - 2 && positionsMm[line + 1] < at) line++;
    const share = (at - positionsMm[line]) / (positionsMm[line + 1] - positionsMm[line]);
    for (let block = 0; block < blocks; block++) {
      const [source, target] = [(block * positionsMm.length + line) * stride, (block * count + row) * stride];
      for (let i = 0; i < stride; i++) {
        result[target + i] = (1 - share) * data[source + i] + share * data[source + stride + i];
      }
    }
  }
  return result;
}
