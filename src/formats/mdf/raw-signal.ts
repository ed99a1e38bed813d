import { InputError } from '../../core/errors.ts';
import { harmonicCount } from '../../core/scanner/acquisition.ts';
import { planPeriodTransform } from '../../core/scanner/simulate/period-transform.ts';
import type { Hdf5File } from '../hdf5/read.ts';
import { checkShape } from '../io/limits.ts';
import { damaged } from '../io/messages.ts';
import type { Drive } from './raw-sequence.ts';
import { isSet, type StoredSignal } from './raw-stored.ts';

const MIN_SAMPLES_PER_PERIOD = 8;
const MAX_SAMPLES_PER_CYCLE = 2 ** 22;

/** How a stored cycle maps to the harmonics of the drive frequency. */
export interface Timing {
  readonly samplesPerCycle: number;
  readonly periodsPerCycle: number;
  readonly samplesPerPeriod: number;
  /** For each stored frequency, its index in the cycle's whole spectrum. */
  readonly bins: readonly number[] | null;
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
  checkShape(
    [stored.frames, stored.cycles, Math.ceil(samplesPerPeriod)],
    4,
    'its signal in frames, cycles and samples of a period',
  );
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
