import type { Command } from 'commander';
import { measureLines } from '../../core/analysis/measure.ts';
import { peakTable, widthWarnings } from '../../core/measure/vials/vial-text.ts';
import { EMPTY_REVIEW } from '../../core/study/review.ts';
import { addInputOptions, readInput } from '../input.ts';
import { addLineOptions, frameToMeasure, linesToMeasure, type LineOptions } from '../options/lines.ts';
import { aboutFile, printJson, printWarning } from '../output.ts';
import { printTables, widthsJson } from '../width-output.ts';

async function measure(path: string, options: LineOptions & { json?: boolean }): Promise<void> {
  const image = frameToMeasure(path, await readInput(path, options));
  const source = { key: 'reconstruction', label: 'Image', series: 'reconstruction', image } as const;
  const annotations = linesToMeasure(path, image, options).lines;
  const tables = measureLines([source], {
    annotations,
    measurement: { ...EMPTY_REVIEW.measurement, baseline: options.baseline, fit: options.fit },
  });
  for (const { message } of widthWarnings(tables, 0)) printWarning(path, message);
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
