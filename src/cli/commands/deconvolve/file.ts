import { fittedOrAssumed } from '../../../core/analysis/choose-psf.ts';
import type { RunInput, RunOutput } from '../../../core/analysis/run.ts';
import { InputError } from '../../../core/errors.ts';
import { formatShape, type Image } from '../../../core/image/image.ts';
import { onScanGrid } from '../../../core/image/interpolate.ts';
import { isEmptyFrame } from '../../../core/methods/empty-frame.ts';
import type { Outcome } from '../../../core/methods/outcome.ts';
import { METHODS, type RunRequest } from '../../../core/methods/table.ts';
import { splitProgress, sumProgress } from '../../../core/progress.ts';
import type { MeasuredPsf } from '../../../core/psf/source.ts';
import { brightestFrameOf } from '../../../core/study/new-scan.ts';
import { describeRun } from '../../../core/study/recipe.ts';
import type { Trust } from '../../../core/trust/verdict.ts';
import { checkMemory } from '../../../main/services/memory.ts';
import { emptyStartNotice, printNoBlur, readInput, type InputOptions } from '../../input.ts';
import { scannerPsfFor, type MethodOptions, workingGridFor } from '../../options/methods.ts';
import { aboutFile, checkOutputHolds, printNotice, writeOutput } from '../../output.ts';
import { mapConcurrently, type FrameScheduler } from '../../scheduler.ts';
import type { Target } from './targets.ts';

/** What all the files of one command share. */
export interface Batch {
  readonly request: RunRequest;
  readonly options: InputOptions & MethodOptions;
  readonly measuredPsf: MeasuredPsf | null;
  readonly support: Image | null;
  readonly check: RunInput['check'];
  readonly scheduler: FrameScheduler;
  onProgress(path: string, share: number): void;
}

export type FrameOutcome = Outcome & { trust: Pick<Trust, 'warnings'> | null };

function maskFor(support: Image, { shape }: Image): Uint8Array {
  if (support.shape.join() === shape.join()) return Uint8Array.from(support.data, (value) => Number(value > 0));
  throw new InputError(
    `it is ${formatShape(shape)} and the support is ${formatShape(support.shape)}. Give a mask of the scan’s size.`,
  );
}

/** Says once what holds for every frame, and the rest frame by frame. */
function printOutcomes(path: string, outcomes: readonly FrameOutcome[]): void {
  const lines = outcomes.map(({ notices, facts, psf, trust }) => [
    ...(psf
      ? [`note: PSF: ${psf.description}.${psf.assumed ? ' Give --gradient and --diameter, --psf, or --fit-psf.' : ''}`]
      : []),
    ...facts.map(({ label, value }) => `note: ${label}: ${value}.`),
    ...notices.map((notice) => `note: ${notice}`),
    ...(trust?.warnings ?? []).map(({ message }) => `warning: ${message}`),
  ]);
  const common = lines[0].filter((line) => lines.every((others) => others.includes(line)));
  for (const line of common) process.stderr.write(`${path}: ${line}\n`);
  lines.forEach((own, frame) => {
    for (const line of own) if (!common.includes(line)) process.stderr.write(`${path}, frame ${frame}: ${line}\n`);
  });
}

/** Reads, deconvolves and writes one scan, with all of its frames. Errors start with the path that they concern. */
export async function deconvolveFile({ path, out }: Target, batch: Batch): Promise<FrameOutcome[]> {
  const { options, scheduler, check } = batch;
  const { frames, details } = await readInput(path, options);
  const request = { ...batch.request, workingGrid: workingGridFor(options, frames[0], [batch.request]) };
  checkOutputHolds(out, frames[0], frames.length);
  if (request.sliceBySlice && frames[0].shape.length === 2) printNotice(path, 'It is 2-D, and so is one slice.');
  const emptyStart = emptyStartNotice(frames);
  if (emptyStart) printNotice(path, emptyStart);
  printNoBlur(path, frames[brightestFrameOf(frames)], details);

  const results = await aboutFile(path, () => {
    checkMemory(frames[0], request);
    const scanner = scannerPsfFor(options, frames[0], details);
    const support = batch.support ? maskFor(batch.support, frames[0]) : undefined;
    const isOfSeries = !frames.every(isEmptyFrame);
    const isFitted = options.fitPsf === true && METHODS[request.method].needsPsf(request.parameters);
    const runStep = scheduler.stepsFor(frames.length);
    const onFrames = sumProgress(
      ({ done, total }) => batch.onProgress(path, done / total),
      frames.map(() => 1),
    );

    async function run(image: Image, frame: number): Promise<RunOutput> {
      const [onFit, onRun] = splitProgress(onFrames[frame], [isFitted ? 1 : 0, 1]);
      const { gradientTPerM } = scanner;
      const toFit = { image, gradientTPerM, sliceBySlice: request.sliceBySlice === true && image.shape.length === 3 };
      const { psf, notices } = isFitted
        ? fittedOrAssumed(await runStep('fit-blind-psf', toFit, onFit), image, gradientTPerM)
        : { psf: batch.measuredPsf ?? scanner, notices: [] };
      const output = await runStep('deconvolve', { image, request, psf, support, isOfSeries, check }, onRun);
      return { ...output, outcome: { ...output.outcome, notices: [...output.outcome.notices, ...notices] } };
    }

    return mapConcurrently(frames, scheduler.cores, (image, frame) =>
      run(image, frame).catch((error: unknown) => {
        if (frames.length === 1 || !(error instanceof InputError)) throw error;
        throw new InputError(`frame ${frame}: ${error.message}`);
      }),
    );
  });

  batch.onProgress(path, 1);
  const outcomes = results.map(({ outcome, trust, warnings }) => ({
    ...outcome,
    trust: trust ?? (warnings.length > 0 ? { warnings } : null),
  }));
  printOutcomes(path, outcomes);
  const scan = { frames: results.map(({ image }, frame) => onScanGrid(image, frames[frame])), details, notices: [] };
  await writeOutput(out, scan, { description: describeRun(request) });
  return outcomes;
}
