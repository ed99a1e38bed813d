import { expect, it } from 'vitest';
import { scoresOf } from '../../../src/core/image/scores.ts';
import { imageOf } from '../measure/scenes.ts';

const wave = (shape, phase) =>
  imageOf(
    shape,
    (...place) =>
      2 +
      Math.sin(place.reduce((sum, index, axis) => sum + (0.4 + 0.3 * axis) * index, phase)) +
      0.1 * phase * place[0],
  );

// The values are scikit-image 0.19's, with its defaults, a data range of one, and both images scaled to a peak of one.
it.each([
  [
    [12, 17],
    [17.9015638, 0.8550956, 0.1812042],
  ],
  [
    [9, 10, 11],
    [18.3208323, 0.8641526, 0.1717508],
  ],
])('the scores of %j pixels are those of scikit-image', (shape, [psnrDb, ssim, nrmse]) => {
  const near = (value) => expect.closeTo(value, 5);
  expect(scoresOf(wave(shape, 0.5), wave(shape, 0))).toEqual({
    psnrDb: near(psnrDb),
    ssim: near(ssim),
    nrmse: near(nrmse),
  });
});

it('an image that is narrower than the window has no SSIM', () => {
  expect(scoresOf(wave([6, 20], 0.5), wave([6, 20], 0)).ssim).toBeNull();
});
