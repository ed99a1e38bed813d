import type { Command } from 'commander';
import { analyseStudy } from '../../core/analysis/analyse-study.ts';
import { stepsOnEngine } from '../../core/analysis/steps.ts';
import { withAnalysis, withScan } from '../../core/edits/scans.ts';
import { portableEngine } from '../../core/engine/portable/engine.ts';
import { peakTable, widthWarnings } from '../../core/measure/vials/vial-text.ts';
import { FileStudy } from '../file-study.ts';
import { addInputOptions, readInput } from '../input.ts';
import { addLineOptions, frameToMeasure, linesToMeasure, type LineOptions, widthSettingsOf } from '../options/lines.ts';
import { aboutFile, printJson, printWarning } from '../output.ts';
import { printTables, widthsJson } from '../width-output.ts';

async function measure(path: string, options: LineOptions & { json?: boolean }): Promise<void> {
  const input = await readInput(path, options);
  const image = frameToMeasure(path, input);
  const { lines } = linesToMeasure(path, image, options);
  const files = new FileStudy(path);
  const { id } = files.add(path, { ...input, frames: [image] }, { isCutToChoice: true });
  const study = withAnalysis(withScan(files.study, id, { marks: lines }), id, widthSettingsOf(options));
  // No method runs, so the fast kernels need not be loaded.
  const analysis = await analyseStudy(study, files.store, stepsOnEngine(portableEngine));
  const tables = analysis.scans[0].measurements.lines;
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
