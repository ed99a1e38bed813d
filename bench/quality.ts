// npm run bench -- quality [--only reference|lab|commercial|measured|held-out|scanners|development|time]   Closeness to the truth, and the trust check.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { findTrustWarnings } from '../src/core/trust/check.ts';
import { loadEngine } from '../src/workers/engine.ts';
import { hasSharedData, sharedPath } from '../test/support/shared-data.ts';
import { checkGhosts, checkVials, seededGhostCases, sharedGhostCases } from './quality-commercial.ts';
import { checkTubes, readTubes } from './quality-measured.ts';
import { scannerCases } from './quality-scanners.ts';
import {
  builtInCases,
  labCases,
  readImage,
  referenceCases,
  SEEDS,
  simulatedCases,
  type Case,
} from './quality-scans.ts';
import { meanOf, printScores, score, type Scored } from './quality-scores.ts';
import { checkTargets } from './quality-targets.ts';
import { checkTimes } from './quality-time.ts';
import { judgeTrust, type Tally } from './quality-trust.ts';
import { printTable } from './speed-scenes.ts';

const { values } = parseArgs({ options: { only: { type: 'string' } }, strict: false });
const engine = await loadEngine({ threads: 1 });

function runSet(cases: Case[]): Scored[] {
  const scores = cases.map((subject) => score(subject, engine));
  printScores(scores);
  const tally: Tally = new Map();
  for (const { subject, outputs } of scores) {
    const results = Object.entries(outputs).filter(([name]) => name !== 'Auto, no gradients');
    judgeTrust(tally, subject, Object.fromEntries(results.map(([name, { image }]) => [name, image])), (scan, result) =>
      findTrustWarnings(scan, result, { engine }),
    );
  }
  printTable(
    ['Trust check', 'Count'],
    [...tally].sort().map(([question, [yes, asked]]) => [question, `${yes} of ${asked}`]),
  );
  return scores;
}

function lacksFiles(): boolean {
  if (!hasSharedData) console.log('Skipped: the reference files are not beside this checkout.\n');
  return !hasSharedData;
}

/** Each part returns whether it met its targets. The simulated sets have none. */
const PARTS: Record<string, () => boolean | Promise<boolean>> = {
  // First, so that the peak memory is its own.
  time: () => checkTimes(engine),
  async reference() {
    if (lacksFiles()) return true;
    const scores = runSet(await referenceCases(sharedPath('scans')));
    return checkTargets(scores, await readImage(sharedPath('measured', 'data_1.mat')), engine);
  },
  async lab() {
    if (lacksFiles()) return true;
    const scores = runSet(await labCases(sharedPath('lab')));
    const leastDb = { 'Robust POCS': 25.5, Auto: 29.5, 'Auto, point source': 30.5 };
    return Object.entries(leastDb).every(([name, least]) => meanOf(scores, ({ db }) => db[name]) >= least);
  },
  async commercial() {
    const shared = lacksFiles() ? [] : await sharedGhostCases(sharedPath('commercial'));
    const hasFewGhosts = checkGhosts([...shared, ...seededGhostCases(SEEDS.heldOut, engine)], engine);
    return (!hasSharedData || (await checkVials(sharedPath()))) && hasFewGhosts;
  },
  measured: async () => lacksFiles() || checkTubes(await readTubes(sharedPath('measured', 'tubes')), engine),
  scanners: () => runSet(scannerCases(SEEDS.heldOut, engine)).length > 0,
  'held-out': () =>
    runSet([...simulatedCases(SEEDS.heldOut, engine), ...builtInCases(SEEDS.heldOut, engine)]).length > 0,
  development: () => runSet(simulatedCases(SEEDS.development, engine)).length > 0,
};

const names =
  typeof values.only === 'string'
    ? [values.only]
    : ['time', 'reference', 'lab', 'commercial', 'measured', 'held-out', 'scanners'];
if (!names.every((name) => name in PARTS)) {
  console.error(`--only takes one of ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}
console.log(`${cpus()[0].model}, one thread, Node ${process.versions.node}, ${engine.name} engine.\n`);
for (const name of names) {
  console.log(`## ${name}\n`);
  if (!(await PARTS[name]())) process.exitCode = 1;
}
