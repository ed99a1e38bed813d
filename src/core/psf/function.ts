import { asVolume } from '../engine/sizes.ts';
import { pixelCount, statisticsOf } from '../image/image.ts';
import { resampleAround } from '../image/resample.ts';
import { scaleBy } from '../image/scale.ts';
import { langevinRatio, langevinSlope } from './langevin.ts';
import type { PsfModel } from './model.ts';

/** Gauss-Hermite quadrature of a normal variable, as [node, weight]. */
const NORMAL_NODES = [
  [-Math.sqrt(3), 1 / 6],
  [0, 2 / 3],
  [Math.sqrt(3), 1 / 6],
];
/** Gauss-Laguerre quadrature of an exponential variable, without its three negligible nodes. */
const EXPONENTIAL_NODES = [0.1703, 0.9037, 2.2511, 4.2667, 7.0459];
const EXPONENTIAL_WEIGHTS = [0.3692, 0.4188, 0.1758, 0.0333, 0.0029];
/** The radius within which a Langevin PSF is rounded, and has no tail yet. */
const CORE_RADIUS = 3;
const TABLE_SIZE = 1024;
const MAX_KEPT_TABLES = 64;

/** A core size's scale, and its share of the peak. */
interface Core {
  readonly scale: number;
  readonly share: number;
}

/** The sizes of a spread weigh equally in the tails. */
function coresOf({ wideShare = 0, wideRatio = 1, spread }: PsfModel): Core[] {
  const sizes = (spread ? NORMAL_NODES : [[0, 1]]).map(([node, weight]) => {
    const scale = Math.exp(node * Math.sqrt(spread ?? 0));
    return { scale, share: ((1 - wideShare) * weight) / scale };
  });
  return wideShare > 0 ? [...sizes, { scale: wideRatio, share: wideShare }] : sizes;
}

/** One of the two Langevin envelopes, summed over the core sizes, and equalised. */
function envelopeAt(
  radius: number,
  single: (radius: number) => number,
  cores: readonly Core[],
  equalisation = 0,
): number {
  let value = 0;
  for (const { scale, share } of cores) value += share * single(radius / scale);
  return equalisation ? value * Math.exp(-equalisation * (Math.hypot(radius, CORE_RADIUS) - CORE_RADIUS)) : value;
}

function moffatAt(radius: number, spread = 0): number {
  return spread > 1e-9 ? (1 + (spread * radius ** 2) / 2) ** (-1 / spread) : Math.exp(-(radius ** 2) / 2);
}

/** The PSF at a radius, for a place on the drive axis and for one at right angles to it. */
function envelopesAt(model: PsfModel, cores: readonly Core[], radius: number): [number, number] {
  if (model.family === 'gaussian') {
    const { wideShare = 0, wideRatio = 1, spread } = model;
    const value = (1 - wideShare) * moffatAt(radius, spread) + wideShare * moffatAt(radius / wideRatio, spread);
    return [value, value];
  }
  const tangential = envelopeAt(radius, langevinSlope, cores, model.equalisation);
  const normal = envelopeAt(radius, langevinRatio, cores, model.equalisation);
  const mean = normal + (tangential - normal) / model.scalePx.length;
  return model.family === 'isotropic' ? [mean, mean] : [tangential, normal];
}

/** The latest tables, under the terms that decide them. A fit of the widths alone needs the same one at every step. */
const tables = new Map<string, Float64Array>();

/** Both envelopes at even steps of r/(r + core), in which a 1/r tail is nearly straight. */
function tableOf(model: PsfModel, cores: readonly Core[]): Float64Array {
  const { family, scalePx, wideShare, wideRatio, spread, equalisation } = model;
  const key = String([family, scalePx.length, wideShare, wideRatio, spread, equalisation]);
  const known = tables.get(key);
  if (known) return known;
  const table = new Float64Array(2 * TABLE_SIZE + 4);
  for (let i = 0; i < TABLE_SIZE; i++)
    table.set(envelopesAt(model, cores, (CORE_RADIUS * i) / (TABLE_SIZE - i)), 2 * i);
  if (tables.size >= MAX_KEPT_TABLES) tables.clear();
  tables.set(key, table);
  return table;
}

/** A model's formula as a function of place, in units of its scale. */
export class PsfFunction {
  readonly #model: PsfModel;
  readonly #cores: readonly Core[];
  readonly #lag: number;
  readonly #diagonal: number;
  readonly #table: Float64Array | null = null;

  /** With `isTabulated`, it is slower to make, much quicker to use, and right to a few parts in a million. */
  constructor(model: PsfModel, isTabulated = false) {
    this.#model = model;
    this.#cores = coresOf(model);
    this.#lag = model.lag ?? 0;
    this.#diagonal = model.diagonal ?? 0;
    if (isTabulated) this.#table = tableOf(model, this.#cores);
  }

  /**
   * At a place along the drive axis, and a squared distance from that axis. Relaxation's mean delay is left out, as a
   * reconstruction corrects it, so a lag moves no centre of mass.
   */
  at(along: number, acrossSquared: number): number {
    if (this.#lag === 0) return this.#withoutLag(along * along, acrossSquared);
    let sum = 0;
    for (let i = 0; i < EXPONENTIAL_NODES.length; i++) {
      const shifted = along - this.#lag * (EXPONENTIAL_NODES[i] - 1);
      sum += EXPONENTIAL_WEIGHTS[i] * this.#withoutLag(shifted * shifted, acrossSquared);
    }
    return sum;
  }

  #withoutLag(alongSquared: number, acrossSquared: number): number {
    const table = this.#table;
    const radiusSquared = alongSquared + acrossSquared;
    const radius = Math.sqrt(radiusSquared);
    const cosineSquared = radius === 0 ? 1 : alongSquared / radiusSquared;
    let along: number, across: number;
    if (table) {
      const place = (TABLE_SIZE * radius) / (radius + CORE_RADIUS);
      const below = place | 0;
      along = table[2 * below] + (place - below) * (table[2 * below + 2] - table[2 * below]);
      across = table[2 * below + 1] + (place - below) * (table[2 * below + 3] - table[2 * below + 1]);
    } else {
      const envelopes = envelopesAt(this.#model, this.#cores, radius);
      along = envelopes[0];
      across = envelopes[1];
    }
    const value = across + (along - across) * cosineSquared;
    if (this.#diagonal === 0) return value;
    const minusCos4 = 8 * cosineSquared * (1 - cosineSquared) - 1;
    return value * (1 + (this.#diagonal * minusCos4 * radiusSquared) / (radiusSquared + 4 * CORE_RADIUS ** 2));
  }
}

function formulaValues(model: PsfModel, shape: readonly number[]): Float32Array {
  const lead = 3 - shape.length;
  const volume = asVolume(shape);
  const [slices, rows, columns] = volume;
  const drive = model.driveAxis + lead;
  const psf = new PsfFunction(model, true);
  // The PSF is even along every axis without a lag, so one half of that axis is worked out, and the other is copied.
  const [ks, is, js] = volume.map((length, axis) =>
    Float64Array.from(
      { length: axis === drive && model.lag ? length : (length >> 1) + 1 },
      (_, i) => (i - (length >> 1)) / (model.scalePx[axis - lead] ?? 1),
    ),
  );
  const source = (index: number, places: Float64Array, length: number): number =>
    index < places.length ? index : 2 * (length >> 1) - index;
  const data = new Float32Array(pixelCount(shape));
  for (let k = 0, start = 0; k < slices; k++) {
    for (let i = 0; i < rows; i++, start += columns) {
      const original = (source(k, ks, slices) * rows + source(i, is, rows)) * columns;
      if (original !== start) {
        data.copyWithin(start, original, original + columns);
        continue;
      }
      const along = drive === 0 ? ks[k] : is[i];
      const across = (drive === 0 ? 0 : ks[k] ** 2) + (drive === 1 ? 0 : is[i] ** 2);
      for (let j = 0; j < js.length; j++)
        data[start + j] = drive === 2 ? psf.at(js[j], across) : psf.at(along, across + js[j] ** 2);
      for (let j = js.length; j < columns; j++) data[start + j] = data[start + source(j, js, columns)];
    }
  }
  return data;
}

/** Samples a model over `shape`, with its centre at index ⌊n/2⌋ of each axis. */
export function psfValues(model: PsfModel, shape: readonly number[]): Float32Array {
  const data = formulaValues(model, shape);
  const { departure, scalePx } = model;
  if (!departure) return data;
  const added = resampleAround(
    { data: Float32Array.from(departure.values), shape: departure.shape },
    departure.shape.map((length) => length >> 1),
    departure.steps.map((step, axis) => 1 / (step * scalePx[axis])),
    shape,
  );
  const centre = new PsfFunction(model).at(0, 0);
  for (let i = 0; i < data.length; i++) data[i] += centre * added[i];
  return data;
}

/** As `psfValues`, but scaled to unit sum. */
export function samplePsf(model: PsfModel, shape: readonly number[]): Float32Array {
  const data = psfValues(model, shape);
  return scaleBy(data, 1 / statisticsOf(data).sum);
}

/** The formula's full width at half maximum along each axis through its peak. */
export function psfFwhmPx(model: PsfModel): number[] {
  const psf = new PsfFunction(model);
  let peak = 0;
  for (let step = (model.lag ?? 0) / 2; Math.abs(step) > 1e-3; step /= 2) {
    peak = [peak - step, peak + step].reduce(
      (best, place) => (psf.at(place, 0) > psf.at(best, 0) ? place : best),
      peak,
    );
  }
  const half = psf.at(peak, 0) / 2;
  const halfWidth = (at: (distance: number) => number): number => {
    let inside = 0;
    let outside = 64;
    for (let step = 0; step < 40; step++) {
      const middle = (inside + outside) / 2;
      if (at(middle) > half) inside = middle;
      else outside = middle;
    }
    return inside;
  };
  const along = halfWidth((r) => psf.at(peak - r, 0)) + halfWidth((r) => psf.at(peak + r, 0));
  const across = 2 * halfWidth((r) => psf.at(peak, r * r));
  return model.scalePx.map((scale, axis) => scale * (axis === model.driveAxis ? along : across));
}
