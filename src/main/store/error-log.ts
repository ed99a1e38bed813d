import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CancelledError, InputError, type Trace, traceOf } from '../../core/errors.ts';
import { APP_VERSION } from '../../core/version.ts';
import { OWNER_ONLY } from '../../formats/io/database-copy.ts';
import { dataFolder } from './data-folder.ts';

const ROTATE_AT_BYTES = 2 ** 19;

export function errorLogPath(): string {
  return process.env.ZEROPHASE_LOG || join(dataFolder(), 'errors.log');
}

const system = (): string =>
  `ZeroPhase ${APP_VERSION}, ${process.platform}-${process.arch}, Node ${process.versions.node}`;

/** `where` names a part of the program, never a file or a study. */
export function logTrace(where: string, { kind, frames }: Trace): void {
  const path = errorLogPath();
  const lines = [`${new Date().toISOString()} ${kind} in ${where} (${system()})`, ...frames.map((at) => `    ${at}`)];
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) > ROTATE_AT_BYTES) renameSync(path, `${path}.1`);
    appendFileSync(path, `${lines.join('\n')}\n`, { mode: OWNER_ONLY });
  } catch {
    // The error itself is being shown, and matters more than the failure to log it.
  }
}

/** Logs an error that is ZeroPhase's own fault. */
export function logUnexpected(where: string, error: unknown): void {
  if (!(error instanceof InputError || error instanceof CancelledError)) logTrace(where, traceOf(error));
}

/** Both files of the log, oldest first. */
export function readErrorLog(): string {
  const path = errorLogPath();
  const entries = [`${path}.1`, path].filter(existsSync).map((file) => readFileSync(file, 'utf8'));
  return `${system()}\n\n${entries.join('') || 'No unexpected error has been logged.\n'}`;
}
