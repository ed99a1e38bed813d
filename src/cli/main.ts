import { runProgram, type AddCommand } from './program.ts';

/** Each command is loaded only when it is asked for, so that none pays for another's libraries. */
const COMMANDS: Readonly<Record<string, () => Promise<{ addCommand: AddCommand }>>> = {
  info: () => import('./info.ts'),
  convert: () => import('./convert.ts'),
  deconvolve: () => import('./deconvolve.ts'),
  fwhm: () => import('./fwhm.ts'),
  analyze: () => import('./analyze.ts'),
  simulate: () => import('./simulate.ts'),
  reconstruct: () => import('./reconstruct.ts'),
  reproduce: () => import('./reproduce.ts'),
  studies: () => import('./studies.ts'),
  serve: () => import('./serve.ts'),
};

async function main(args: string[]): Promise<void> {
  const loaders = Object.hasOwn(COMMANDS, args[0]) ? [COMMANDS[args[0]]] : Object.values(COMMANDS);
  const modules = await Promise.all(loaders.map((load) => load()));
  process.exitCode = await runProgram(
    modules.map(({ addCommand }) => addCommand),
    args,
  );
}

void main(process.argv.slice(2));
