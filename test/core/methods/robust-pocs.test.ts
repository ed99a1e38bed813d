import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { dipOf, evennessOf, readTubes } from '../../../bench/quality-measured.ts';
import { withSmoothNoise } from '../../../bench/quality-scanners.ts';
import { blurWith, labCases } from '../../../bench/quality-scans.ts';
import { portableEngine } from '../../../src/core/engine/portable/engine.ts';
import { createImage, pixelCount, statisticsOf, withData } from '../../../src/core/image/image.ts';
import { psnrDb } from '../../../src/core/image/psnr.ts';
import { scaleBy, sumOfPositive } from '../../../src/core/image/scale.ts';
import { METHODS } from '../../../src/core/methods/table.ts';
import { momentsOf } from '../../../src/core/numerics/moments.ts';
import { gaussianSmooth } from '../../../src/core/numerics/smoothing.ts';
import { halfMaximumRegion } from '../../../src/core/numerics/watershed.ts';
import { loadEngine } from '../../../src/workers/engine.ts';
import { hasSharedData, sharedPath } from '../../support/shared-data.ts';
import { randomValues, relativeError, simdEngine } from '../engine/engines.ts';
import { COLLINEAR, draw, scanOf, VESSEL, vial, VIALS } from './auto/scenes.ts';
import { centreOf, run } from './scenes.ts';

const robust = (scan, context) => run(scan, 'pocs', METHODS.pocs.presets.Robust, context).image;
const truth = draw([VESSEL, vial([-5, 8], 0.6)]);
const scan = scanOf(truth);

test('comes closer to the truth than the paper’s POCS, in a plane and in a volume', () => {
  const volume = draw([vial([-2, -2, -3]), vial([2, 2, 3], 0.6)], [24, 26, 30]);
  const blurred = scanOf(volume, { family: 'collinear', driveAxis: 2, scalePx: [0.6, 0.5, 1] });
  for (const [input, expected] of [
    [scan, truth],
    [blurred, volume],
  ]) {
    expect(psnrDb(robust(input), expected)).toBeGreaterThan(psnrDb(run(input, 'pocs').image, expected) + 1.5);
  }
});

test('is non-negative, keeps the signal’s total, and scales with the scan', () => {
  const { data } = robust(scan);
  expect(statisticsOf(data).min).toBe(0);
  expect(statisticsOf(data).sum / sumOfPositive(scan.data)).toBeCloseTo(1, 4);
  expect(relativeError(robust(withData(scan, scaleBy(scan.data.slice(), 5e9))).data, scaleBy(data, 5e9))).toBeLessThan(
    1e-3,
  );
});

test.each([[[40, 50]], [[41, 51]], [[31, 30, 33]]])(
  'does not shift a source on %j, and both engines agree',
  (shape) => {
    const source = draw(
      [
        vial(
          shape.map((_, axis) => axis - 1),
          1,
          2,
        ),
      ],
      shape,
    );
    const blurred = blurWith(simdEngine, source, {
      ...COLLINEAR,
      driveAxis: shape.length - 1,
      scalePx: shape.map(() => 0.7),
    });
    const result = robust(blurred);
    centreOf(result).forEach((place, axis) => expect(Math.abs(place - centreOf(source)[axis])).toBeLessThan(0.15));
    expect(relativeError(robust(blurred, { engine: portableEngine }).data, result.data)).toBeLessThan(5e-3);
  },
);

test('the thread count does not change a bit', async () => {
  const large = scanOf(draw(VIALS, [150, 300]));
  expect(robust(large, { engine: await loadEngine({ threads: 3 }) }).data).toEqual(robust(large).data);
});

test('a round source under smooth noise stays round', () => {
  const blurred = blurWith(simdEngine, draw([vial([-2, 1])], [120, 80]), {
    family: 'isotropic',
    driveAxis: 1,
    scalePx: [3, 3],
  });
  const { data, shape } = robust(withSmoothNoise(blurred, 0.004, 4, 1));
  const [[rows, slant], [, columns]] = momentsOf(
    halfMaximumRegion(data, shape, data.indexOf(statisticsOf(data).max)),
    shape,
  ).covariance;
  expect(Math.sqrt(rows / columns)).toBeCloseTo(1, 0.5);
  expect(Math.abs(slant) / rows).toBeLessThan(0.1);
});

test('any small image gives a finite result', () => {
  const shapes = fc.array(fc.constantFrom(1, 2, 3, 5, 17), { minLength: 2, maxLength: 3 });
  fc.assert(
    fc.property(shapes, fc.nat(), (shape, seed) => {
      const data = randomValues(pixelCount(shape), seed);
      data[0] = 1;
      const result = robust({ ...createImage(data, shape), driveAxis: seed % shape.length });
      expect(statisticsOf(result.data).sum / sumOfPositive(data)).toBeCloseTo(1, 3);
    }),
    { seed: 1, numRuns: 60 },
  );
});

describe.skipIf(!hasSharedData)('on the reference files', () => {
  test('parts the measured tubes, and keeps them even', async () => {
    for (const result of (await readTubes(sharedPath('measured', 'tubes'))).map((tube) => robust(tube))) {
      expect(dipOf(result)).toBeGreaterThan(0.6);
      expect(evennessOf(result)).toBeGreaterThan(0.5);
    }
  });

  test('leaves no ghost beside the lab’s vials', async () => {
    for (const { scan: vials, truth: real } of (await labCases(sharedPath('lab'))).filter(({ name }) =>
      name.startsWith('vials'),
    )) {
      const near = gaussianSmooth(real, [5, 5]);
      const { data } = robust(vials);
      expect(statisticsOf(data.filter((_, i) => near[i] < 1e-3)).max / statisticsOf(data).max).toBeLessThan(0.08);
    }
  });
});
