import { cumsum, max, rollup } from 'd3-array';
import type { Dataset } from './dataset.ts';

/** Where one frame of a multi-frame file lies in time. */
export interface FilmFrame {
  /** It counts the points in time. */
  readonly timeIndex: number;
  readonly seconds?: number;
}

/** The numbers, if there are so many and all are finite. */
export function complete(numbers: number[], count: number): number[] | undefined {
  return numbers.length === count && numbers.every(Number.isFinite) ? numbers : undefined;
}

/** A nuclear-medicine scan has phases, each with its own frame duration, and each counts its frames from one. */
function phasedFrames(dataset: Dataset, slices: readonly number[], phases: readonly number[]): FilmFrame[] {
  const lastSlices = rollup(
    slices.keys(),
    (frames) => max(frames, (frame) => slices[frame]) ?? 0,
    (frame) => phases[frame],
  );
  const items = dataset.items('PhaseInformationSequence');
  const timings = new Map<number, { framesBefore: number; startMs: number; stepMs: number }>();
  let framesBefore = 0;
  let endMs = 0;
  for (const [phase, count] of [...lastSlices].sort(([a], [b]) => a - b)) {
    const item: Dataset | undefined = items[phase - 1];
    const pauseMs = item?.number('PauseBetweenFrames') ?? 0;
    const stepMs = (item?.number('ActualFrameDuration') ?? NaN) + pauseMs;
    const startMs = endMs + (item?.number('PhaseDelay') ?? 0);
    timings.set(phase, { framesBefore, startMs, stepMs });
    framesBefore += count;
    endMs = startMs + (item?.number('NumberOfFramesInPhase') ?? count) * stepMs - pauseMs;
  }
  return slices.map((slice, frame) => {
    const { framesBefore = 0, startMs = NaN, stepMs = NaN } = timings.get(phases[frame]) ?? {};
    const seconds = (startMs + (slice - 1) * stepMs) / 1000;
    return { timeIndex: framesBefore + slice, seconds: Number.isFinite(seconds) ? seconds : undefined };
  });
}

/** The frames of a file that says that they are points in time, through vectors or a frame time. */
export function readFilm(dataset: Dataset, count: number): FilmFrame[] | undefined {
  const slices = complete(dataset.numbers('TimeSliceVector'), count);
  if (slices)
    return phasedFrames(dataset, slices, complete(dataset.numbers('PhaseVector'), count) ?? slices.map(() => 1));
  if (count < 2 || !(dataset.code('FrameTime') || dataset.code('FrameTimeVector'))) return undefined;
  const listed = dataset.numbers('FrameTimeVector');
  // The vector should begin with a zero for the first frame, which some writers leave out.
  const stepsMs = complete(listed, count) ?? complete([0, ...listed], count);
  const elapsedMs = stepsMs && cumsum(stepsMs);
  return Array.from({ length: count }, (_, frame) => ({
    timeIndex: frame,
    seconds: elapsedMs && elapsedMs[frame] / 1000,
  }));
}
