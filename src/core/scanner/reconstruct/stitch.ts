import FFT from 'fft.js';
import { InputError } from '../../errors.ts';
import {
  harmonicCount,
  harmonicsOfPatch,
  KEPT_SHARE,
  type Patch,
  peakSpeedMPerS,
  type Sequence,
  VOLTS_PER_UNIT,
} from '../acquisition.ts';
import { cubicAt } from '../resample.ts';
import type { Ruler } from './columns.ts';

interface StitchedLine {
  /** One per position of the ruler. The whole line still lacks an offset. */
  readonly values: Float64Array;
  /** The first position that was swept, and the one after the last. */
  readonly span: readonly [number, number];
  /** How far overlapping patches differ, as a share of their variance: 0 if they agree, about 1 if unrelated. */
  readonly disagreement: number;
}

export type Stitch = (frame: Float32Array, line: readonly number[]) => StitchedLine;
type Sweep = (patch: Patch, signal: Float32Array) => Float64Array;

/**
 * Gives the image under a patch at evenly spaced drive angles θ, where the field-free point is at amplitude·cos θ.
 * The mean of the two sweeps is the signal's odd part in θ, so it is a sine series that needs no interpolation in
 * time. The series starts at the second harmonic, since feedthrough spoils whatever a file holds of the first.
 */
function createSweep(sequence: Sequence, relaxationUs: number, harmonics: number): Sweep {
  const size = 2 ** Math.max(8, Math.ceil(Math.log2(4 * harmonics)));
  const fft = new FFT(size);
  const sines = new Float64Array(size);
  const spectrum = new Float64Array(2 * size);
  const image = new Float64Array(size / 2);
  const overSine = image.map((_, j) => (j === 0 ? 0 : 1 / Math.sin((2 * Math.PI * j) / size)));
  const delayRad = Math.PI * sequence.frequencyHz * relaxationUs * 1e-6;
  return (patch, signal) => {
    const turnCos = Math.cos(delayRad - patch.phaseRad);
    const turnSin = Math.sin(delayRad - patch.phaseRad);
    for (let k = 2, cos = turnCos, sin = turnSin; k < harmonics; k++) {
      const nextCos = cos * turnCos - sin * turnSin;
      sin = sin * turnCos + cos * turnSin;
      cos = nextCos;
      sines[k] = -(signal[2 * k] * sin + signal[2 * k + 1] * cos);
    }
    fft.realTransform(spectrum, sines);
    const scale = 1 / (peakSpeedMPerS(patch, sequence.frequencyHz) * VOLTS_PER_UNIT);
    for (let j = 0; j < image.length; j++) image[j] = spectrum[2 * j + 1] * overSine[j] * scale;
    return image;
  };
}

/**
 * Grids a line's patches and merges them with weights of speed squared, the inverse of the noise's variance. Each
 * patch has lost a constant with its fundamental, and gets the one that best fits the patches before it.
 */
export function createStitch(sequence: Sequence, ruler: Ruler, relaxationUs: number, maxHarmonics = Infinity): Stitch {
  const sweep = createSweep(sequence, relaxationUs, Math.min(maxHarmonics, harmonicCount(sequence.samplesPerPeriod)));
  const [weights, patchValues, patchWeights] = [0, 1, 2].map(() => new Float64Array(ruler.count));

  return (frame, line) => {
    const values = new Float64Array(ruler.count);
    const span: [number, number] = [ruler.count, 0];
    let misfit = 0;
    let variance = 0;
    weights.fill(0);
    for (const index of line) {
      const patch = sequence.patches[index];
      const image = sweep(patch, harmonicsOfPatch(frame, sequence, index));
      const centre = (patch.centreMm[sequence.driveAxis] - ruler.firstMm) / ruler.stepMm;
      const reach = patch.amplitudeMm / ruler.stepMm;
      const first = Math.max(0, Math.ceil(centre - KEPT_SHARE * reach));
      const end = Math.min(ruler.count, Math.floor(centre + KEPT_SHARE * reach) + 1);
      const shared = { weight: 0, mine: 0, theirs: 0, squares: 0, differences: 0 };
      for (let i = first; i < end; i++) {
        const cosine = (i - centre) / reach;
        patchValues[i] = cubicAt(image, (Math.acos(cosine) / Math.PI) * image.length);
        patchWeights[i] = reach * reach * (1 - cosine * cosine);
        const weight = (weights[i] * patchWeights[i]) / (weights[i] + patchWeights[i]);
        shared.weight += weight;
        shared.mine += weight * patchValues[i];
        shared.theirs += weight * values[i];
        shared.squares += weight * (patchValues[i] ** 2 + values[i] ** 2);
        shared.differences += weight * (patchValues[i] - values[i]) ** 2;
      }
      let offset = 0;
      if (shared.weight > 0) {
        offset = (shared.theirs - shared.mine) / shared.weight;
        misfit += shared.differences - shared.weight * offset ** 2;
        variance += shared.squares - (shared.mine ** 2 + shared.theirs ** 2) / shared.weight;
      } else if (index !== line[0]) {
        throw new InputError(
          `the patch at ${+patch.centreMm[sequence.driveAxis].toFixed(2)} mm has no overlap with the one before it, ` +
            'so its offset cannot be recovered. Scan with a patch overlap of 10 % or more.',
        );
      }
      for (let i = first; i < end; i++) {
        weights[i] += patchWeights[i];
        values[i] += ((patchValues[i] + offset - values[i]) * patchWeights[i]) / weights[i];
      }
      span[0] = Math.min(span[0], first);
      span[1] = Math.max(span[1], end);
    }
    return { values, span, disagreement: variance > 0 ? misfit / variance : 0 };
  };
}
