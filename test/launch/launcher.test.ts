import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { writeBlob } from '../support/blob.ts';
import { scratchFolder } from '../support/cli.ts';
import { ROOT } from '../support/window.ts';

const LAUNCHER = join(ROOT, 'bin/zerophase.js');
const { version, scripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const launch = (...args) => spawnSync(process.execPath, [LAUNCHER, ...args], { encoding: 'utf8' });

it('gives its version, and exit code 2 for bad usage', () => {
  expect(launch('--version')).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(launch('constructor')).toMatchObject({ status: 2, stderr: expect.stringContaining('unknown command') });
  expect(launch('serve', '--port', '65536').status).toBe(2);
});

it('the bundle finds its kernels and its fonts', () => {
  const folder = scratchFolder();
  const report = join(folder, 'out.pdf');
  const { status, stdout, stderr } = launch(
    'analyze',
    writeBlob(folder, 1),
    '--report',
    report,
    '--json',
    '--no-resampling',
  );
  expect(status, stderr).toBe(0);
  expect(stdout + stderr).not.toContain('fft.js');
  expect(readFileSync(report, 'latin1')).toMatch(/^%PDF-[^]*DejaVuSans/);
});

it('the bundle reads what it writes, in each format that takes a library', () => {
  const folder = scratchFolder();
  let path = writeBlob(folder, 1);
  for (const extension of ['mdf', 'tif', 'nii.gz', 'dcm']) {
    const next = join(folder, `out.${extension}`);
    const { status, stderr } = launch('convert', path, next, '--spacing', '0.5,0.25');
    expect(status, stderr).toBe(0);
    path = next;
  }
  expect(JSON.parse(launch('info', path, '--json').stdout)).toMatchObject({ shape: [24, 40], spacingMm: [0.5, 0.25] });
});

it('finishes an import quietly when nobody reads its output', async () => {
  const folder = scratchFolder();
  const db = ['--db', join(folder, 'studies.db')];
  const child = spawn(process.execPath, [
    LAUNCHER,
    'studies',
    'import',
    writeBlob(folder, 1),
    writeBlob(folder, 2),
    ...db,
  ]);
  child.stdout.destroy();
  expect(await Promise.all([text(child.stderr), once(child, 'exit')])).toEqual(['', [0, null]]);
  expect(JSON.parse(launch('studies', 'list', '--json', ...db).stdout)).toHaveLength(2);
});

it('no npm script needs a Unix shell', () => {
  for (const command of Object.values(scripts).flatMap((script) => script.split(' && '))) {
    expect(command).toMatch(/^(node|vitest|electron-forge|tsc|eslint|prettier|depcruise|knip)( [\w./-]+)*$/);
  }
});
