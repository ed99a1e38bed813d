import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { InputError } from '../../../src/core/errors.ts';
import { errorLogPath, logTrace, logUnexpected, readErrorLog } from '../../../src/main/store/error-log.ts';
import { JobPool } from '../../../src/workers/pool.ts';
import { runBuilt, scratchFolder } from '../../support/cli.ts';

beforeEach(() => {
  vi.stubEnv('ZEROPHASE_LOG', join(scratchFolder(), 'logs/errors.log'));
});

it("holds an unexpected error's stack and none of its words, and nothing of bad input", () => {
  logUnexpected('a job', new InputError('Jane Doe.dcm: this is not a scan.'));
  expect(existsSync(errorLogPath())).toBe(false);
  logUnexpected('a job', new TypeError('Jane Doe\n    at Jane Doe.dcm:1:1', { cause: new Error('Jane Doe') }));
  expect(readErrorLog()).toMatch(/TypeError in a job \(ZeroPhase \d.*\n {4}at .*error-log\.test\.ts:\d+/);
  expect(readErrorLog()).not.toContain('Jane');
});

it('holds the stack from inside a worker', async () => {
  const pool = new JobPool(1);
  onTestFinished(() => pool.close());
  await pool.runStep('check-trust', null).catch((error) => logUnexpected('a job', error));
  expect(readErrorLog()).toMatch(/caused by[^]*jobs.step\.ts:\d+/);
});

it('keeps the newest entries, in two files of bounded size', () => {
  for (let nth = 0; nth < 40; nth++) logTrace(`job ${nth}`, { kind: 'Error', frames: ['x'.repeat(50_000)] });
  expect(readdirSync(dirname(errorLogPath()))).toEqual(['errors.log', 'errors.log.1']);
  expect(statSync(`${errorLogPath()}.1`).size).toBeLessThan(600_000);
  expect(readErrorLog()).toMatch(/in job 30 [^]*in job 39 /);
});

it('--verbose adds the stack to the one line of an error', () => {
  expect(runBuilt('info', 'none.npy').stderr).toMatch(/^zerophase: [^\n]+\n$/);
  expect(runBuilt('info', 'none.npy', '--verbose').stderr).toMatch(/^zerophase: [^\n]+\n[^]*\n +at /);
});
