import { type Command, Option } from 'commander';
import { InputError } from '../../core/errors.ts';
import { type ChoiceField, resolveParameters } from '../../core/parameters.ts';
import { RECONSTRUCTION_FIELDS, type ReconstructionSettings } from '../../core/scanner/settings.ts';
import type { FrameChoice } from '../../formats/read-path.ts';
import { parseFrame, readInput } from '../input.ts';
import { parseNumber } from '../options/fields.ts';
import { checkOutput, printJson, writeOutput } from '../output.ts';

interface Flags extends Partial<ReconstructionSettings> {
  readonly output: string;
  readonly relaxation?: number;
  readonly pixel?: number;
  readonly frame?: FrameChoice;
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

function choiceOption(flag: string, help: string, { choices }: ChoiceField): Option {
  return new Option(flag, `${help}, found from the signal by default`).choices(Object.keys(choices));
}

export function addCommand(program: Command): void {
  const { overscan, polarity, sweepAxis, transferFunction } = RECONSTRUCTION_FIELDS;
  program
    .command('reconstruct')
    .description('make an image from the raw signal of an x-space scan')
    .argument('<raw>', 'an MDF file with a measurement')
    .requiredOption('-o, --output <out>', 'the image to write')
    .option('--relaxation <us>', 'relaxation time in µs (default: estimated from the signal)', parseNumber)
    .option('--pixel <mm>', 'step between columns (default: from the sampling rate)', parseNumber)
    .option('--average-frames', 'make one image from all frames instead of one from each')
    .option('--frame <n|brightest>', 'write only this frame, counted from 0 without the background frames', parseFrame)
    .addOption(choiceOption('--overscan <choice>', 'what to do with the half patch at each end of a line', overscan))
    .addOption(choiceOption('--polarity <choice>', "what to do with the signal's sign", polarity))
    .addOption(choiceOption('--sweep-axis <axis>', 'where the drive field points', sweepAxis))
    .addOption(choiceOption('--transfer-function <from>', 'what the transfer function starts from', transferFunction))
    .option('--receive-channel <n>', 'the coil along the drive axis, counted from 1', parseNumber)
    .option('--json', 'print the size and the settings that were used as JSON')
    .action(run);
}
