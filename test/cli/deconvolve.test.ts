import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { withData } from '../../src/core/image/image.ts';
import { readScan } from '../../src/formats/read.ts';
import { writeScan } from '../../src/formats/write.ts';
import { relativeError } from '../core/engine/engines.ts';
import { gaussian, imageOf, readImage, run } from '../core/methods/scenes.ts';
import { writeBlob } from '../support/blob.ts';
import { runBuilt, scratchFolder } from '../support/cli.ts';
import { fixturePath, hasSharedData, sharedPath } from '../support/shared-data.ts';

const deconvolve = (...args) => runBuilt('deconvolve', ...args);
const errorsOf = ({ stderr }) => stderr.split('\n').filter((line) => line.startsWith('zerophase: '));

async function save(path, frames) {
  writeFileSync(path, await writeScan({ frames, details: {}, notices: [] }, path.endsWith('.npy') ? 'npy' : 'nifti'));
  return path;
}

test.each([
  ['wiener', 'image', '--method wiener --nsr 0.001 --edges periodic'],
  ['lucy-richardson-30', 'compact', '--method lucy-richardson --iterations 30 --no-acceleration --edges periodic'],
])('matches the reference %s', async (expected, input, flags) => {
  const reference = (name) => fixturePath('reference', `${name}.npy`);
  const out = join(scratchFolder(), 'out.npy');
  const result = deconvolve(reference(input), '-o', out, '--psf', reference('psf'), '--no-trust', ...flags.split(' '));
  expect(result.status).toBe(0);
  expect(relativeError((await readImage(out)).data, (await readImage(reference(expected))).data)).toBeLessThan(1e-4);
});

test('lays flags over a preset, takes a support, names unused flags and checks the result', async () => {
  const folder = scratchFolder();
  const path = writeBlob(folder, 1);
  const out = join(folder, 'out.npy');
  const mask = imageOf([24, 40], ([, column]) => Number(column < 25));
  const flags = ['--preset', 'strong', '--iterations', 7, '--nsr', 1, '--json'];
  const result = deconvolve(path, '-o', out, '--support', await save(join(folder, 'mask.npy'), [mask]), ...flags);
  const [report] = result.json();
  expect(report.parameters).toMatchObject({ iterations: 7, l1Ratio: 0.8 });
  expect(report.frames[0].trust.residualOverNoise).toBeGreaterThan(0);
  expect(result.stderr).toMatch(/pocs does not use --nsr/);
  const expected = run(await readImage(path), 'pocs', report.parameters, { support: Uint8Array.from(mask.data) });
  expect((await readImage(out)).data).toEqual(expected.image.data);
});

test.skipIf(!hasSharedData)('warns when a small ℓ1 ratio breaks the measured ring, and still writes it', () => {
  const out = join(scratchFolder(), 'ring.npy');
  const result = deconvolve(sharedPath('measured', 'data_1.mat'), '-o', out, '--l1-ratio', 0.6);
  expect(result).toMatchObject({ status: 0, stderr: expect.stringMatching(/data_1\.mat: warning: .*invented/) });
  expect(existsSync(out)).toBe(true);
});

test('a batch goes on past a bad file, and gives each file its lone result', async () => {
  const folder = scratchFolder();
  const paths = [writeBlob(folder, 1), join(folder, 'empty.npy'), writeBlob(folder, 2, [9, 10, 11])];
  writeFileSync(paths[1], '');
  const result = deconvolve(...paths, '-o', join(folder, 'new/results'), '--threads', 2, '--no-trust');
  expect(result.status).toBe(1);
  expect(errorsOf(result)).toEqual([expect.stringMatching(/empty\.npy: the file is empty/)]);
  expect(readdirSync(join(folder, 'new/results'))).toEqual(['blob-1.npy', 'blob-2.npy']);
  for (const name of ['blob-1.npy', 'blob-2.npy']) {
    const expected = run(await readImage(join(folder, name)), 'pocs').image.data;
    expect((await readImage(join(folder, 'new/results', name))).data).toEqual(expected);
  }
});

test('runs every frame of a series with the given gradients, and keeps an empty one', async () => {
  const folder = scratchFolder();
  const bright = gaussian([6, 12, 14], [3, 6, 7], 2, { spacingMm: [1, 0.5, 0.25] });
  const frames = [withData(bright, new Float32Array(bright.data.length)), bright];
  const out = join(folder, 'out.nii');
  const flags = '--method wiener --slice-by-slice --gradient -4,2 --threads 1 --no-trust'.split(' ');
  const { stderr } = deconvolve(await save(join(folder, 'series.nii'), frames), '-o', out, ...flags);
  expect(stderr).toMatch(/frame 0: note: There is no positive pixel/);
  expect(stderr).toMatch(/25 nm particles \(assumed\), gradients 4 × 2 T\/m\./);
  const written = (await readScan([{ name: out, bytes: new Uint8Array(readFileSync(out)) }])).frames;
  const psf = { kind: 'scanner', gradientTPerM: [4, 2], diameterNm: null };
  expect(written[0].data).toEqual(frames[0].data);
  expect(written[1].data).toEqual(run(bright, 'wiener', {}, { psf, sliceBySlice: true }).image.data);
});

describe('refuses, in one line and with nothing written,', () => {
  test.each([
    ['--l1-ratio 2', 1, /blob-1\.npy: ℓ1 ratio must be a number from 0.01 to 1, not 2/],
    ['--method wiener --diameter 500', 1, /between 5 and 100 nm/],
    ['--method wiener', 1, /blob-1\.npy: .* no spacing/],
    ['--iterations many', 2, /Give a number/],
    ['--method magic', 2, /Allowed choices/],
  ])('%s', (flags, status, message) => {
    const folder = scratchFolder();
    const result = deconvolve(writeBlob(folder, 1), '-o', join(folder, 'out.npy'), ...flags.split(' '));
    expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect(result.stderr.trim().split('\n')).toHaveLength(1);
    expect(existsSync(join(folder, 'out.npy'))).toBe(false);
  });

  test('to replace an input, or to give two results one name', () => {
    const folder = scratchFolder();
    const path = writeBlob(folder, 1);
    const before = readFileSync(path);
    mkdirSync(join(folder, 'other'));
    copyFileSync(path, join(folder, 'other/blob-1.npy'));
    expect(errorsOf(deconvolve(path, '-o', folder))).toEqual([expect.stringMatching(/would replace an input/)]);
    const clash = deconvolve(path, join(folder, 'other/blob-1.npy'), '-o', join(folder, 'results'));
    expect(errorsOf(clash)).toEqual([expect.stringMatching(/would share this name/)]);
    expect(readFileSync(path)).toEqual(before);
    expect(existsSync(join(folder, 'results'))).toBe(false);
  });
});

test('--help leaves out the settings of POCS that gain nothing, and they still work', () => {
  const { stdout } = runBuilt('deconvolve', '--help');
  expect(stdout).toContain('--adaptive-bound');
  expect(stdout).not.toMatch(/--wavelet|--l1-projection/);
  const folder = scratchFolder();
  const flags = ['--method', 'pocs', '--iterations', 2, '--wavelet', 0.1, '--l1-projection', 'exact', '--json'];
  const [{ parameters }] = runBuilt('deconvolve', writeBlob(folder, 1), '-o', join(folder, 'out.npy'), ...flags).json();
  expect(parameters).toMatchObject({ wavelet: 0.1, l1Projection: 'exact' });
});
