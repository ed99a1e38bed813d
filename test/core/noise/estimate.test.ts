import { describe, expect, test } from 'vitest';
import { commercialScanner } from '../../../bench/commercial-scanner.ts';
import { withSmoothNoise } from '../../../bench/quality-scanners.ts';
import { blurWith, labCases } from '../../../bench/quality-scans.ts';
import { createImage, pixelCount, statisticsOf, withData } from '../../../src/core/image/image.ts';
import { estimateNoise } from '../../../src/core/noise/estimate.ts';
import { equivalentWhiteSd } from '../../../src/core/noise/model.ts';
import { gaussianSmooth } from '../../../src/core/numerics/smoothing.ts';
import { hasSharedData, sharedPath } from '../../support/shared-data.ts';
import { withNoise } from '../measure/scenes.ts';
import { draw, engine, noisy, vial } from '../methods/auto/scenes.ts';
import { readFixture } from '../methods/scenes.ts';
const shape = [120, 200];
/** One plus white noise with an SD of 0.1. */
const white = noisy(createImage(new Float32Array(pixelCount(shape)).fill(1), shape), 20);
const ratioOff = (a, b) => Math.max(a / b, b / a);

test('finds white noise, and no streaks in it', () => {
  const { sd, correlationPx, drift } = estimateNoise(white);
  expect(sd).toBeCloseTo(0.1, 2);
  expect(Math.max(...correlationPx)).toBeLessThan(0.5);
  expect(drift.axis).toBeNull();
});

test.each([
  [0, 1.5],
  [1.5, 1.5],
  [4, 4],
])(
  'smoothing by %d × %d keeps the power at low frequencies and divides the variance by 2σ√π along each axis',
  (...lengths) => {
    const noise = estimateNoise(
      withData(
        white,
        gaussianSmooth(white, lengths).map((value) => value - 1),
      ),
    );
    const divisor = lengths.reduce((product, length) => product * (2 * length * Math.sqrt(Math.PI) || 1), 1);
    expect(ratioOff(noise.sd, 0.1 / Math.sqrt(divisor))).toBeLessThan(1.25);
    expect(ratioOff(equivalentWhiteSd(noise, shape), 0.1)).toBeLessThan(1.35);
    expect(ratioOff(noise.correlationPx[1], lengths[1])).toBeLessThan(1.3);
  },
);

test('smooth noise is told from a bright, smooth source', () => {
  const source = blurWith(engine, draw([vial([0, 0])], shape), { family: 'isotropic', driveAxis: 1, scalePx: [3, 3] });
  const { sd } = estimateNoise(withSmoothNoise(source, 0.004, 2, 1));
  expect(ratioOff(sd, 0.004 * statisticsOf(source.data).max)).toBeLessThan(1.5);
});

test.each([0, 1])('finds lines along axis %d from their offsets', (axis) => {
  const offsetOf = (i) => white.data[axis === 1 ? Math.floor(i / shape[1]) : i % shape[1]];
  const streaked = noisy(white, 20, 2).data.map((value, i) => value + offsetOf(i));
  expect(estimateNoise(withData(white, streaked)).drift.axis).toBe(axis);
});

describe.skipIf(!hasSharedData)('on the reference files', () => {
  test('is within 1.5 times on the lab scans', async () => {
    for (const { scan } of await labCases(sharedPath('lab'))) {
      expect(ratioOff(estimateNoise(scan).sd, 0.004 * statisticsOf(scan.data).max)).toBeLessThan(1.5);
    }
  });
});

test('is within 3 times on a heavily smoothed export', async () => {
  expect(ratioOff(estimateNoise(await readFixture('faults', 'smooth', 'smooth-source.dcm')).sd, 0.33)).toBeLessThan(3);
});

test.each([1, 1.5])(
  'smooth noise of 3 per cent is read on tails that never go negative, if it is blurred by %d px',
  (blur) => {
    const source = blurWith(engine, draw([vial([0, 0])], shape), {
      family: 'isotropic',
      driveAxis: 1,
      scalePx: [8, 8],
    });
    const scan = withSmoothNoise(source, 0.03, blur, 1);
    expect(ratioOff(estimateNoise(scan).sd, 0.03 * statisticsOf(source.data).max)).toBeLessThan(1.35);
  },
);

test.each([0.003, 0.03, 0.3])('the tails of bright sources are no smooth noise, above white noise of %d', (sd) => {
  const discs = [70, 190].map((column) => ({ at: [80, column], diameterMm: 3, ironUg: 30 }));
  const clean = commercialScanner(engine, [160, 280], { stepMm: 0.25, scalesMm: [1.2, 1.2], ripple: 0, noiseSd: 0 })(
    discs,
  );
  for (const seed of [1, 2, 3]) expect(ratioOff(estimateNoise(withNoise(clean, sd, seed)).sd, sd)).toBeLessThan(1.15);
});
