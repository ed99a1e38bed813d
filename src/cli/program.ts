import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../core/errors.ts';
import { APP_VERSION } from '../core/version.ts';
import { logUnexpected } from '../main/store/error-log.ts';
import { clearProgress } from './progress.ts';

/** Adds one command to the program, with `program.command(…)` so that it inherits the exit handling. */
export type AddCommand = (program: Command) => void;

let isVerbose = false;

/** Runs a command line and gives its exit code: 0, 1 for bad input, or 2 for bad usage. */
export async function runProgram(commands: readonly AddCommand[], args: readonly string[]): Promise<number> {
  const program = new Command('zerophase')
    .description('Deblur and measure magnetic particle imaging scans. For research; not a medical device.')
    .version(APP_VERSION)
    .option('--verbose', 'print the stack trace of an error')
    .on('option:verbose', () => (isVerbose = true))
    .configureHelp({ showGlobalOptions: true })
    .exitOverride();
  isVerbose = false;
  for (const add of commands) add(program);
  try {
    await program.parseAsync(args, { from: 'user' });
    return Number(process.exitCode ?? 0);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    reportFailure(error);
    return 1;
  }
}

/** Prints one line and fails the run. A batch calls it for a bad file and goes on to the next. */
export function reportFailure(error: unknown): void {
  const prefix = error instanceof InputError ? '' : 'unexpected error: ';
  clearProgress();
  process.stderr.write(`zerophase: ${prefix}${messageOf(error).replace(/\s*[\r\n]+\s*/g, ' ')}\n`);
  logUnexpected('the command line', error);
  if (isVerbose) process.stderr.write(`${inspect(error)}\n`);
  process.exitCode = 1;
}
