import { basename } from 'node:path';
import { Option, type Command } from 'commander';
import { messageOf } from '../../../core/errors.ts';
import { EXPORT_FORMAT_IDS, type ExportFormatId } from '../../../core/export-formats.ts';
import { METHOD_IDS, METHODS, type MethodId } from '../../../core/methods/table.ts';
import { addInputOptions, readInput, type InputOptions } from '../../input.ts';
import {
  addMethodOptions,
  givenScannerPsf,
  readPointSource,
  requestFor,
  unusedFlags,
  type MethodOptions,
} from '../../options/methods.ts';
import { aboutFile, printJson, printNotice } from '../../output.ts';
import { reportFailure } from '../../program.ts';
import { showProgress } from '../../progress.ts';
import { FrameScheduler, mapConcurrently } from '../../scheduler.ts';
import { deconvolveFile, type Batch } from './file.ts';
import { planTargets } from './targets.ts';

interface Options extends InputOptions, MethodOptions {
  readonly output: string;
  readonly method: MethodId;
  readonly format?: ExportFormatId;
  readonly support?: string;
  readonly trust: boolean;
  readonly json?: boolean;
}

async function prepareBatch(paths: readonly string[], options: Options): Promise<Batch> {
  const subject = paths.length === 1 ? paths[0] : `${paths.length} files`;
  const request = await aboutFile(subject, () => {
    givenScannerPsf(options);
    const asked = requestFor(options.method, options);
    // To be given the PSF that it would fit is a method's usual run.
    const isFitted = options.fitPsf && METHODS[asked.method].fitsPsf;
    return isFitted ? { ...asked, parameters: { ...asked.parameters, usePsf: false } } : asked;
  });
  const supportPath = METHODS[request.method].takesSupport ? options.support : undefined;
  const unused = [...unusedFlags(request, options), ...(options.support === supportPath ? [] : ['--support'])];
  if (unused.length > 0)
    printNotice(subject, `With these settings, ${request.method} does not use ${unused.join(', ')}.`);
  const pointSource = METHODS[request.method].needsPsf(request.parameters) ? await readPointSource(options) : null;
  return {
    request,
    options,
    measuredPsf: pointSource && { kind: 'measured', name: basename(String(options.psf)), image: pointSource.frames[0] },
    support: supportPath ? (await readInput(supportPath, { transpose: options.transpose })).frames[0] : null,
    check: !options.trust ? undefined : options.json ? 'full' : 'warnings',
    scheduler: new FrameScheduler(options.threads, paths.length),
    onProgress: showProgress,
  };
}

async function deconvolveAll(paths: string[], options: Options): Promise<void> {
  const batch = await prepareBatch(paths, options);
  const otherInputs = [options.psf ?? [], options.support ?? []].flat();
  const targets = planTargets(paths, options.output, options.format, otherInputs);
  // One file more than there are cores is in hand, so that reading and writing leave none of them idle.
  const reports = await mapConcurrently(targets, batch.scheduler.cores + 1, async (target) => {
    try {
      return { file: target.path, output: target.out, ...batch.request, frames: await deconvolveFile(target, batch) };
    } catch (error) {
      reportFailure(error);
      return { file: target.path, error: messageOf(error) };
    }
  });
  await batch.scheduler.close();
  if (options.json) printJson(reports);
}

export function addCommand(program: Command): void {
  const command = program
    .command('deconvolve')
    .description('deblur one or more scans')
    .argument('<file...>', 'scans, or folders that each hold one DICOM series')
    .requiredOption('-o, --output <out>', 'the file to write, or a folder when there are several')
    .addOption(new Option('--method <name>', 'how to deblur').choices(METHOD_IDS).default('pocs'));
  addMethodOptions(command)
    .option('--support <file>', 'pocs: a mask of the scan’s size, above zero where tracer may be')
    .option('--no-trust', 'skip the check that blurs the result again and compares it with the scan')
    .addOption(
      new Option('--format <name>', 'for results in a folder (default: as the input)').choices(EXPORT_FORMAT_IDS),
    )
    .option('--json', 'print the settings, notes and trust check of each file as JSON');
  addInputOptions(command).action(deconvolveAll);
}
