import { pixelCount } from '../image/image.ts';
import type { Workspace } from './engine.ts';
import { binOffsets, type Spectrum, sumsOfOffsets } from './spectrum.ts';
import { DECIMATION } from './steps.ts';

/** Blurs an array of the transfer function's whole shape, or applies the adjoint. The output may be the input. */
export type PeriodicFilter = (rule: 'convolve' | 'correlate', input: Float32Array, output: Float32Array) => void;

/** Decimating may change a filter's response by this much at any frequency. A transform's rounding is a tenth of it. */
const MAX_ERROR = 1e-6;
/** Shorter rows take too little time to be worth it. */
const MIN_DECIMATED_LENGTH = 256;

/** The response of the decimation's taps at frequency k of n, but for their delay. */
function tapResponse(k: number, length: number): number {
  const angle = (Math.PI * k) / length;
  return k === 0 ? 1 : (Math.sin(DECIMATION * angle) / (DECIMATION * Math.sin(angle))) ** 4;
}

/** Whether decimated rows would hold all that the transfer function passes, with nothing of other frequencies folded in. */
function allowsDecimation(transfer: Spectrum): boolean {
  const { shape, re, im } = transfer;
  const length = shape[shape.length - 1];
  if (length % DECIMATION !== 0 || length < MIN_DECIMATED_LENGTH) return false;
  const count = length / DECIMATION;
  const offsets = binOffsets(transfer);
  const starts = sumsOfOffsets(offsets.slice(0, -1));
  return offsets[offsets.length - 1].every((offset, k) => {
    const errorShare = 2 * k < count ? tapResponse(count - k, length) / tapResponse(k, length) : 1;
    const limit = (MAX_ERROR / errorShare) ** 2;
    return starts.every((start) => re[start + offset] ** 2 + im[start + offset] ** 2 <= limit);
  });
}

/** The transfer function for decimated rows, which also undoes the taps' own response. */
function decimatedTransfer(workspace: Workspace, transfer: Spectrum): Spectrum {
  const { shape } = transfer;
  const length = shape[shape.length - 1];
  const decimated = workspace.spectrum(shape.with(-1, length / DECIMATION));
  const targets = binOffsets(decimated);
  const columns = targets[targets.length - 1].length;
  const sources = binOffsets(transfer);
  const sourceBins = sumsOfOffsets(sources.with(-1, sources[sources.length - 1].subarray(0, columns)));
  const gains = Float64Array.from({ length: columns }, (_, k) => DECIMATION / tapResponse(k, length) ** 2);
  sumsOfOffsets(targets).forEach((bin, nth) => {
    decimated.re[bin] = gains[nth % columns] * transfer.re[sourceBins[nth]];
    decimated.im[bin] = gains[nth % columns] * transfer.im[sourceBins[nth]];
  });
  return decimated;
}

/**
 * A filter for repeated use, with a transfer function of at most one. A PSF that is many pixels wide along the rows passes
 * only their lowest frequencies, so a quarter of each row is enough to transform. The transfer function must not be used again.
 */
export function periodicFilterOf(workspace: Workspace, transfer: Spectrum): PeriodicFilter {
  if (!allowsDecimation(transfer))
    return (rule, input, output) => workspace.filter(rule, transfer, transfer.shape, input, output);
  const decimated = decimatedTransfer(workspace, transfer);
  for (const part of [transfer.re, transfer.im]) workspace.release(part);
  const { shape } = decimated;
  const count = shape[shape.length - 1];
  const coarse = workspace.array(pixelCount(shape));
  return (rule, input, output) => {
    workspace.decimateRows(coarse, input, count);
    workspace.filter(rule, decimated, shape, coarse, coarse);
    workspace.interpolateRows(coarse, output, count);
  };
}
