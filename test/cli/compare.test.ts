import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { writeScan } from '../../src/formats/write.ts';
import { spots, withNoise } from '../core/measure/scenes.ts';
import { runBuilt, scratchFolder } from '../support/cli.ts';

const SHAPE = [40, 72];
const pair = (fwhm, heights = [1, 0.8]) =>
  spots(
    SHAPE,
    heights.map((height, nth) => ({ at: [20, 20 + 32 * nth], fwhm, height })),
  );

/** Writes each image as a NumPy file, and gives the paths by the same names. */
async function written(images) {
  const folder = scratchFolder();
  const paths = Object.fromEntries(Object.keys(images).map((name) => [name, join(folder, `${name}.npy`)]));
  for (const [name, image] of Object.entries(images))
    writeFileSync(paths[name], await writeScan({ frames: [image], details: {}, notices: [] }, 'npy'));
  return paths;
}

it('scores every image against the truth, and warns of a result that has lost a source', async () => {
  const files = await written({
    scan: withNoise(pair(10), 0.003, 1),
    truth: pair(4),
    good: pair(4.4),
    lossy: pair(4, [1]),
  });
  const results = ['good', 'lossy'].flatMap((name) => ['--result', `${name}=${files[name]}`]);
  const { images } = runBuilt('compare', files.scan, '--truth', files.truth, ...results, '--fit-psf', '--json').json();
  const named = Object.fromEntries(images.map((image) => [image.name, image]));
  expect(Object.keys(named)).toEqual(['reconstruction', 'wiener', 'lucy-richardson', 'pocs', 'auto', 'good', 'lossy']);

  // The difference is the lost source, and the square of a Gaussian sums to π σ².
  const lostSquares = 0.8 ** 2 * Math.PI * (4 ** 2 / (8 * Math.LN2));
  expect(named.lossy.psnrDb).toBeCloseTo(-10 * Math.log10(lostSquares / (40 * 72)), 3);
  expect(named.lossy.nrmse).toBeCloseTo(0.8 / Math.hypot(1, 0.8), 4);
  expect(named.lossy.trust.warnings.map(({ kind }) => kind)).toContain('lost');
  expect(named.good.trust.warnings).toEqual([]);
  expect(named.good.ssim).toBeGreaterThan(named.reconstruction.ssim);
  expect(named.reconstruction.trust).toBeNull();
});

it('checks a result that has no truth, and prints a table', async () => {
  const files = await written({ scan: withNoise(pair(10), 0.003, 1), lossy: pair(4, [1]) });
  const { stdout, status } = runBuilt('compare', files.scan, '--result', `Mine=${files.lossy}`);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/Mine +Tracer lost/)]);
  expect(stdout).not.toContain('PSNR');
});

it('refuses what cannot be compared, with one message that names the file', async () => {
  const files = await written({ scan: pair(10), small: spots([8, 9], [{ at: [4, 4], fwhm: 2 }]), empty: pair(4, [0]) });
  for (const [flags, status, message] of [
    [[], 2, /give a --truth FILE/],
    [['--result', files.small], 2, /Give a name and a file/],
    [['--result', `pocs=${files.scan}`], 2, /Another image has that name/],
    [['--result', `mine=${files.small}`], 1, /^zerophase: .*small\.npy: .*8 × 9 pixels.*40 × 72.*convert --like/m],
    [['--truth', files.empty], 1, /^zerophase: .*empty\.npy: every pixel is zero/m],
    [['--truth', `${files.scan}.gone`], 1, /^zerophase: .*\.gone: /m],
  ]) {
    expect(runBuilt('compare', files.scan, ...flags)).toMatchObject({
      status,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  }
});
