import { basename } from 'node:path';
import type { Command } from 'commander';
import { withAnalysis, withScan } from '../../core/edits/scans.ts';
import { checkHasTracer } from '../../core/image/scale.ts';
import { resolutionSeries } from '../../core/measure/vials/resolution.ts';
import { dipTable, limitTable, resolutionCsv } from '../../core/measure/vials/resolution-text.ts';
import type { VialTable } from '../../core/measure/vials/vial-table.ts';
import { FileStudy } from '../file-study.ts';
import { addInputOptions, type Input, printNoBlur, readInput } from '../input.ts';
import { addLineOptions, type LineOptions, linesToMeasure, widthSettingsOf } from '../options/lines.ts';
import { addMethodOptions, type MethodOptions } from '../options/methods.ts';
import { aboutFile, checkTarget, printJson, printNotice, writeOutputFile } from '../output.ts';
import { clearProgress } from '../progress.ts';
import { analyseWithMethods, setUpMethods } from '../run-methods.ts';
import { tableText } from '../table-text.ts';

interface Options extends LineOptions, MethodOptions {
  readonly csv?: string;
  readonly json?: boolean;
}

/** Runs every method on one frame, and measures its lines. */
async function measureFrame(name: string, input: Input, nth: number, options: Options): Promise<readonly VialTable[]> {
  const image = input.frames[nth];
  checkHasTracer(image.data);
  printNoBlur(name, image, input.details);
  const { lines } = linesToMeasure(name, image, options);
  const files = new FileStudy(name);
  const one = { ...input, frames: [image], firstFrame: input.firstFrame + nth };
  const { id } = files.add(name, one, { isCutToChoice: true, isShared: true });
  await setUpMethods(files, id, options);
  files.study = withAnalysis(withScan(files.study, id, { marks: lines }), id, widthSettingsOf(options));
  return (await analyseWithMethods(name, files, id, options)).scans[0].measurements.lines;
}

async function run(paths: string[], options: Options): Promise<void> {
  const { csv } = options;
  if (csv !== undefined) await checkTarget(csv, '.csv', [paths, options.psf ?? []].flat());
  const scans = [];
  for (const path of paths) {
    const input = await readInput(path, options);
    for (const nth of input.frames.keys()) {
      const part = input.whole.frames.length > 1 ? `, frame ${input.firstFrame + nth}` : '';
      const lines = await aboutFile(path + part, () => measureFrame(path + part, input, nth, options));
      scans.push({ name: basename(path) + part, lines });
    }
  }
  const series = resolutionSeries(scans);
  if (series.pairs.length === 0) printNotice(paths[0], 'No line has two peaks. Give a --line that crosses a pair.');
  if (csv !== undefined) await writeOutputFile(csv, resolutionCsv(series));
  if (options.json) {
    const { unit, images, pairs, leftOut } = series;
    const methods = images.map(({ key, smallestResolved, largestUnresolved }, nth) => ({
      method: key,
      smallestResolved,
      largestUnresolved,
      dips: pairs.map(({ readings }) => readings[nth]?.dip ?? null),
    }));
    const described = pairs.map(({ scan, label, separation }) => ({ scan, pair: label, separation }));
    return printJson({ unit, resolvedDip: options.resolvedDip, pairs: described, images: methods, leftOut });
  }
  clearProgress();
  if (series.pairs.length > 0) process.stdout.write([dipTable(series), limitTable(series)].map(tableText).join('\n'));
}

export function addCommand(program: Command): void {
  const command = program
    .command('resolution')
    .description(
      'give dip against separation for a series of pairs, and the smallest separation that each method resolves',
    )
    .argument('<file...>', 'scans of pairs. Every frame of a file is measured')
    .option('--csv <out.csv>', 'write a row for each pair and image')
    .option('--json', 'print one JSON object');
  addInputOptions(addMethodOptions(addLineOptions(command))).action(run);
}
