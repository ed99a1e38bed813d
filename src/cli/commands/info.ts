import type { Command } from 'commander';
import { driveAxisText, formatShape, pixelSize, statisticsOf, unitOf } from '../../core/image/image.ts';
import { placeText } from '../../core/image/place.ts';
import { frameTimesText } from '../../core/scan.ts';
import { singleLine } from '../../formats/io/messages.ts';
import { addInputOptions, emptyStartNotice, readInput, type Input, type InputOptions } from '../input.ts';
import { printJson, printNotice } from '../output.ts';

const short = (value: number): number => Number(value.toPrecision(7));

function describe({ format, variable, frames: [image], firstFrame, whole }: Input): string {
  const { details } = whole;
  const frameCount = whole.frames.length;
  const { min, max, sum } = statisticsOf(image.data);
  const gradients = Object.entries(details.gradientTPerM ?? {}).map(([axis, size]) => `${axis} ${short(size)}`);
  const rows = {
    Format: format,
    Variable: variable,
    Size: `${formatShape(image.shape)} (${image.axes.join(', ')})`,
    Spacing: image.spacingMm ? `${formatShape(image.spacingMm.map(short))} mm` : 'unknown',
    Place: placeText(image),
    'Time step': details.frameSeconds !== undefined && `${details.frameSeconds} s`,
    'Frame times': details.frameTimesSeconds && frameTimesText(details.frameTimesSeconds),
    'Drive axis': driveAxisText(image),
    Positions:
      image.abscissa &&
      `from ${short(image.abscissa.start)} in steps of ${short(pixelSize(image)[0])} ${unitOf(image)}`,
    Frames: frameCount === 1 ? '1' : `${frameCount} (range and sum are of frame ${firstFrame})`,
    Range: `${short(min)} to ${short(max)}`,
    Sum: String(short(sum)),
    Study: details.study,
    Subject: details.subject,
    ID: details.patientId,
    Date: details.date,
    Time: details.time,
    Tracer: details.tracer,
    Scanner: details.scanner,
    Gradients: gradients.length > 0 && `${gradients.join(', ')} T/m`,
    Simulated: details.simulated && 'yes',
  };
  return Object.entries(rows)
    .map(([label, value]) => (value ? `${label.padEnd(12)}${singleLine(value)}\n` : ''))
    .join('');
}

export function addCommand(program: Command): void {
  const command = program
    .command('info')
    .description('say what a scan file holds')
    .argument('<file>', 'a scan, or a folder that holds one DICOM series')
    .option('--json', 'print one JSON object');
  addInputOptions(command).action(async (path: string, options: InputOptions & { json?: boolean }) => {
    const input = await readInput(path, options);
    const emptyStart = emptyStartNotice(input.frames);
    if (emptyStart) printNotice(path, emptyStart);
    if (!options.json) {
      process.stdout.write(describe(input));
      return;
    }
    const { format, variable, notices } = input;
    const frameCount = input.whole.frames.length;
    const { shape, axes, spacingMm, driveAxis, isDriveAxisAssumed = false, abscissa = null, data } = input.frames[0];
    const details = { ...input.whole.details, source: undefined };
    const statistics = statisticsOf(data);
    printJson({
      format,
      shape,
      axes,
      spacingMm,
      affineLps: input.frames[0].affineLps ?? null,
      frames: frameCount,
      frameSeconds: details.frameSeconds ?? null,
      ...statistics,
      driveAxis,
      driveAxisAssumed: isDriveAxisAssumed,
      abscissa,
      variable,
      details,
      notices,
    });
  });
}
