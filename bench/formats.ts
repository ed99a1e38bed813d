// Time and memory of the built command line: refusing oversized files, and writing and reading large scans.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EXPORT_FORMAT_IDS, EXPORT_FORMATS, exportProblem } from '../src/core/export-formats.ts';
import { writeScan } from '../src/formats/write.ts';
import { OVERSIZED } from '../test/formats/oversized.ts';
import { makeScan } from '../test/formats/scans.ts';

const CLI = join(import.meta.dirname, '../.vite/build/cli.cjs');
const folder = mkdtempSync(join(tmpdir(), 'zerophase-formats-'));

// On Linux, maxRSS would include this process, from which the command is forked.
const reporter = join(folder, 'report.cjs');
writeFileSync(
  reporter,
  `process.on('exit', () => {
    const fs = require('node:fs');
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    const status = fs.existsSync('/proc/self/status') ? fs.readFileSync('/proc/self/status', 'utf8') : '';
    fs.writeSync(3, JSON.stringify([(userCPUTime + systemCPUTime) / 1e6, (/VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? maxRSS) * 1024]));
  });`,
);

function cost(expectedStatus: number, ...args: string[]): string {
  const { status, output } = spawnSync(process.execPath, ['-r', reporter, CLI, ...args], {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    encoding: 'utf8',
  });
  if (status !== expectedStatus) throw new Error(`${args.join(' ')} ended with ${status}: ${output[2]}`);
  const [seconds, bytes] = JSON.parse(String(output[3]));
  return `${seconds.toFixed(2)} s, ${Math.round(bytes / 1e6)} MB`;
}

try {
  console.log('| Oversized file | Refusal: CPU time, peak memory |\n| --- | --- |');
  for (const [name, make] of Object.entries(OVERSIZED)) {
    writeFileSync(join(folder, 'oversized'), await make());
    console.log(`| ${name} | ${cost(1, 'info', join(folder, 'oversized'))} |`);
  }
  console.log('\n| Scan | Format | File | `convert` from NumPy | `info` |\n| --- | --- | --- | --- | --- |');
  for (const shape of [
    [4001, 4001],
    [256, 256, 256],
  ]) {
    const scan = makeScan(shape);
    const source = join(folder, 'source.npy');
    writeFileSync(source, await writeScan(scan, 'npy'));
    for (const format of EXPORT_FORMAT_IDS.filter((id) => id !== 'tsv' && !exportProblem(id, scan.frames[0], 1))) {
      const { label, extension } = EXPORT_FORMATS[format];
      const path = join(folder, `scan.${extension}`);
      const writing = cost(0, 'convert', source, path);
      const size = `${Math.round(statSync(path).size / 1e6)} MB`;
      console.log(`| ${shape.join(' × ')} | ${label} | ${size} | ${writing} | ${cost(0, 'info', path)} |`);
      rmSync(path);
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
