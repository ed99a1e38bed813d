import { affineFrom, handednessOf, stepsOf, transformPoint } from '../../../core/image/affine.ts';
import { type Grid, type Image, pixelCount, withData } from '../../../core/image/image.ts';
import { hasRectangularSlices } from '../../../core/image/place.ts';
import { crossProduct, dotProduct, norm, times, unit } from '../../../core/image/vector.ts';
import type { FrameTiming } from '../../../core/scan.ts';
import { gather, rowMajor } from '../../scan/axes.ts';
import { decimal } from './decimal.ts';

const PAGE_NUMBER_VECTOR = 0x00182001;
const FRAME_TIME = 0x00181063;
const FRAME_TIME_VECTOR = 0x00181065;
/** A longer vector could outgrow the 64 KiB that its element can hold. */
const MAX_FRAMES_IN_VECTOR = 3800;

/** The image as DICOM can hold it. Programs expect slices to run along their normal, so others are stored last first. */
export function asStored(image: Image): Image {
  const { affineLps, shape, data } = image;
  if (!affineLps) return image;
  if (!hasRectangularSlices(image)) return { ...image, affineLps: undefined };
  if (shape.length === 2 || handednessOf(affineLps) < 0) return image;
  const [slice, ...inPlane] = stepsOf(affineLps);
  const reversed = affineFrom([times(slice, -1), ...inPlane], transformPoint(affineLps, [shape[0] - 1, 0, 0]));
  const axes = rowMajor(shape.map((length, axis) => ({ length, isReversed: axis === 0 })));
  return withData({ ...image, affineLps: reversed }, gather(data, axes));
}

/** The affine's own steps, where there is one, since the voxels' places follow from them. */
function spacingOf({ affineLps, spacingMm, shape }: Grid): readonly number[] | null {
  if (!affineLps) return spacingMm;
  const [slice, row, column] = stepsOf(affineLps);
  const steps = [dotProduct(slice, unit(crossProduct(column, row))), norm(row), norm(column)].slice(-shape.length);
  return steps.map((step, axis) => (spacingMm && Math.abs(spacingMm[axis] / step - 1) < 1e-6 ? spacingMm[axis] : step));
}

function incrementElements(
  planeCount: number,
  sliceCount: number,
  { frameSeconds, frameTimesSeconds }: FrameTiming,
): object {
  if (planeCount === 1) return {};
  if (frameTimesSeconds && sliceCount === 1 && planeCount <= MAX_FRAMES_IN_VECTOR) {
    const stepsMs = frameTimesSeconds.map((time, frame) => 1000 * (time - (frameTimesSeconds[frame - 1] ?? time)));
    return { FrameIncrementPointer: FRAME_TIME_VECTOR, FrameTimeVector: stepsMs.map(decimal) };
  }
  const frameMs = planeCount > sliceCount && frameSeconds && decimal(1000 * frameSeconds);
  if (frameMs && sliceCount === 1) return { FrameIncrementPointer: FRAME_TIME, FrameTime: frameMs };
  return {
    FrameIncrementPointer: PAGE_NUMBER_VECTOR,
    PageNumberVector: Array.from({ length: planeCount }, (_, i) => i + 1),
    ...(frameMs && { TemporalResolution: frameMs }),
  };
}

/** Each plane's place in space and time. The spacing also stands as plain elements, where most programs look. */
export function geometryElements(grid: Grid, frameCount: number, timing: FrameTiming): object {
  const { affineLps, shape } = grid;
  const sliceCount = pixelCount(shape.slice(0, -2));
  const spacingMm = spacingOf(grid);
  const step = spacingMm?.length === 3 ? decimal(spacingMm[0]) : undefined;
  const measures = spacingMm && {
    PixelSpacing: spacingMm.slice(-2).map(decimal),
    ...(step && { SpacingBetweenSlices: step }),
  };
  const [, row, column] = affineLps ? stepsOf(affineLps).map(unit) : [];
  const shared = affineLps && {
    PixelMeasuresSequence: [{ ...measures, ...(step && { SliceThickness: step }) }],
    PlaneOrientationSequence: [{ ImageOrientationPatient: [...column, ...row].map(decimal) }],
  };
  // This class has no place of its own for time, so a series borrows the enhanced classes' frame content.
  const perFrame = Array.from({ length: frameCount * sliceCount }, (_, plane) => {
    const frame = Math.floor(plane / sliceCount);
    const slice = plane % sliceCount;
    return {
      ...(frameCount > 1 && {
        FrameContentSequence: [{ StackID: '1', InStackPositionNumber: slice + 1, TemporalPositionIndex: frame + 1 }],
      }),
      ...(frameCount > 1 &&
        timing.frameTimesSeconds && {
          TemporalPositionSequence: [{ TemporalPositionTimeOffset: timing.frameTimesSeconds[frame] }],
        }),
      ...(affineLps && {
        PlanePositionSequence: [{ ImagePositionPatient: transformPoint(affineLps, [slice, 0, 0]).map(decimal) }],
      }),
    };
  });
  return {
    NumberOfFrames: perFrame.length,
    ...incrementElements(perFrame.length, sliceCount, timing),
    ...measures,
    PatientOrientation: '',
    ...((affineLps || frameCount > 1) && {
      SharedFunctionalGroupsSequence: [shared ?? {}],
      PerFrameFunctionalGroupsSequence: perFrame,
    }),
  };
}
