// npm run bench -- speed [--runs N] [--only methods|robust|command|analysis|import|cancel]   The time and memory of the methods.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { benchAnalysis } from './speed-analysis.ts';
import { benchCancel } from './speed-cancel.ts';
import { benchCommand } from './speed-command.ts';
import { benchImport } from './speed-import.ts';
import { benchMethods } from './speed-methods.ts';
import { benchRobust } from './speed-robust.ts';

const { values } = parseArgs({ options: { runs: { type: 'string' }, only: { type: 'string' } }, strict: false });
const runs = Number(values.runs ?? 5);
const folder = mkdtempSync(join(tmpdir(), 'zerophase-speed-'));
const parts = {
  // First, as the garbage of the other parts would be collected during its watch.
  cancel: () => benchCancel(runs),
  methods: () => benchMethods(folder, runs),
  robust: () => benchRobust(runs),
  command: () => benchCommand(folder, runs),
  analysis: () => benchAnalysis(folder, runs),
  import: () => benchImport(folder, runs),
};

const machine = `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`;
console.log(`${machine}, load ${loadavg()[0].toFixed(1)} at the start. Medians of ${runs} runs.\n`);
try {
  for (const [name, run] of Object.entries(parts)) if ((values.only ?? name) === name) await run();
} finally {
  rmSync(folder, { recursive: true });
}
