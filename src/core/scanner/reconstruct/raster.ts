import { InputError } from '../../errors.ts';
import { AXIS_NAMES, type Sequence } from '../acquisition.ts';

const ROUNDING_MM = 1e-4;
/** Offset fields that were measured scatter the patches of a line. They count as one line up to this width. */
const WIDEST_LINE_MM = 0.2;
/** Scatter below this is not worth a notice. */
const NOTICED_MM = 0.02;
/** How far a line may lie from its row, as a share of the step between rows. */
const EVEN_WITHIN = 0.05;

export interface RasterAxis {
  readonly name: string;
  /** Ascending. */
  readonly positionsMm: readonly number[];
}

/** A sequence's patches, sorted into lines along the drive axis. */
export interface ScanLines {
  /** The axes across the lines, slowest first: one for a plane and two for a volume. */
  readonly axes: readonly RasterAxis[];
  /** In row-major order, each line's patch indices by ascending position. */
  readonly lines: readonly (readonly number[])[];
  readonly notices: readonly string[];
}

export function gapsOf(ascending: readonly number[]): number[] {
  return ascending.slice(1).map((value, i) => value - ascending[i]);
}

/** Positions along one axis, in groups. */
interface Clusters {
  readonly positionsMm: number[];
  /** Which of the positions each value belongs to. */
  readonly indices: number[];
  /** Of the widest group. */
  readonly widthMm: number;
}

/** A new group starts at each gap above the tolerance. */
function cluster(values: readonly number[], toleranceMm: number): Clusters {
  const order = values.map((_, i) => i).sort((a, b) => values[a] - values[b]);
  const groups: number[][] = [];
  const indices = new Array<number>(values.length);
  order.forEach((i, rank) => {
    if (rank === 0 || values[i] - values[order[rank - 1]] > toleranceMm) groups.push([]);
    groups[groups.length - 1].push(values[i]);
    indices[i] = groups.length - 1;
  });
  const widthMm = groups.reduce((most, group) => Math.max(most, group[group.length - 1] - group[0]), 0);
  return { positionsMm: groups.map((group) => group[group.length >> 1]), indices, widthMm };
}

const clusterExactly = (values: readonly number[]): Clusters => cluster(values, ROUNDING_MM);

/** The coarsest groups that are narrow, and well apart for their width. */
function clusterScattered(values: readonly number[]): Clusters {
  for (let toleranceMm = WIDEST_LINE_MM / 2; toleranceMm > ROUNDING_MM; toleranceMm /= 2) {
    const found = cluster(values, toleranceMm);
    const areApart = gapsOf(found.positionsMm).every((gap) => gap > 2 * found.widthMm);
    if (found.widthMm <= WIDEST_LINE_MM && areApart) return found;
  }
  return clusterExactly(values);
}

export function notARaster(sequence: Sequence): InputError {
  return new InputError(
    `the patches do not form a raster of lines along the drive axis (${AXIS_NAMES[sequence.driveAxis]}). ` +
      'Reconstruct a zigzag, spiral or radial trajectory with other software, and import the image.',
  );
}

function sortIntoLines({ patches, driveAxis }: Sequence, group: (values: number[]) => Clusters): ScanLines | null {
  const [slow, fast] = [2, 1, 0]
    .filter((axis) => axis !== driveAxis)
    .map((axis) => ({ name: AXIS_NAMES[axis], ...group(patches.map(({ centreMm }) => centreMm[axis])) }));
  const count = slow.positionsMm.length * fast.positionsMm.length;
  if (count > patches.length) return null;
  const lines = Array.from({ length: count }, (): number[] => []);
  patches.forEach((_, i) => lines[slow.indices[i] * fast.positionsMm.length + fast.indices[i]].push(i));
  if (lines.some((line) => line.length === 0)) return null;
  for (const line of lines) line.sort((a, b) => patches[a].centreMm[driveAxis] - patches[b].centreMm[driveAxis]);
  const stepped = [slow, fast].filter(({ positionsMm }) => positionsMm.length > 1);
  const widthMm = Math.max(slow.widthMm, fast.widthMm);
  const scatter = `Patches up to ${widthMm.toFixed(2)} mm apart across the drive axis were taken as one line.`;
  return { axes: stepped.length > 0 ? stepped : [fast], lines, notices: widthMm > NOTICED_MM ? [scatter] : [] };
}

/** Lines of equal length at exact positions are taken as they are, however close. */
export function rasterOf(sequence: Sequence): ScanLines {
  const exact = sortIntoLines(sequence, clusterExactly);
  if (exact?.lines.every(({ length }) => length > 1 && length === exact.lines[0].length)) return exact;
  const raster = sortIntoLines(sequence, clusterScattered);
  if (!raster) throw notARaster(sequence);
  return raster;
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
      const source = (block * positionsMm.length + line) * stride;
      const target = (block * count + row) * stride;
      for (let i = 0; i < stride; i++) {
        result[target + i] = (1 - share) * data[source + i] + share * data[source + stride + i];
      }
    }
  }
  return result;
}
