import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { psnrDb } from '../../src/core/image/psnr.ts';
import { settledAfter } from '../../src/core/reproduce/experiments.ts';
import { errorOf, mdfBytes, pointScan, readBytes } from '../core/scanner/point-scan.ts';
import { edited, withFields, withFrames } from '../core/scanner/raw-edits.ts';
import { runBuilt, scratchFolder } from '../support/cli.ts';

const framesIn = async (path) => (await readBytes(readFileSync(path))).frames;

function scratchFiles(...names) {
  const folder = scratchFolder();
  return names.map((name) => join(folder, name));
}

test('simulate writes the image, the truth and a raw file that reconstruct turns into that image', async () => {
  const [out, truth, raw, again] = scratchFiles('out.mdf', 'truth.npy', 'raw.mdf', 'again.nii');
  const flags = '--phantom vials --snr 40 --relaxation 1.5 --seed 3 --json'.split(' ');
  const made = runBuilt('simulate', ...flags, '-o', out, '--truth', truth, '--raw', raw).json();
  expect(made).toMatchObject({
    shape: [9, 1101],
    settings: { data: 'relaxed', relaxationUs: 1.5, snrDb: 40, seed: 3 },
  });
  const [image] = await framesIn(out);
  const [phantom] = await framesIn(truth);
  expect(psnrDb(image, phantom)).toBeCloseTo(made.psnrDb, 5);

  const { settings } = runBuilt('reconstruct', raw, '-o', again, '--relaxation', 1.5, '--json').json();
  expect(settings).toMatchObject({ relaxationUs: 1.5, pixelMm: 0.1 });
  expect(psnrDb((await framesIn(again))[0], image)).toBeGreaterThan(100);
});

test('simulate scans an image file, on the scanner that its flags describe', () => {
  const [phantom, out] = scratchFiles('phantom.csv', 'out.npy');
  writeFileSync(phantom, '0,0,0\n0,1,0\n0,0,0\n');
  const flags = '--spacing 1,1 --gradient -4,2 --fov 4,20 --lines 5 --pixel 0.5 --diameter 20 --data blurred --json';
  const { shape, settings } = runBuilt('simulate', '--phantom', phantom, ...flags.split(' '), '-o', out).json();
  expect(shape).toEqual([5, 41]);
  expect(settings).toMatchObject({ phantom: 'image', gradientXTPerM: 4, gradientZTPerM: 2, diameterNm: 20 });
});

test.each([
  ['--overlap 0', 1, /^zerophase: Patch overlap: .*\n$/],
  ['--sampling-rate 0.2', 1, /^zerophase: Sampling rate: .*\n$/],
  ['--raw raw.npy', 1, /raw.npy: a raw scan is written as MDF/],
  ['--snr loud', 2, /--snr/],
  ['--phantom artery', 2, /vein, vertical-stenosis/],
  ['--data blurred --raw raw.mdf', 2, /no signal/],
  ['--data blurred --relaxation 1', 2, /--relaxation/],
])('simulate %s fails and writes nothing', (flags, status, message) => {
  const [out] = scratchFiles('out.npy');
  expect(runBuilt('simulate', ...flags.split(' '), '-o', out)).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(out)).toBe(false);
});

test('reconstruct takes the signal of a file that also holds an image, and refuses a bare image', async () => {
  const [raw, out, never] = scratchFiles('raw.mdf', 'out.mdf', 'never.npy');
  const image = withFields({ 'reconstruction/data': [[[1], [2], [3], [4]]], 'reconstruction/size': [2, 2, 1] });
  writeFileSync(raw, await mdfBytes(edited(pointScan(), withFrames([1, null, 2]), image)));
  expect(runBuilt('reconstruct', raw, '-o', out, '--pixel', 0.5).status).toBe(0);
  const frames = await framesIn(out);
  expect(frames.map(({ shape }) => shape)).toEqual([
    [3, 121],
    [3, 121],
  ]);
  expect(errorOf(frames[1])).toBeLessThan(2e-3);
  expect(runBuilt('reconstruct', out, '-o', never)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/out.mdf: it holds an image, not a raw MDF signal/),
  });
});

test('a method has settled from the iteration after which it stays near its end', () => {
  expect(settledAfter([10, 20, 18, 19.9, 20.1, 20])).toBe(4);
  expect(settledAfter([20])).toBe(1);
  expect(settledAfter([])).toBeNull();
});

test("reproduce prints the paper's figures beside ours, and writes the plots", { timeout: 300_000 }, () => {
  const [folder] = scratchFiles('plots');
  const { status, stdout } = runBuilt('reproduce', '-o', folder);
  expect(status).toBe(0);
  expect(readdirSync(folder).filter((name) => name.endsWith('.svg'))).toHaveLength(8);
  const { vein, stenoses, vials } = JSON.parse(readFileSync(join(folder, 'results.json'), 'utf8'));
  const find = ({ ours }, series, settings = 'default') =>
    ours.find((run) => run.series === series && run.settings === settings);

  const pocs = find(vein, 'pocs');
  expect(stdout).toMatch(new RegExp(`POCS, defaults +\\| +${pocs.psnrDb.toFixed(2)} \\| 32.26`));
  expect(pocs.psnrDbByIteration).toHaveLength(100);
  expect(pocs.psnrDbByIteration[99]).toBeCloseTo(pocs.psnrDb, 3);
  expect(pocs.psnrDb).toBeGreaterThan(find(vein, 'reconstruction', 'none').psnrDb + 8);
  for (const stenosis of stenoses) {
    const { psnrDb: byNoise } = find(stenosis, 'pocs', 'strong');
    expect(byNoise).toHaveLength(9);
    expect(byNoise[0]).toBeGreaterThan(byNoise[8] + 3);
  }
  find(vials, 'reconstruction', 'none').fwhmMm.forEach((width, vial) => {
    expect(Math.abs(width / vials.paper.reconstruction[vial] - 1)).toBeLessThan(0.08);
    expect(find(vials, 'pocs').fwhmMm[vial]).toBeLessThan(width / 2);
  });
});
