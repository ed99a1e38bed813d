import { expect, it } from 'vitest';
import { withData } from '../../../src/core/image/image.ts';
import { samplePsf } from '../../../src/core/psf/function.ts';
import { sampleMeasuredPsf } from '../../../src/core/psf/given/measured.ts';
import { mapped, spots, withNoise } from '../measure/scenes.ts';

const bell = (shape, at, fwhm = 6) => spots(shape, [{ at, fwhm, height: 1 }]);
const GRID = bell([41, 41], [20, 20]);
const sampled = (image) => sampleMeasuredPsf({ kind: 'measured', name: 'psf', image }, GRID, GRID.shape);
const rolled = (image) => mapped(image, (_, i) => image.data[((Math.floor(i / 32) + 16) % 32) * 32 + ((i + 16) % 32)]);

it.each([
  ['in its corner', rolled(bell([32, 32], [16, 16])), /corner/],
  ['of even size', bell([32, 32], [15.5, 15.5]), /15.5, 15.5/],
  ['of even size and in its corner', rolled(bell([32, 32], [15.5, 15.5])), /corner/],
  ['a third of a pixel off', bell([31, 31], [15.3, 14.7]), /15.3, 14.7/],
  ['on a background', mapped(bell([31, 31], [12, 17.4]), (value) => value + 0.05), /background of 4.8 %/],
  [
    'on a noisy, negative one',
    withNoise(
      mapped(bell([31, 31], [15, 15]), (value) => value - 0.1),
      0.002,
      1,
    ),
    /background/,
  ],
])('a PSF %s blurs as the clean one does', (_, image, notice) => {
  const { data, notices } = sampled(image);
  const clean = sampled(GRID).data;
  expect(notices.join(' ')).toMatch(notice);
  expect(Math.max(...data.map((value, i) => Math.abs(value - clean[i]))) / Math.max(...clean)).toBeLessThan(0.015);
});

it('keeps a PSF’s own tails, and finds a background under them', () => {
  const data = samplePsf({ family: 'collinear', driveAxis: 1, scalePx: [0.6, 1.2] }, GRID.shape);
  const tailed = withData(GRID, data);
  expect(sampled(tailed).notices).toEqual([]);
  const peak = Math.max(...data);
  const raised = sampled(mapped(tailed, (value) => value + 0.1 * peak));
  expect(Math.max(...raised.data) / peak).toBeCloseTo(1, 1);
});
