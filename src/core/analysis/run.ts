import type { Engine } from '../engine/engine.ts';
import type { Image } from '../image/image.ts';
import { onScanGrid } from '../image/interpolate.ts';
import { psnrDb, type PsnrTrace } from '../image/psnr.ts';
import { supportMask } from '../measure/regions/region-pixels.ts';
import { deconvolveOnWorkingGrid } from '../methods/deconvolve.ts';
import { emptyResult, isEmptyFrame } from '../methods/empty-frame.ts';
import type { Outcome } from '../methods/outcome.ts';
import type { RunRequest } from '../methods/table.ts';
import type { Progress } from '../progress.ts';
import type { PsfSource } from '../psf/source.ts';
import type { RegionShape } from '../study/annotations.ts';
import { checkTrust, findTrustWarnings } from '../trust/check.ts';
import type { Trust } from '../trust/verdict.ts';

/** Each point of a PSNR curve costs a copy of the image, so they are this factor apart: dense only where it bends. */
const TRACE_GROWTH = 1.15;

/** One frame, and all that decides its result. It is plain data, so that it can be handed to a worker thread. */
export interface RunInput {
  readonly image: Image;
  readonly request: RunRequest;
  readonly psf: PsfSource;
  /** Where tracer may be: a mask, or the regions that the user drew. */
  readonly support?: Uint8Array | readonly RegionShape[];
  /** Other frames may hold tracer, so an empty one is no error. */
  readonly isOfSeries?: boolean;
  readonly truth?: Image | null;
  /** How much of the trust check to run at once. The warnings alone take less time. */
  readonly check?: 'warnings' | 'full';
}

/** The result and its residual are on the run's working grid, if it had one. `onScanGrid` interpolates them. */
export interface RunOutput {
  readonly image: Image;
  readonly outcome: Outcome;
  readonly psnr: PsnrTrace | null;
  readonly trust: Trust | null;
  readonly residual: Image | null;
  readonly warnings: Trust['warnings'];
}

export function supportMaskOf({ image, support }: RunInput): Uint8Array | undefined {
  if (!support || support instanceof Uint8Array) return support;
  return support.length > 0 ? supportMask(image, support) : undefined;
}

/** Runs a method and checks its result. Every run of the window and of the commands comes here. */
export function runMethod(input: RunInput, engine: Engine, report?: (progress: Progress) => void): RunOutput {
  const { image: scan, request, psf, truth, check } = input;
  const countsIterations = 'iterations' in request.parameters && !request.sliceBySlice;
  const byIteration: PsnrTrace['byIteration'] = [];
  const onProgress = (progress: Progress): void => {
    report?.(progress);
    const { done, total, current } = progress;
    // A run that is repeated on a finer grid counts from the start again.
    if (done < (byIteration.at(-1)?.iteration ?? 0)) byIteration.length = 0;
    const isDue = done === total || done >= TRACE_GROWTH * (byIteration.at(-1)?.iteration ?? 0.5);
    const db = truth && current && countsIterations && isDue ? psnrDb(current(), truth) : NaN;
    if (Number.isFinite(db)) byIteration.push({ iteration: done, db });
  };

  const isEmpty = input.isOfSeries && isEmptyFrame(scan);
  const { image, ...outcome } = isEmpty
    ? emptyResult(scan)
    : deconvolveOnWorkingGrid(scan, request, { engine, psf, support: supportMaskOf(input), onProgress });
  const finalDb = truth && !isEmpty ? psnrDb(onScanGrid(image, scan), truth) : NaN;
  const psnr = Number.isFinite(finalDb) ? { finalDb, byIteration } : null;
  const unchecked = { image, outcome, psnr, trust: null, residual: null, warnings: [] };
  if (isEmpty || !check) return unchecked;
  if (check === 'warnings') return { ...unchecked, warnings: findTrustWarnings(scan, image, { engine }) };
  const { trust, residual } = checkTrust(scan, image, { engine });
  return { ...unchecked, trust, residual, warnings: trust.warnings };
}
