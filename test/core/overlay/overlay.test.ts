import fc from 'fast-check';
import { encode } from 'fast-png';
import jpeg from 'jpeg-js';
import { describe, expect, it } from 'vitest';
import { paint } from '../../../src/core/display/paint.ts';
import {
  affineFrom,
  compose,
  IDENTITY,
  rotationOf,
  stepsOf,
  transformPoint,
  translation,
} from '../../../src/core/image/affine.ts';
import { createImage, positionOf } from '../../../src/core/image/image.ts';
import { times, unit } from '../../../src/core/image/vector.ts';
import { alignmentText, fitMarkers, markerErrors, turnAbout } from '../../../src/core/overlay/alignment.ts';
import { placementOf } from '../../../src/core/overlay/placement.ts';
import { planeThrough } from '../../../src/core/overlay/plane.ts';
import { geometryOf, transposeGeometry } from '../../../src/core/study/geometry.ts';
import { newOverlay } from '../../../src/core/study/overlay.ts';
import { readPlaced } from '../../formats/places.ts';
import { readBytes } from '../../formats/scans.ts';

const laid = (grid, isTransposed = false) => ({
  origin: { grid },
  geometry: isTransposed ? transposeGeometry(geometryOf(grid), grid) : geometryOf(grid),
});
const near = (numbers, digits) => numbers.map((value) => expect.closeTo(value, digits));
const [[tracer], [ct]] = await Promise.all(
  ['coronal', 'ct.nii.gz'].map(async (name) => (await readPlaced(name)).frames),
);
const source = positionOf(tracer.data.indexOf(Math.max(...tracer.data)), tracer.shape);

/** The centre of what is brighter than four fifths of a plane's range, in the pixels of the coarser grid that it covers. */
function brightSpot({ data, shape }, coarse) {
  const known = data.filter((value) => !Number.isNaN(value));
  const low = Math.min(...known);
  const high = Math.max(...known);
  const bright = [...data.keys()].filter((i) => data[i] > low + 0.8 * (high - low)).map((i) => positionOf(i, shape));
  return [0, 1].map(
    (axis) =>
      ((bright.reduce((sum, at) => sum + at[axis], 0) / bright.length + 0.5) * coarse[axis]) / shape[axis] - 0.5,
  );
}

describe('the anatomy under a plane', () => {
  it.each([0, 1, 2].flatMap((axis) => [false, true].map((isTransposed) => [axis, isTransposed])))(
    'has its marker on the source, along axis %i, transposed: %s',
    (axis, isTransposed) => {
      const placement = placementOf(laid(tracer, isTransposed), laid(ct));
      const at = isTransposed ? [source[0], source[2], source[1]] : source;
      for (const index of [at[axis], 'mip']) {
        const plane = planeThrough(ct, placement, IDENTITY, { axis, index });
        const spot = brightSpot(plane, placement.tracerGrid.shape.toSpliced(axis, 1));
        expect(spot).toEqual(near(at.toSpliced(axis, 1), 0.3));
      }
    },
  );

  it('is a projection along the normal of a 2-D scan, however that is tilted', () => {
    const point = createImage(new Float32Array(21 ** 3), [21, 21, 21], { spacingMm: [1, 1, 1], affineLps: IDENTITY });
    point.data[(4 * 21 + 15) * 21 + 8] = 1;
    for (const turn of [
      [0, 0, 0, 1],
      [1, 2, 3, 9],
      [5, -1, 2, 3],
      [0, 1, 0, 1],
    ]) {
      const steps = stepsOf(rotationOf(unit(turn)));
      const affineLps = compose(translation([4, 15, 8]), affineFrom(steps, [0, 0, 0]), translation([-30, -6, -11]));
      const scan = { shape: [16, 16], axes: ['row', 'column'], driveAxis: 1, spacingMm: [1, 1], affineLps };
      const plane = planeThrough(point, placementOf(laid(scan), laid(point)), IDENTITY, { axis: 0, index: 0 });
      brightSpot(plane, scan.shape).forEach((index, axis) =>
        expect(Math.abs(index - [6, 11][axis])).toBeLessThan(1.01),
      );
    }
  });

  it('is nothing where the two do not meet, or a photograph is seen edge on', () => {
    expect(
      planeThrough(ct, placementOf(laid(tracer), laid(ct)), translation([90, 0, 0]), { axis: 0, index: 1 }),
    ).toBeNull();
    const photograph = createImage(new Float32Array(12).fill(1), [3, 4]);
    const planes = [0, 1].map((axis) =>
      planeThrough(photograph, placementOf(laid(tracer), laid(photograph)), IDENTITY, { axis, index: 2 }),
    );
    expect(planes.map(Boolean)).toEqual([true, false]);
  });

  it('shows through the tracer by its opacity, and wholly below its threshold', () => {
    const window = { low: 0, high: 1 };
    const anatomy = { values: Float32Array.of(0.4, 0.4), window, opacity: 0.5, threshold: 0.2 };
    expect([...paint(Float32Array.of(0.1, 0.375), window, 'hot', anatomy)]).toEqual([
      102, 102, 102, 255, 178, 51, 51, 255,
    ]);
  });
});

describe('fiducial markers', () => {
  const number = (size) => fc.double({ min: -size, max: size, noNaN: true });
  const vector = (size, length = 3) => fc.array(number(size), { minLength: length, maxLength: length });
  const SPREAD = [
    [0, 0, 0],
    [20, 1, 0],
    [3, 15, 0],
    [5, 5, 12],
  ];
  const pairs = (places, move) => places.map((anatomy) => ({ anatomy, tracer: transformPoint(move, anatomy) }));

  it('give back any rigid move of a volume, from three or more', () => {
    const turn = vector(1, 4).filter((parts) => Math.hypot(...parts) > 0.1);
    const property = fc.property(turn, vector(200), fc.constantFrom(3, 4), (quaternion, shift, count) => {
      const move = compose(translation(shift), rotationOf(unit(quaternion)));
      const found = fitMarkers(pairs(SPREAD.slice(0, count), move), { normal: null, hasFreeScale: false });
      expect(found.flat()).toEqual(near(move.flat(), 5));
    });
    fc.assert(property, { seed: 14 });
  });

  it('give a photograph its scale, from two or more, and never scale a CT', () => {
    const move = compose(translation([4, -7, 0]), turnAbout([0, 0, 0], [0, 0, 1], 2.5, 0.37));
    const markers = pairs(SPREAD.slice(0, 2), move);
    expect(fitMarkers(markers, { normal: [0, 0, 1], hasFreeScale: true }).flat()).toEqual(near(move.flat(), 9));
    expect(Math.hypot(...stepsOf(fitMarkers(markers, { normal: [0, 0, 1], hasFreeScale: false }))[0])).toBeCloseTo(
      1,
      12,
    );
  });

  it('in a line do not turn the anatomy about that line', () => {
    const move = translation([1, 2, 3]);
    expect(
      fitMarkers(
        pairs(
          [
            [0, 0, 0],
            [9, 9, 0],
          ],
          move,
        ),
        { normal: null, hasFreeScale: false },
      ).flat(),
    ).toEqual(near(move.flat(), 4));
  });

  it('keep a turn that was set by hand while one pair cannot tell it', () => {
    const turn = turnAbout([0, 0, 0], [0, 0, 1], 0.5);
    const move = compose(translation([3, -2, 0]), turn);
    for (const normal of [null, [0, 0, 1]])
      expect(fitMarkers(pairs([SPREAD[1]], move), { normal, hasFreeScale: false }, turn).flat()).toEqual(
        near(move.flat(), 6),
      );
  });

  it('leave an error that is stated in millimetres', () => {
    const corners = [
      [10, 0, 0],
      [0, 10, 0],
      [-10, 0, 0],
      [0, -10, 0],
    ];
    const markers = corners.map((anatomy) => ({ anatomy, tracer: times(anatomy, 1.05).with(2, 3) }));
    const placement = placementOf(laid(tracer), laid(ct));
    const overlay = { ...newOverlay('anatomy'), markers, correction: fitMarkers(markers, placement) };
    expect(markerErrors(overlay, placement)).toEqual(near([0.5, 0.5, 0.5, 0.5], 9));
    expect(alignmentText(overlay, placement)).toBe(
      'Aligned by the positions in the two files, then moved by 3.00 mm. 4 pairs of markers, with a remaining error of 0.50 mm (root mean square).',
    );
  });
});

describe('a photograph', () => {
  /** Red in its top left quarter, and otherwise black. */
  const pixels = {
    width: 32,
    height: 16,
    data: new Uint8Array(4 * 32 * 16).map((_, i) =>
      i % 4 === 3 || (i % 4 === 0 && i < 1024 && i % 128 < 64) ? 255 : 0,
    ),
  };
  const exif = (orientation) =>
    Uint8Array.of(0, 0x4d, 0x4d, 0, 42, 0, 0, 0, 8, 0, 1, 1, 0x12, 0, 3, 0, 0, 0, 1, 0, orientation, 0, 0);

  it('is read as its brightness, but only as anatomy', async () => {
    for (const bytes of [encode(pixels), jpeg.encode(pixels, 100).data]) {
      await expect(readBytes(bytes)).rejects.toThrow(/colour|JPEG/);
      const { frames, details } = await readBytes(bytes, { asAnatomy: true });
      expect(Math.abs(frames[0].data[0] - 0.299 * 255)).toBeLessThan(1);
      expect(details.isAnatomy).toBe(true);
    }
  });

  it.each([
    [1, 'top left'],
    [2, 'top right'],
    [3, 'bottom right'],
    [4, 'bottom left'],
    [5, 'top left'],
    [6, 'top right'],
    [7, 'bottom right'],
    [8, 'bottom left'],
  ])('is turned as its EXIF orientation %i says', async (orientation, corner) => {
    const [image] = (
      await readBytes(jpeg.encode({ ...pixels, exifBuffer: exif(orientation) }, 100).data, { asAnatomy: true })
    ).frames;
    const [down, across] = brightSpot(image, [2, 2]);
    expect(image.shape).toEqual(orientation < 5 ? [16, 32] : [32, 16]);
    expect(`${down < 0.5 ? 'top' : 'bottom'} ${across < 0.5 ? 'left' : 'right'}`).toBe(corner);
  });
});
