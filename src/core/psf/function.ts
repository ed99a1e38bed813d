import { asVolume } from '../engine/sizes.ts';
import { pixelCount, statisticsOf } from '../image/image.ts';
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

/** One of the two Langevin envelopes, averaged over the core sizes, which weigh equally in the tails, and equalised. */
function envelopeAt(radius: number, single: (radius: number) => number, { spread, equalisation }: PsfModel): number {
  let value = 0;
  for (const [node, weight] of spread ? NORMAL_NODES : [[0, 1]]) {
    const scale = Math.exp(node * Math.sqrt(spread ?? 0));
    value += (weight / scale) * single(radius / scale);
  }
  return equalisation ? value * Math.exp(-equalisation * (Math.hypot(radius, CORE_RADIUS) - CORE_RADIUS)) : value;
}

function moffatAt(radius: number, spread = 0): number {
  return spread > 1e-9 ? (1 + (spread * radius ** 2) / 2) ** (-1 / spread) : Math.exp(-(radius ** 2) / 2);
}

/** The PSF at a radius, for a place on the drive axis and for one at right angles to it. */
function envelopesAt(model: PsfModel, radius: number): [number, number] {
  if (model.family === 'gaussian') return [moffatAt(radius, model.spread), moffatAt(radius, model.spread)];
  const [tangential, normal] = [envelopeAt(radius, langevinSlope, model), envelopeAt(radius, langevinRatio, model)];
  const mean = normal + (tangential - normal) / model.scalePx.length;
  return model.family === 'isotropic' ? [mean, mean] : [tangential, normal];
}

/** A model as a function of place, in units of its scale. */
export class PsfFunction {
  readonly #model: PsfModel;
  readonly #lag: number;
  readonly #diagonal: number;
  /** Both envelopes at even steps of r/(r + core), in which a 1/r tail is nearly straight. */
  readonly #table: Float64Array | null = null;

  /** With `isTabulated`, it is slower to make, much quicker to use, and right to a few parts in a million. */
  constructor(model: PsfModel, isTabulated = false) {
    this.#model = model;
    this.#lag = model.lag ?? 0;
    this.#diagonal = model.diagonal ?? 0;
    if (!isTabulated) return;
    this.#table = new Float64Array(2 * TABLE_SIZE + 4);
    for (let i = 0; i < TABLE_SIZE; i++)
      this.#table.set(envelopesAt(model, (CORE_RADIUS * i) / (TABLE_SIZE - i)), 2 * i);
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
    } else [along, across] = envelopesAt(this.#model, radius);
    const value = across + (along - across) * cosineSquared;
    if (this.#diagonal === 0) return value;
    const minusCos4 = 8 * cosineSquared * (1 - cosineSquared) - 1;
    return value * (1 + (this.#diagonal * minusCos4 * radiusSquared) / (radiusSquared + 4 * CORE_RADIUS ** 2));
  }
}

/** Samples a model over `shape`, with its centre at index ⌊n/2⌋ of each axis. */
export function psfValues(model: PsfModel, shape: readonly number[]): Float32Array {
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

/** As `psfValues`, but scaled to unit sum. */
export function samplePsf(model: PsfModel, shape: readonly number[]): Float32Array {
  const data = psfValues(model, shape);
  return scaleBy(data, 1 / statisticsOf(data).sum);
}

/** The model's full width at half maximum along each axis through its peak. */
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
    let [inside, outside] = [0, 32];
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
