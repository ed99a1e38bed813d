import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { vialsListed } from '../../../bench/quality-commercial.ts';
import { noBlurOf } from '../../../src/core/analysis/blur.ts';
import { statisticsOf, withData } from '../../../src/core/image/image.ts';
import { isLeftOut, LEFT_OUT } from '../../../src/core/image/left-out.ts';
import { whyNoVials } from '../../../src/core/measure/vials/find-vials.ts';
import { deconvolve } from '../../../src/core/methods/deconvolve.ts';
import { driftFilter } from '../../../src/core/noise/drift.ts';
import { estimateNoise } from '../../../src/core/noise/estimate.ts';
import { dot } from '../../../src/core/numerics/linear.ts';
import { markUndeclaredPadding } from '../../../src/formats/scan/padding.ts';
import { contextWith } from '../methods/auto/scenes.ts';
import { readFixture } from '../methods/scenes.ts';
import { imageOf, mapped, measurementsOf, regionOf, spots, withNoise } from './scenes.ts';

const ratioOff = (a, b) => Math.max(a / b, b / a);
const zeros = (shape) => spots(shape, []);
const clipped = (image, level = 0) => mapped(image, (value) => Math.max(value - level, 0));

describe('a round field with undeclared padding', () => {
  test.each([
    ['empty.dcm', 0.006, 0],
    ['one-source.dcm', 0.002, 1],
  ])('%s has its noise and its vials', async (name, noiseSd, vials) => {
    const scan = await readFixture('faults', 'round', name);
    expect(isLeftOut(scan.data[0])).toBe(true);
    expect(ratioOff(estimateNoise(scan).sd, noiseSd)).toBeLessThan(2);
    expect(vialsListed(scan)).toBe(vials);
    expect(noBlurOf(scan, {})).toBe(vials === 0 ? 'empty' : undefined);
  });

  test.each([
    ['wiener', {}],
    ['lucy-richardson', { iterations: 10 }],
    ['pocs', { iterations: 10 }],
    ['pocs', { variant: 'robust', l1Ratio: 0.7, iterations: 10 }],
    ['auto', {}],
  ])('%s %j puts nothing in the padding, and keeps the source in its place', async (method, parameters) => {
    const scan = await readFixture('faults', 'round', 'one-source.dcm');
    const psf = { kind: 'fitted', model: { family: 'gaussian', driveAxis: 1, scalePx: [12, 12] } };
    const { data } = deconvolve(scan, { method, parameters }, { ...contextWith(), psf }).image;
    expect(data.every((value, i) => !isLeftOut(scan.data[i]) || isLeftOut(value))).toBe(true);
    const peak = data.indexOf(statisticsOf(data).max);
    expect(Math.hypot(Math.floor(peak / 240) - 150, (peak % 240) - 84)).toBeLessThan(16);
  });
});

describe('undeclared padding', () => {
  const noise = withNoise(zeros([60, 60]), 1, 1, 2);
  const padded = (value, isInside) => mapped(noise, (own, i) => (isInside(Math.floor(i / 60), i % 60) ? own : value));
  const inDisc = (row, column) => Math.hypot(row - 29.5, column - 29.5) < 28;
  const isPadded = (image) => markUndeclaredPadding([withData(image, image.data.slice())], []);

  test.each([
    ['zero around a disc', padded(0, inDisc)],
    ['a high value around a disc', padded(1000, inDisc)],
    ['bars at the sides', padded(-9, (_, column) => column > 7 && column < 52)],
    ['bars above and below', padded(0, (row) => row > 7 && row < 52)],
  ])('is found as %s', (_, image) => expect(isPadded(image)).toBe(true));

  test.each([
    ['the zeroed ends of lines', padded(0, (_, column) => column > 0 && column < 59)],
    ['clipped noise', clipped(noise)],
    ['a drawn disc', imageOf([60, 60], (row, column) => Number(inDisc(row, column)))],
    ['a spot that fades to zero', clipped(spots([60, 60], [{ at: [30, 30], fwhm: 30, height: 1 }]), 0.1)],
  ])('is not seen in %s', (_, image) => expect(isPadded(image)).toBe(false));
});

test('a region’s statistics leave padding out, and a region of padding alone says so', () => {
  const image = imageOf([4, 6], (row, column) => (column < 2 ? LEFT_OUT : 2 * (row % 2) + 1));
  const read = (to) => measurementsOf({ reconstruction: image }, [regionOf('', [0, 0], to)]).quantification.regions[0];
  expect(read([3, 5]).statistics).toMatchObject({
    count: 16,
    mean: 2,
    total: 32,
    sd: expect.closeTo(Math.sqrt(16 / 15), 9),
  });
  expect(read([3, 1])).toMatchObject({ signal: null, problem: expect.stringMatching(/padding/) });
});

test('the weighting under any mask is symmetric, and ignores what the mask leaves out', () => {
  const values = fc
    .array(fc.integer({ min: -9, max: 9 }), { minLength: 48, maxLength: 48 })
    .map((list) => Float32Array.from(list));
  fc.assert(
    fc.property(values, values, values, fc.constantFrom(0, 1), (mask, x, y, axis) => {
      const data = mask.map((value) => (value < -5 ? LEFT_OUT : 1));
      const weigh = driftFilter({ data, shape: [6, 8] }, { axis, knee: 2 });
      expect(dot(weigh(x), y)).toBeCloseTo(dot(x, weigh(y)), 2);
      expect(weigh(x.map((value, i) => (isLeftOut(data[i]) ? 99 : value)))).toEqual(weigh(x));
    }),
    { seed: 1, numRuns: 50 },
  );
});

describe('a scan that is clipped at zero', () => {
  test.each([
    [0, 0],
    [0, 1],
    [2, 0],
    [2, 1],
    [1, 1.5],
  ])('has its noise, smoothed by %d px and clipped %d SD above its mean', (blur, level) => {
    const scan = withNoise(spots([100, 100], [{ at: [40, 60], fwhm: 8, height: 1 }]), 0.01, 1, blur);
    expect(ratioOff(estimateNoise(clipped(scan, 0.01 * level)).sd, 0.01)).toBeLessThan(1.5);
    expect(vialsListed(clipped(scan, 0.01 * level))).toBe(1);
  });

  test('is not what a drawn phantom is taken for, whose flat discs have no noise', () => {
    const discs = [
      [80, 60, 4, 1],
      [92, 150, 8, 0.4],
      [68, 250, 16, 0.12],
    ];
    const phantom = zeros([161, 321]);
    for (const [row, column, radius, level] of discs) {
      phantom.data.forEach((_, pixel) => {
        const distance = Math.hypot(Math.floor(pixel / 321) - row, (pixel % 321) - column);
        phantom.data[pixel] += level * Math.min(1, Math.max(0, radius + 0.5 - distance));
      });
    }
    expect(estimateNoise(phantom).sd).toBeLessThan(1e-3);
  });

  test('has no vial in its noise', () => {
    for (const seed of [1, 2, 3, 4])
      expect(vialsListed(clipped(withNoise(zeros([48, 48]), 1, seed, seed % 2), 0.5))).toBe(0);
  });

  test('keeps a sharp vial at a tenth of the brightest, and needs no deblurring', () => {
    const dots = [1, 0.8, 0.1].map((height, nth) => ({ at: [20, 8 + 12 * nth], fwhm: 2.2, height }));
    const scan = clipped(withNoise(spots([40, 40], dots), 0.008, 1));
    expect([vialsListed(scan), noBlurOf(scan, {})]).toEqual([3, 'sharp']);
  });
});

test.each([
  ['bent', (along) => [30 + 20 * Math.cos(3.5 * along), 10 + 30 * Math.sin(3.5 * along) + 20 * along]],
  ['straight', (along) => [10 + 40 * along, 8 + 44 * along]],
])('a %s vessel with beads is no row of vials', (_, path) => {
  const beads = Array.from({ length: 80 }, (_, nth) => ({
    at: path(nth / 79),
    fwhm: 4,
    height: 1 + 0.16 * Math.sin(nth / 2),
  }));
  const scan = withNoise(spots([60, 60], beads), 0.01, 1);
  expect([vialsListed(scan), whyNoVials(scan)]).toEqual([0, expect.stringMatching(/vessel/)]);
});
