import { mean } from 'd3-array';
import { expect, it } from 'vitest';
import { checkFitsEngine } from '../../../src/core/methods/memory.ts';
import { drawNoise } from '../../../src/core/noise/draw.ts';
import { correlationAt } from '../../../src/core/noise/model.ts';
import { imageOf } from '../measure/scenes.ts';
import { statedAndObserved } from './repeats.ts';

it.each([
  ['wiener', 0],
  ['wiener', 2],
  ['lucy-richardson', 0],
  ['lucy-richardson', 2],
])('the ± of %s with noise blurred by %s px is the spread of repeated scans', (method, blur) => {
  const { stated, observed } = statedAndObserved({ method, parameters: {} }, blur, {
    repeats: 40,
    stating: 4,
    firstSeed: 1,
  });
  expect(Math.abs(Math.log(stated / observed))).toBeLessThan(Math.log(1.5));
});

it('Auto’s ± is the spread of repeated scans under strong, smooth noise', () => {
  const options = { repeats: 24, stating: 2, firstSeed: 1, share: 0.02 };
  const { stated, observed } = statedAndObserved({ method: 'auto', parameters: {} }, 1, options);
  expect(Math.abs(Math.log(stated / observed))).toBeLessThan(Math.log(1.5));
});

it('drawn noise has its model’s size and correlation, and a seed repeats it', () => {
  const model = { sd: 2, whiteSd: 0, correlationPx: [1.5, 3], streakSd: [0, 0], drift: { axis: null, knee: 4 } };
  const noise = drawNoise(model, [200, 200], 1);
  const covariance = (lag) => mean(noise.subarray(lag), (value, i) => value * noise[i]);
  expect(covariance(0) / 4).toBeCloseTo(1, 0.7);
  expect(covariance(4) / covariance(0)).toBeCloseTo(correlationAt(4, 3), 1);
  expect(covariance(2 * 200) / covariance(0)).toBeCloseTo(correlationAt(2, 1.5), 1);
  expect(drawNoise(model, [200, 200], 1)).toEqual(noise);
  expect(drawNoise(model, [200, 200], 2)).not.toEqual(noise);
});

it('a slice-by-slice run is sized by the slice that holds the drive axis', () => {
  const request = { method: 'pocs', parameters: {}, sliceBySlice: true };
  const volume = { ...imageOf([1, 1, 1], () => 0), shape: [20000, 4, 20000] };
  expect(() => checkFitsEngine({ ...volume, driveAxis: 2 }, request)).not.toThrow();
  expect(() => checkFitsEngine({ ...volume, driveAxis: 0 }, request)).toThrow(/20000 × 20000/);
});
