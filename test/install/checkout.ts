import { execFile } from 'node:child_process';
import { cpSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from '../support/window.ts';

const NOT_SOURCE = ['.git', '.vite', 'build', 'node_modules', 'out'];

/** The environment of a user's own shell: the system's Node, and nothing that npm set for this checkout. */
export const USER_ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|NODE$|NODE_ENV$|VITEST)/.test(name))),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
};

/** Runs a program as a user would, and gives what it printed. A failure throws. */
export async function runIn(cwd, program, args, env = {}) {
  const options = { cwd, env: { ...USER_ENV, ...env }, maxBuffer: 2 ** 26 };
  return (await promisify(execFile)(program, args, options)).stdout;
}

/** Copies the project as a fresh clone would hold it, with any changes that are not yet committed. */
export function copySources(folder) {
  for (const name of readdirSync(ROOT).filter((name) => !NOT_SOURCE.includes(name))) {
    cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  }
}
