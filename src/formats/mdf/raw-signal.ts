import { InputError } from '../../core/errors.ts';
import { formatShape } from '../../core/image/image.ts';
import { harmonicCount } from '../../core/scanner/acquisition.ts';
import { planPeriodTransform } from '../../core/scanner/simulate/period-transform.ts';
import type { Hdf5File } from '../hdf5/read.ts';
import { checkShape } from '../io/limits.ts';
import { damaged } from '../io/messages.ts';
import type { Drive } from './raw-sequence.ts';

const DATA = 'measurement/data';
const MIN_SAMPLES_PER_PERIOD = 8;
const MAX_SAMPLES_PER_CYCLE = 2 ** 22;

/** The signal as the file stores it: frames of cycles of channels of points, which are samples or frequencies. */
export interface StoredSignal {
  readonly frames: number;
  readonly cycles: number;
  readonly channels: number;
  readonly points: number;
  readonly isSpectrum: boolean;
  /** Fills `target` with one cycle's samples, or its frequencies as [re, im, re, im, …]. */
  copy(frame: number, cycle: number, channel: number, target: Float64Array): void;
}

/** How a stored cycle maps to the harmonics of the drive frequency. */
export interface Timing {
  readonly samplesPerCycle: number;
  readonly periodsPerCycle: number;
  readonly samplesPerPeriod: number;
  /** For each stored frequency, its index in the cycle's whole spectrum. */
  readonly bins: readonly number[] | null;
}

export function isSet(file: Hdf5File, flag: string): boolean {
  return Boolean(file.number(`measurement/${flag}`));
}

export function readStoredSignal(file: Hdf5File): StoredSignal {
  if (isSet(file, 'isSparsityTransformed')) {
    throw new InputError(
      'its data are compressed by a sparsity transform, as calibration scans are. Export them uncompressed.',
    );
  }
  const array = file.array(DATA);
  if (!array) throw new InputError(`it has no numbers in /${DATA}. Export the measurement as MDF 2.`);
  const { values, isComplex } = array;
  const isSpectrum = isSet(file, 'isFourierTransformed');
  // Before MDF 2.0's release, a last axis of two held the real and imaginary parts.
  const inPairs = isSpectrum && !isComplex && array.shape.length === 5 && array.shape[4] === 2;
  const shape = inPairs ? array.shape.slice(0, 4) : array.shape;
  if (shape.length !== 4 || values.length === 0) {
    throw damaged(`/${DATA} is ${formatShape(shape) || 'one number'}, not frames × periods × channels × samples`);
  }
  if (isSpectrum !== (isComplex || inPairs)) {
    throw damaged(`/${DATA} is ${isComplex ? 'complex' : 'real'}, which contradicts isFourierTransformed`);
  }
  const framesLast = isSet(file, 'isFastFrameAxis') || isSet(file, 'isTransposed') || isSet(file, 'isPermuted');
  const [frames, cycles, channels, points] = framesLast ? [shape[3], ...shape] : shape;
  const parts = isSpectrum ? 2 : 1;
  return {
    frames,
    cycles,
    channels,
    points,
    isSpectrum,
    copy(frame, cycle, channel, target) {
      const first = (cycle * channels + channel) * points;
      const [start, stride] = framesLast
        ? [first * frames + frame, frames]
        : [frame * cycles * channels * points + first, 1];
      for (let point = 0; point < points; point++) {
        for (let part = 0; part < parts; part++) {
          const value = values[(start + point * stride) * parts + part];
          if (!Number.isFinite(value))
            throw damaged(`the signal of frame ${frame}, period ${cycle} holds NaN or infinity`);
          target[point * parts + part] = value;
        }
      }
    },
  };
}

/** MDF counts from one, so its first frequency is zero hertz. A selection that holds a zero counts from that. */
function readBins(file: Hdf5File, stored: StoredSignal, samples: number): number[] {
  const whole = Math.floor(samples / 2) + 1;
  if (!isSet(file, 'isFrequencySelection')) {
    if (stored.points !== whole)
      throw damaged(`it stores ${stored.points} frequencies, but ${samples} samples make ${whole}`);
    return Array.from({ length: whole }, (_, bin) => bin);
  }
  const selection = Array.from(file.numbers('measurement/frequencySelection') ?? []);
  if (
    selection.length !== stored.points ||
    !selection.every((index) => Number.isInteger(index) && index >= 0 && index <= whole)
  ) {
    throw damaged(`/measurement/frequencySelection does not name the ${stored.points} stored frequencies`);
  }
  return selection.includes(0) ? selection : selection.map((index) => index - 1);
}

export function readTiming(file: Hdf5File, stored: StoredSignal, drive: Drive): Timing {
  const stated =
    file.number('acquisition/receiver/numSamplingPoints') ??
    (stored.isSpectrum ? 2 * (stored.points - 1) : stored.points);
  const samplesPerCycle = stored.isSpectrum ? stated : stored.points;
  if (!(Number.isInteger(samplesPerCycle) && samplesPerCycle > 0 && samplesPerCycle <= MAX_SAMPLES_PER_CYCLE)) {
    throw new InputError(
      `it has ${samplesPerCycle} samples in a period, outside the limit of 1 to ${MAX_SAMPLES_PER_CYCLE}. Export it with fewer.`,
    );
  }
  const cyclesInRow = samplesPerCycle % stated === 0 ? samplesPerCycle / stated : 1;
  const periods = drive.cycleS * drive.frequencyHz * cyclesInRow;
  const periodsPerCycle = Math.round(periods);
  if (!(periodsPerCycle >= 1 && Math.abs(periods - periodsPerCycle) < 0.01)) {
    throw damaged(`its cycle lasts ${+periods.toPrecision(4)} drive periods, not a whole number`);
  }
  const samplesPerPeriod = samplesPerCycle / periodsPerCycle;
  if (samplesPerPeriod < MIN_SAMPLES_PER_PERIOD) {
    throw new InputError(
      `its sampling rate gives ${+samplesPerPeriod.toFixed(1)} samples in a drive period, too few for the harmonics. Sample faster.`,
    );
  }
  checkShape([stored.frames, stored.cycles, Math.ceil(samplesPerPeriod)]);
  return {
    samplesPerCycle,
    periodsPerCycle,
    samplesPerPeriod,
    bins: stored.isSpectrum ? readBins(file, stored, samplesPerCycle) : null,
  };
}

/** For each harmonic, which of the stored frequencies it is, or −1 if the file left it out. */
export function storedHarmonics({ bins, periodsPerCycle, samplesPerPeriod }: Timing): Int32Array {
  const points = new Int32Array(harmonicCount(samplesPerPeriod)).map((_, k) => (bins ? -1 : k * periodsPerCycle));
  bins?.forEach((bin, point) => {
    if (bin % periodsPerCycle === 0 && bin / periodsPerCycle < points.length) points[bin / periodsPerCycle] = point;
  });
  return points;
}

/** One channel's harmonics, frame by frame. Taking only the drive frequency's multiples averages a cycle's periods. */
export function readHarmonics(stored: StoredSignal, timing: Timing, channel: number): Float32Array[] {
  const { samplesPerCycle } = timing;
  const points = storedHarmonics(timing);
  const row = new Float64Array(2 * stored.points);
  const transform = stored.isSpectrum ? null : planPeriodTransform(samplesPerCycle);
  const transformed = new Float32Array(2 * harmonicCount(samplesPerCycle));
  const [spectrum, scale] = transform ? [transformed, 1] : [row, 2 / samplesPerCycle];
  return Array.from({ length: stored.frames }, (_, frame) => {
    const harmonics = new Float32Array(stored.cycles * 2 * points.length);
    for (let cycle = 0; cycle < stored.cycles; cycle++) {
      stored.copy(frame, cycle, channel, row);
      transform?.toHarmonics(row, transformed);
      // The offset and the fundamental are left out: feedthrough can dwarf the tracer's signal there.
      for (let k = 2; k < points.length; k++) {
        if (points[k] < 0) continue;
        harmonics[2 * (cycle * points.length + k)] = scale * spectrum[2 * points[k]];
        harmonics[2 * (cycle * points.length + k) + 1] = scale * spectrum[2 * points[k] + 1];
      }
    }
    return harmonics;
  });
}
