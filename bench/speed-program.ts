// The built program, run in a process of its own.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { medianOf } from './speed-scenes.ts';

const PROGRAM = process.env.ZEROPHASE_PROGRAM ?? join(import.meta.dirname, '../.vite/build/cli.cjs');
/**
 * Loaded first, it prints the process's peak resident memory in kilobytes as it ends. On Linux, `maxRSS` starts from the
 * size of the parent process, which has just held the inputs, so the kernel's own mark is read there.
 */
const PRINT_PEAK = `data:text/javascript,${encodeURIComponent(String.raw`
  import { readFileSync, writeSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  const peak = () => process.platform === 'linux'
    ? /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]
    : process.resourceUsage().maxRSS;
  if (isMainThread) process.on('exit', () => writeSync(2, 'peak ' + peak() + '\n'));`)}`;

export interface Usage {
  seconds: number;
  megabytes: number;
}

/** Node's arguments for a run of the program that ends by printing its peak memory. */
export const measuredArguments = (args: string[]): string[] => ['--import', PRINT_PEAK, PROGRAM, ...args];

export const peakMegabytes = (stderr: string): number => (Number(/peak (\d+)/.exec(stderr)?.[1]) * 1024) / 1e6;

/** The median time from start to exit, and the median peak memory. */
export function measureCommand(args: string[], runs: number): Usage {
  const samples = Array.from({ length: runs }, (): Usage => {
    const start = performance.now();
    const { status, stderr } = spawnSync(process.execPath, measuredArguments(args), { encoding: 'utf8' });
    if (status !== 0) throw new Error(stderr);
    return { seconds: (performance.now() - start) / 1000, megabytes: peakMegabytes(stderr) };
  });
  return {
    seconds: medianOf(samples.map(({ seconds }) => seconds)),
    megabytes: medianOf(samples.map(({ megabytes }) => megabytes)),
  };
}
