// npm run bench [-- NAME... [FLAG...]]   Runs bench/NAME.ts, or all of them. Flags go to the benchmarks.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const run = (...args: string[]): boolean =>
  spawnSync(process.execPath, [...process.execArgv, ...args], { cwd: root, stdio: 'inherit' }).status === 0;

/** A file with a hyphen in its name, or in a folder, is a part of a benchmark. */
const known = readdirSync(join(root, 'bench')).flatMap((file) => /^([a-z]+)\.ts$/.exec(file)?.[1] ?? []);
const args = process.argv.slice(2);
const firstFlag = args.findIndex((arg) => arg.startsWith('-'));
const names = firstFlag < 0 ? args : args.slice(0, firstFlag);
const flags = args.slice(names.length);

const unknown = names.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Name any of ${known.join(', ')}.`);
  process.exit(2);
}
if (!run('scripts/build.ts', '--if-stale')) process.exit(1);
for (const name of names.length > 0 ? names : known) {
  console.log(`\n# ${name}\n`);
  if (!run(`bench/${name}.ts`, ...flags)) process.exitCode = 1;
}
