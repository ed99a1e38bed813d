import { Option, type Command } from 'commander';
import { InputError } from '../core/errors.ts';
import { AXIS_NAMES } from '../core/scanner/acquisition.ts';
import { RECONSTRUCTION_FIELDS, type ReconstructionSettings } from '../core/scanner/settings.ts';
import { resolveParameters } from '../core/parameters.ts';
import { readInput } from './input.ts';
import { checkOutput, printJson, writeOutput } from './output.ts';
import { parseNumber } from './simulate-options.ts';

interface Flags extends Partial<
  Pick<ReconstructionSettings, 'overscan' | 'averageFrames' | 'sweepAxis' | 'receiveChannel'>
> {
  readonly output: string;
  readonly relaxation?: number;
  readonly pixel?: number;
  readonly frame?: number;
  readonly json?: boolean;
}

async function run(path: string, { output, relaxation, pixel, json, ...flags }: Flags): Promise<void> {
  const options = { ...flags, relaxationUs: relaxation, pixelMm: pixel, fromSignal: true };
  resolveParameters(RECONSTRUCTION_FIELDS, options);
  checkOutput(output);
  const scan = await readInput(path, options);
  const { madeWith: settings, frames, details, notices } = scan;
  if (!settings) {
    throw new InputError(
      `${path}: it holds an image, not a raw MDF signal. Use convert to write it in another format.`,
    );
  }
  await writeOutput(output, scan, { description: `X-space reconstruction, relaxation ${settings.relaxationUs} µs` });
  if (!json) return;
  const { shape, axes, spacingMm } = frames[0];
  printJson({ shape, axes, spacingMm, frames: frames.length, gradientTPerM: details.gradientTPerM, settings, notices });
}

export function addCommand(program: Command): void {
  const overscanHelp = 'the half patch beyond the outermost patch centres (default: auto, kept if it holds tracer)';
  program
    .command('reconstruct')
    .description('make an image from the raw signal of an x-space scan')
    .argument('<raw>', 'an MDF file with a measurement')
    .requiredOption('-o, --output <out>', 'the image to write')
    .option('--relaxation <us>', 'relaxation time in µs (default: estimated from the signal)', parseNumber)
    .option('--pixel <mm>', 'step between columns (default: from the sampling rate)', parseNumber)
    .addOption(
      new Option('--overscan <choice>', overscanHelp).choices(Object.keys(RECONSTRUCTION_FIELDS.overscan.choices)),
    )
    .addOption(
      new Option('--sweep-axis <axis>', 'where the drive field points, if the file does not say').choices(AXIS_NAMES),
    )
    .option('--receive-channel <n>', 'the coil along the drive axis, counted from 1', parseNumber)
    .option('--average-frames', 'make one image from all frames instead of one from each')
    .option('--frame <n>', 'write only this frame, counted from 0 without the background frames', parseNumber)
    .option('--json', 'print the size and the settings that were used as JSON')
    .action(run);
}
