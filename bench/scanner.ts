// The paper's full scan, 201 lines at 25 MS/s, through the built command line. Each run is a process of its own.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';

const CLI = join(import.meta.dirname, '../.vite/build/cli.cjs');
const RUNS = 3;
const LIMIT = { seconds: 10, megabytes: 1000 };
/** Runs before the command, and reports what the process used as it ends. */
const REPORT_USAGE =
  'data:text/javascript,import { writeSync } from "node:fs"; import { isMainThread } from "node:worker_threads";' +
  'if (isMainThread) process.on("exit", () => writeSync(3, JSON.stringify(process.resourceUsage())));';

interface Cost {
  seconds: number;
  cpuSeconds: number;
  megabytes: number;
}

function runOnce(args: readonly string[]): Cost {
  const started = performance.now();
  const { status, stderr, output } = spawnSync(process.execPath, ['--import', REPORT_USAGE, CLI, ...args], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${args.join(' ')} failed: ${stderr}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output[3] ?? '') as NodeJS.ResourceUsage;
  const seconds = (performance.now() - started) / 1e3;
  return { seconds, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: (maxRSS * 1024) / 1e6 };
}

/** Median times, and the most memory. */
function measure(args: readonly string[]): Cost {
  const runs = Array.from({ length: RUNS }, () => runOnce(args));
  const sorted = (key: keyof Cost): number[] => runs.map((run) => run[key]).sort((a, b) => a - b);
  return {
    seconds: sorted('seconds')[RUNS >> 1],
    cpuSeconds: sorted('cpuSeconds')[RUNS >> 1],
    megabytes: sorted('megabytes')[RUNS - 1],
  };
}

const folder = mkdtempSync(join(tmpdir(), 'zerophase-'));
try {
  const [image, raw] = ['image.npy', 'raw.mdf'].map((name) => join(folder, name));
  const simulate = ['simulate', '--phantom', 'vein', '--relaxation', '0.5', '--snr', '25', '-o', image];
  const cases = {
    'Simulate and reconstruct': simulate,
    'The same, and write the raw MDF': [...simulate, '--raw', raw],
    'Reconstruct that raw MDF': ['reconstruct', raw, '-o', image],
  };
  console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}, median of ${RUNS} runs\n`);
  console.log('| 201 lines, 25 MS/s | Time (s) | CPU time (s) | Peak memory (MB) |\n| --- | ---: | ---: | ---: |');
  for (const [name, args] of Object.entries(cases)) {
    const { seconds, cpuSeconds, megabytes } = measure(args);
    console.log(`| ${name} | ${seconds.toFixed(1)} | ${cpuSeconds.toFixed(1)} | ${megabytes.toFixed(0)} |`);
    if (seconds >= LIMIT.seconds || megabytes >= LIMIT.megabytes) process.exitCode = 1;
  }
  console.log(
    `\nTarget: under ${LIMIT.seconds} s and ${LIMIT.megabytes} MB each. ${process.exitCode ? 'Missed' : 'Met'}.`,
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
