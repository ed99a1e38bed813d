import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../core/errors.ts';
import type { Image } from '../../core/image/image.ts';
import { psnrDb } from '../../core/image/psnr.ts';
import { resolveParameters } from '../../core/parameters.ts';
import { PHANTOMS } from '../../core/scanner/phantoms/phantoms.ts';
import { latticeOf } from '../../core/scanner/plan.ts';
import { SIMULATION_FIELDS } from '../../core/scanner/settings.ts';
import { describeSimulation, simulate } from '../../core/scanner/simulate/simulate.ts';
import { checkWritable } from '../../formats/io/atomic-file.ts';
import { writeRawMdf } from '../../formats/mdf/raw-write.ts';
import { loadEngine } from '../../workers/engine.ts';
import { addInputOptions, type InputOptions, readInput } from '../input.ts';
import { addScannerOptions, type ScannerFlags, settingsFromFlags } from '../options/fields.ts';
import {
  aboutFile,
  checkOutput,
  checkOutputHolds,
  printJson,
  printNotice,
  writeOutput,
  writeOutputFile,
} from '../output.ts';

interface Flags extends ScannerFlags, InputOptions {
  readonly phantom: string;
  readonly output: string;
  readonly raw?: string;
  readonly truth?: string;
  readonly json?: boolean;
}

const NAMES = Object.keys(PHANTOMS).join(', ');

const isBuiltIn = (name: string): name is keyof typeof PHANTOMS => Object.hasOwn(PHANTOMS, name);

async function readPhantom(flags: Flags, command: Command): Promise<Image> {
  const { phantom, spacing, variable, frame, driveAxis, transpose } = flags;
  if (/^[\w-]*$/.test(phantom) && !existsSync(phantom)) {
    command.error(`error: there is no phantom '${phantom}'. Give one of ${NAMES}, or an image file.`);
  }
  const { frames } = await readInput(phantom, { spacing, variable, frame, driveAxis, transpose });
  if (frames.length > 1) printNotice(phantom, `The phantom is the first of its ${frames.length} frames.`);
  return frames[0];
}

async function checkOutputs({ output, truth, raw, data }: Flags, command: Command): Promise<void> {
  const paths = [output, truth, raw].flatMap((path) => (path === undefined ? [] : resolve(path)));
  if (new Set(paths).size < paths.length) command.error('error: -o, --truth and --raw each need a file of their own');
  if (raw !== undefined && data === 'blurred') command.error('error: --data blurred has no signal for --raw to write');
  checkOutput(output);
  if (truth !== undefined) checkOutput(truth);
  if (raw === undefined) return;
  await aboutFile(raw, () => {
    if (!/\.(mdf|h5|hdf5)$/i.test(raw)) throw new InputError('a raw scan is written as MDF. End its name in .mdf.');
    checkWritable(raw);
  });
}

async function run(flags: Flags, command: Command): Promise<void> {
  const name = isBuiltIn(flags.phantom) ? flags.phantom : 'image';
  const parameters = settingsFromFlags(name, flags, command);
  if (name !== 'image' && flags.spacing) {
    command.error('error: --spacing describes an image file. Set the pixels with --fov, --lines and --pixel');
  }
  await checkOutputs(flags, command);
  const lattice = latticeOf(resolveParameters(SIMULATION_FIELDS, parameters));
  for (const path of [flags.output, flags.truth ?? []].flat()) checkOutputHolds(path, lattice, 1);
  const phantom = name === 'image' ? await readPhantom(flags, command) : undefined;
  const { scan, truth, settings, acquisition } = simulate(parameters, { engine: await loadEngine(), phantom });
  for (const notice of scan.notices) printNotice(flags.output, notice);

  const description = describeSimulation(settings);
  await writeOutput(flags.output, scan, { description });
  if (flags.truth) await writeOutput(flags.truth, { ...scan, frames: [truth] }, { description: 'Simulation truth' });
  if (flags.raw && acquisition) {
    await writeOutputFile(flags.raw, await writeRawMdf(acquisition, scan.details, description));
  }
  if (!flags.json) return;
  const { shape, axes, spacingMm } = truth;
  printJson({ shape, axes, spacingMm, psnrDb: psnrDb(scan.frames[0], truth), settings, notices: scan.notices });
}

export function addCommand(program: Command): void {
  const command = program
    .command('simulate')
    .description('scan a phantom on a simulated x-space scanner')
    .option('--phantom <name>', `${NAMES}, or an image file`, 'vein')
    .requiredOption('-o, --output <out>', 'the reconstructed image')
    .option('--truth <out>', "also write the phantom, on the image's pixels")
    .option('--raw <out.mdf>', 'also write the received signal, as MDF')
    .option('--json', 'print the size and all settings as JSON');
  addInputOptions(addScannerOptions(command).optionsGroup('For a phantom from a file:')).action(run);
}
