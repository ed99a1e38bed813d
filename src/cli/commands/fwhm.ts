import type { Command } from 'commander';
import { measureLine } from '../../core/measure/vials/vial-table.ts';
import { peakTable } from '../../core/measure/vials/vial-text.ts';
import { addInputOptions, readInput } from '../input.ts';
import { addLineOptions, frameToMeasure, type LineOptions, linesToMeasure } from '../options/lines.ts';
import { aboutFile, printJson } from '../output.ts';
import { printTables, widthsJson } from '../width-output.ts';

async function measure(path: string, options: LineOptions & { json?: boolean }): Promise<void> {
  const image = frameToMeasure(path, await readInput(path, options));
  const source = { key: 'reconstruction', label: 'Image', series: 'reconstruction', image } as const;
  const tables = linesToMeasure(path, image, options).lines.map((line) => measureLine([source], line, options));
  if (options.json) printJson(widthsJson(image, tables, 0, options.baseline));
  else printTables(tables, peakTable);
}

export function addCommand(program: Command): void {
  const command = program
    .command('fwhm')
    .description('measure the full width at half maximum of each peak on a line')
    .argument('<file>', 'a scan or a result, or a folder that holds one DICOM series')
    .option('--json', 'print one JSON object');
  addInputOptions(addLineOptions(command)).action((path: string, options: LineOptions) =>
    aboutFile(path, () => measure(path, options)),
  );
}
