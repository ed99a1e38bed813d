import { InputError } from '../core/errors.ts';
import { logUnexpected } from '../main/store/error-log.ts';
import { type AddCommand, reportFailure, runProgram } from './program.ts';

/** Each command is loaded only when it is asked for, so that none pays for another's libraries. */
const COMMANDS: Readonly<Record<string, () => Promise<{ addCommand: AddCommand }>>> = {
  info: () => import('./commands/info.ts'),
  convert: () => import('./commands/convert.ts'),
  deconvolve: () => import('./commands/deconvolve/command.ts'),
  fwhm: () => import('./commands/fwhm.ts'),
  size: () => import('./commands/size.ts'),
  resolution: () => import('./commands/resolution.ts'),
  stenosis: () => import('./commands/stenosis.ts'),
  analyze: () => import('./commands/analyze/command.ts'),
  compare: () => import('./commands/compare.ts'),
  quantify: () => import('./commands/quantify/command.ts'),
  experiment: () => import('./commands/experiment/command.ts'),
  simulate: () => import('./commands/simulate.ts'),
  reconstruct: () => import('./commands/reconstruct.ts'),
  reproduce: () => import('./commands/reproduce.ts'),
  studies: () => import('./commands/studies/command.ts'),
  serve: () => import('./commands/serve.ts'),
};

async function main(args: string[]): Promise<void> {
  const loaders = Object.hasOwn(COMMANDS, args[0]) ? [COMMANDS[args[0]]] : Object.values(COMMANDS);
  const modules = await Promise.all(loaders.map((load) => load()));
  const status = await runProgram(
    modules.map(({ addCommand }) => addCommand),
    args,
  );
  process.exitCode ||= status;
}

// A reader that has seen enough, as `head` has, is no reason to stop an import half-way or to print a stack trace.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    process.exitCode = 1;
    if (stream === process.stdout)
      reportFailure(new InputError(`the output could not be written (${error.code}). Send it somewhere else.`));
  });
}

process.on('uncaughtExceptionMonitor', (error) => logUnexpected('the command line', error));

void main(process.argv.slice(2));
