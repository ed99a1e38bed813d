import type { Command } from 'commander';
import { EXPORT_FORMATS } from '../../core/export-formats.ts';
import { addInputOptions, type InputOptions, readInput } from '../input.ts';
import { checkOutput, writeOutput } from '../output.ts';

export function addCommand(program: Command): void {
  const extensions = Object.values(EXPORT_FORMATS).map(({ extension }) => `.${extension}`);
  const command = program
    .command('convert')
    .description('write a scan in another format')
    .argument('<file>', 'a scan, or a folder that holds one DICOM series')
    .argument('<out>', `the file to write: ${extensions.join(', ')}`);
  addInputOptions(command).action(async (path: string, out: string, options: InputOptions) => {
    checkOutput(out);
    await writeOutput(out, await readInput(path, options));
  });
}
