import { filterHarmonics } from '../../core/scanner/simulate/period-transform.ts';
import type { Hdf5File } from '../hdf5/read.ts';
import { counted, damaged } from '../io/messages.ts';
import { storedHarmonics, type Timing } from './raw-signal.ts';
import { isSet, type StoredSignal } from './raw-stored.ts';

const TRANSFER_FUNCTION = 'acquisition/receiver/transferFunction';
/** A harmonic that the receiver passes at less than this share is restored only if it stands above the noise. */
const WEAK_GAIN = 0.1;
const BLOCKED_GAIN = 1e-6;

export interface Receiver {
  readonly stored: StoredSignal;
  readonly timing: Timing;
  readonly frequencyHz: number;
  /** What the transfer function starts from. */
  readonly transferFunction: 'voltage' | 'moment';
}

export interface Corrected {
  readonly frames: readonly Float32Array[];
  readonly notices: readonly string[];
}

/** Each harmonic's power, summed over the periods and frames. */
export function powerByHarmonic(frames: readonly Float32Array[], harmonics: number): Float64Array {
  const power = new Float64Array(harmonics);
  for (const frame of frames) for (let i = 0; i < frame.length; i++) power[(i >> 1) % harmonics] += frame[i] ** 2;
  return power;
}

/** The frames of the object in the order of their acquisition, less the mean background. */
export function subtractBackground(file: Hdf5File, stored: StoredSignal, frames: readonly Float32Array[]): Corrected {
  const [foreground, background] = [stored.foreground, stored.background].map((list) =>
    list.map((frame) => frames[frame]),
  );
  if (background.length === 0) return { frames: foreground, notices: [] };
  const count = counted(background.length, 'background frame');
  if (isSet(file, 'isBackgroundCorrected')) {
    return {
      frames: foreground,
      notices: [`Left out ${count}: the file says that the background is already subtracted.`],
    };
  }
  const mean = new Float64Array(frames[0].length);
  for (const frame of background) frame.forEach((value, i) => (mean[i] += value / background.length));
  for (const frame of foreground) mean.forEach((value, i) => (frame[i] -= value));
  return { frames: foreground, notices: [`Subtracted the mean of ${count}.`] };
}

export function hasTransferFunction(file: Hdf5File): boolean {
  return !isSet(file, 'isTransferFunctionCorrected') && !!file.shape(TRANSFER_FUNCTION)?.every(Boolean);
}

/** The receiver's complex gain at each harmonic, from a table over the whole spectrum or over the stored frequencies. */
function readResponse(file: Hdf5File, stored: StoredSignal, timing: Timing, channel: number): Float64Array | null {
  const table = hasTransferFunction(file) ? file.array(TRANSFER_FUNCTION) : null;
  if (!table?.values.length) return null;
  const parts = table.isComplex || (table.shape.length === 3 && table.shape[2] === 2) ? 2 : 1;
  const length = table.values.length / parts / stored.channels;
  const isWhole = length === Math.floor(timing.samplesPerCycle / 2) + 1;
  if (!isWhole && length !== timing.bins?.length)
    throw damaged(`/${TRANSFER_FUNCTION} does not match the frequencies of the data`);
  const points = storedHarmonics(timing);
  const response = new Float64Array(2 * points.length);
  points.forEach((point, k) => {
    if (k < 2 || point < 0) return;
    const at = parts * (channel * length + (isWhole ? k * timing.periodsPerCycle : point));
    response.set(table.values.subarray(at, at + parts), 2 * k);
  });
  if (!response.every(Number.isFinite)) throw damaged(`/${TRANSFER_FUNCTION} holds NaN or infinity`);
  return response;
}

/** A response to the magnetic moment as one to its rate of change, which the coil's voltage follows: divided by iω. */
function withoutInduction(response: Float64Array, frequencyHz: number): Float64Array {
  return response.map((_, i) => {
    const omega = 2 * Math.PI * frequencyHz * Math.max(1, i >> 1);
    return (i % 2 === 0 ? response[i + 1] : -response[i - 1]) / omega;
  });
}

/** 1/response, except where that would only blow up noise. The weakest harmonic's power stands for the noise. */
function inverseOf(response: Float64Array, power: Float64Array): { gains: Float64Array; dropped: number } {
  const sizes = power.map((_, k) => Math.hypot(response[2 * k], response[2 * k + 1]));
  const passband = sizes[power.indexOf(power.reduce((a, b) => Math.max(a, b)))];
  const noise = power.reduce((least, value) => (value > 0 ? Math.min(least, value) : least), Infinity);
  const gains = new Float64Array(response.length);
  let dropped = 0;
  sizes.forEach((size, k) => {
    if (size > passband * (power[k] > 2 * noise ? BLOCKED_GAIN : WEAK_GAIN)) {
      gains.set([response[2 * k] / size ** 2, -response[2 * k + 1] / size ** 2], 2 * k);
    } else if (power[k] > 0) dropped++;
  });
  return { gains, dropped };
}

/** Turns what was stored into the coil's voltage, in place: the conversion factor, then the transfer function. */
export function undoReceiver(
  file: Hdf5File,
  { stored, timing, frequencyHz, transferFunction }: Receiver,
  channel: number,
  frames: readonly Float32Array[],
): string[] {
  const harmonics = storedHarmonics(timing).length;
  const factors = file.numbers('acquisition/receiver/dataConversionFactor');
  // The factor's offset falls on the zeroth harmonic, which is not used.
  const factor = factors?.length ? factors[2 * channel] : 1;
  if (!Number.isFinite(factor) || factor === 0) throw damaged(`channel ${channel} has no valid dataConversionFactor`);
  const stated = readResponse(file, stored, timing, channel);
  const response = stated && transferFunction === 'moment' ? withoutInduction(stated, frequencyHz) : stated;
  const { gains, dropped } = response
    ? inverseOf(response, powerByHarmonic(frames, harmonics))
    : { gains: new Float64Array(2 * harmonics).map((_, i) => 1 - (i % 2)), dropped: 0 };
  const scaled = gains.map((gain) => gain * factor);
  for (const frame of frames) {
    for (let start = 0; start < frame.length; start += scaled.length) filterHarmonics(frame.subarray(start), scaled);
  }
  if (!response) return [];
  const leftOut = dropped > 0 ? `, leaving out ${counted(dropped, 'harmonic')} that it damps to the noise` : '';
  const from =
    transferFunction === 'moment' ? ', which was taken to start from the magnetic moment and so to include iω' : '';
  return [`Divided by the receiver's transfer function${from}${leftOut}.`];
}
