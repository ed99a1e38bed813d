import { pixelCount } from '../../core/image/image.ts';
import type { Numbers } from '../io/bytes.ts';
import { addToSurvey, checkValues, emptySurvey } from '../io/values.ts';
import { type Axis, gather, isRowMajor } from './axes.ts';
import { blockMeans } from './reduce.ts';

/**
 * A scan's planes, which span its last two axes, frame by frame and slice by slice. A reader may overwrite a plane once
 * the next is asked for.
 */
export type Planes = Iterable<Numbers> | AsyncIterable<Numbers>;

/** The values of each frame, from an array that holds them all. That array itself serves if it is one frame as it stands. */
export function gatherFrames(values: Numbers, time: Axis, space: readonly Axis[], notices: string[]): Float32Array[] {
  checkValues(addToSurvey(emptySurvey(), values), notices);
  const frameBytes = Float32Array.BYTES_PER_ELEMENT * pixelCount(space.map(({ length }) => length));
  if (values instanceof Float32Array && values.buffer.byteLength === frameBytes && isRowMajor(space)) return [values];
  return Array.from({ length: time.length }, (_, frame) => gather(values, space, frame * time.stride));
}

/** A frame's slices, rows and columns. */
function volumeShapeOf(axes: readonly Axis[]): number[] {
  const lengths = axes.filter(({ isTime }) => !isTime).map(({ length }) => length);
  return [pixelCount(lengths.slice(0, -2)), ...lengths.slice(-2)];
}

/** The values of each frame on the `kept` axes, from planes that lie on the `stored` ones. */
export async function collectFrames(
  planes: Planes,
  stored: readonly Axis[],
  kept: readonly Axis[],
  notices: string[],
): Promise<Float32Array[]> {
  const survey = emptySurvey();
  async function* surveyed(): AsyncGenerator<Numbers> {
    for await (const plane of planes) {
      addToSurvey(survey, plane);
      yield plane;
    }
  }
  const storedShape = volumeShapeOf(stored);
  const keptShape = volumeShapeOf(kept);
  const frameSize = pixelCount(keptShape);
  const isReduced = frameSize < pixelCount(storedShape);
  const frames: Float32Array[] = [];
  let filled = 0;
  for await (const plane of isReduced ? blockMeans(surveyed(), storedShape, keptShape) : surveyed()) {
    if (filled === 0) frames.push(new Float32Array(frameSize));
    frames[frames.length - 1].set(plane, filled);
    filled = (filled + plane.length) % frameSize;
  }
  checkValues(survey, notices);
  return frames;
}
