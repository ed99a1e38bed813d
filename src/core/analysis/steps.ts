import type { Engine } from '../engine/engine.ts';
import type { Image } from '../image/image.ts';
import { scoresOf } from '../image/scores.ts';
import { type DiameterInput, fitOwnSquaredDiameter } from '../measure/diameter/diameters.ts';
import { type ScanDiametersInput, sizeSources } from '../measure/diameter/scan-diameters.ts';
import type { FrameReadings } from '../measure/iron/quantification.ts';
import { type FrameToRead, readRegions } from '../measure/iron/read-regions.ts';
import { measureStandardPeak } from '../measure/iron/standard-peak.ts';
import type { ObjectPsf } from '../measure/objects/object-psf.ts';
import { findSources } from '../measure/sources/find-sources.ts';
import { fitPsfToSources } from '../measure/sources/fit-psf.ts';
import { fitSources, meanFrame } from '../measure/sources/fit-sources.ts';
import { findBrightPeaks } from '../measure/sources/peaks.ts';
import { gradeVessel, type VesselInput } from '../measure/vessel/grade.ts';
import { isEmptyFrame } from '../methods/empty-frame.ts';
import { brightestSlice } from '../methods/slices.ts';
import type { OnProgress } from '../progress.ts';
import { fitPsf } from '../psf/blind/estimate.ts';
import { modelOfPointSource } from '../psf/blind/given-psf.ts';
import type { PsfModel } from '../psf/model.ts';
import type { MeasuredPsf } from '../psf/source.ts';
import { checkTrust } from '../trust/check.ts';
import { type MeasurementInput, measureScan } from './measure.ts';
import { type FinishedRun, planResampling, type ResamplingPlan, runResample } from './resampling.ts';
import { type RunInput, runMethod } from './run.ts';

/** A blind fit takes a number of steps that is not known beforehand, so its fraction slows as it passes this many. */
const USUAL_FIT_STEP_COUNT = 250;

type Points = readonly (readonly number[])[];

interface BlindFitInput {
  readonly image: Image;
  readonly gradientTPerM: number[] | null;
  readonly sliceBySlice: boolean;
}

function fitBlindPsf(input: BlindFitInput, engine: Engine, onProgress: OnProgress): PsfModel | null {
  const { image, gradientTPerM, sliceBySlice } = input;
  if (isEmptyFrame(image)) return null;
  let steps = 0;
  const onStep = (): void => onProgress({ done: Math.tanh(++steps / USUAL_FIT_STEP_COUNT), total: 1 });
  return fitPsf(sliceBySlice ? brightestSlice(image) : image, { engine, gradientTPerM, onStep });
}

/** The readings of every frame, without their pixels, which only the frame on show needs. */
function readFrames(frames: readonly FrameToRead[], _: Engine, onProgress: OnProgress): FrameReadings[] {
  return frames.map((frame, done) => {
    onProgress({ done, total: frames.length });
    const read = readRegions(frame);
    return { ...read, readings: read.readings.map((reading) => ({ ...reading, pixels: [] })) };
  });
}

/** The slow steps of the analysis. Each takes and gives plain data, so that a host may run it on a worker thread. */
const STEPS = {
  'fit-blind-psf': fitBlindPsf,
  deconvolve: (input: RunInput, engine: Engine, onProgress: OnProgress) => runMethod(input, engine, onProgress),
  'check-trust': ({ scan, result }: { scan: Image; result: Image }, engine: Engine, onProgress: OnProgress) =>
    checkTrust(scan, result, { engine, onProgress }),
  score: ({ image, truth }: { image: Image; truth: Image }) => scoresOf(image, truth),
  'plan-resampling': ({ input, result }: { input: RunInput; result: FinishedRun }) => planResampling(input, result),
  resample: ({ plan, nth }: { plan: ResamplingPlan; nth: number }, engine: Engine, onProgress: OnProgress) =>
    runResample(plan, nth, engine, onProgress),
  'fit-point-source': ({ psf, scan }: { psf: MeasuredPsf; scan: Parameters<typeof modelOfPointSource>[1] }) =>
    modelOfPointSource(psf, scan),
  'fit-standards': (scans: { frames: Image[]; points: number[][] }[], engine: Engine, onProgress: OnProgress) =>
    fitPsfToSources(
      engine,
      scans.map(({ frames, points }) => ({ image: meanFrame(frames), points })),
      onProgress,
    ),
  'fit-sources': (input: { frames: Image[]; psf: PsfModel; points: Points }, engine: Engine, onProgress: OnProgress) =>
    fitSources(engine, input.frames, input.psf, input.points, onProgress),
  'find-sources': (input: { frames: Image[]; psf: PsfModel }, engine: Engine, onProgress: OnProgress) =>
    findSources(engine, meanFrame(input.frames), input.psf, onProgress),
  'find-bright-peaks': (image: Image) => findBrightPeaks(image),
  'measure-standard': ({ image, at }: { image: Image; at: readonly number[] }) => measureStandardPeak(image, at),
  'size-sources': (input: ScanDiametersInput, engine: Engine, onProgress: OnProgress) =>
    sizeSources(engine, input, onProgress),
  'size-standards': (input: DiameterInput & { psf: ObjectPsf }, engine: Engine) => fitOwnSquaredDiameter(engine, input),
  'grade-vessel': (input: VesselInput, engine: Engine, onProgress: OnProgress) =>
    gradeVessel(engine, input, onProgress),
  'read-regions': readFrames,
  measure: (input: MeasurementInput) => measureScan(input),
};

export type StepName = keyof typeof STEPS;
export type StepInput<N extends StepName> = Parameters<(typeof STEPS)[N]>[0];
export type StepOutput<N extends StepName> = ReturnType<(typeof STEPS)[N]>;

/** How a host runs a slow step. */
export type RunStep = <N extends StepName>(
  name: N,
  input: StepInput<N>,
  onProgress?: OnProgress,
) => Promise<StepOutput<N>>;

/** Runs each step on the calling thread. */
export function stepsOnEngine(engine: Engine): RunStep {
  return async (name, input, onProgress = () => undefined) =>
    STEPS[name](input as never, engine, onProgress) as StepOutput<typeof name>;
}
