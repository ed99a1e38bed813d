import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { writeBlob } from '../support/blob.ts';
import { CLI_BUILT, runBuilt, scratchFolder } from '../support/cli.ts';

const AS_TERMINAL = 'process.stderr.isTTY = true;';
const INTERRUPT = "process.kill(process.pid, 'SIGINT');";
const isWindows = process.platform === 'win32';

const FLAGS = {
  quantify: (folder) => ['--standard', '9,17=5', '--sample', '9,17', '--csv', join(folder, 'iron.csv')],
  analyze: (folder) => ['--spacing', '0.5,0.5', '--report', join(folder, 'report.pdf')],
};

/** Runs a command after a script, and gives the files that it leaves. */
function runAfter(script, command = 'quantify', ...more) {
  const preload = join(scratchFolder(), 'preload.cjs');
  writeFileSync(preload, script);
  const folder = scratchFolder();
  const args = ['-r', preload, CLI_BUILT, command, writeBlob(scratchFolder(), 1), ...FLAGS[command](folder), ...more];
  return { ...spawnSync(process.execPath, args, { encoding: 'utf8' }), files: readdirSync(folder) };
}

it.each(Object.keys(FLAGS))(
  '%s shows a rising share on a terminal, clears it before each note, and shows none in a log',
  (command) => {
    const { status, stderr } = runAfter(AS_TERMINAL, command);
    const shares = [...stderr.matchAll(/\[K(\d+) % /g)].map(([, share]) => Number(share));
    expect([status, shares.length > 10]).toEqual([0, true]);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    const texts = stderr.split('\x1b[K');
    expect(texts.filter((text) => /^\d+ % /.test(text) && !/^[^\r\n]*\r$/.test(text))).toEqual([]);
    expect(texts.at(-1)).toMatch(/^\r/);
    expect(runAfter('', command).stderr).not.toMatch(/\[K|\r/);
  },
);

it.skipIf(isWindows)('Ctrl+C stops quantify in its work, and in a write leaves no partial file', () => {
  const atWork = runAfter(
    `${AS_TERMINAL} process.stderr.write = (text) => { if (/[6-9]\\d % /.test(text)) ${INTERRUPT} };`,
  );
  expect([atWork.signal, atWork.files]).toEqual(['SIGINT', []]);
  const inWrite = runAfter(`require('node:fs').fsyncSync = () => { ${INTERRUPT} };`);
  expect([inWrite.signal, inWrite.files, inWrite.stdout]).toEqual(['SIGINT', ['iron.csv'], '']);
});

it('simulate refuses a truth that its format cannot hold before it writes anything', () => {
  const folder = scratchFolder();
  const outputs = ['-o', join(folder, 'scan.npy'), '--truth', join(folder, 'truth.nii')];
  const { status, stderr } = runBuilt('simulate', '--data', 'blurred', '--lines', 1, '--pixel', 0.001, ...outputs);
  expect([status, stderr, readdirSync(folder)]).toEqual([1, expect.stringContaining('at most 32767'), []]);
});

it('analyze refuses a figure that is too large before any method has run', () => {
  const figure = ['--figure', join(scratchFolder(), 'figure.png'), '--figure-dpi', '1200', '--figure-width', '300'];
  const { status, stderr, files } = runAfter(AS_TERMINAL, 'analyze', ...figure, '--figure-columns', '1');
  expect([status, files]).toEqual([1, []]);
  expect(stderr).toMatch(/figure\.png: .*over the limit/);
  expect(stderr).not.toMatch(/\d % |Wiener/);
});
