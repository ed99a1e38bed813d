import { InvalidArgumentError, Option, type Command } from 'commander';
import { InputError } from '../../core/errors.ts';
import { formatShape, statisticsOf, type Image } from '../../core/image/image.ts';
import { FIRST_PLANE, planeGrid, type Plane } from '../../core/image/planes.ts';
import { planeOf } from '../../core/measure/measured-image.ts';
import { lineLength, stretchInside, type Line } from '../../core/measure/profile/line.ts';
import { findVials, findVialsInPlane, whyNoVials } from '../../core/measure/vials/find-vials.ts';
import {
  baselineSchema,
  peakFitSchema,
  USUAL_RESOLVED_DIP,
  type WidthSettings,
} from '../../core/study/analysis-settings.ts';
import type { ProfileLine } from '../../core/study/annotations.ts';
import { counted } from '../../formats/io/messages.ts';
import { emptyStartNotice, numberList, type Input, type InputOptions } from '../input.ts';
import { printNotice } from '../output.ts';

/** What a command is told of where and how to measure. */
export interface LineOptions extends InputOptions, WidthSettings {
  readonly line?: readonly Line[];
  readonly slice?: Plane;
}

/** Far outside any image. Beyond it, a line's direction would be lost to rounding. */
const FARTHEST_PX = 1e7;

function collectLine(text: string, earlier: readonly Line[] = []): Line[] {
  const [row, column, endRow, endColumn] = numberList([4], '4,0,4,1100')(text);
  return [...earlier, { from: [row, column], to: [endRow, endColumn] }];
}

function parseSlice(text: string): Plane {
  const [, axis = '0', index] = /^(?:([012]),)?(\d+|mip)$/.exec(text) ?? [];
  if (index !== undefined) return { axis: Number(axis), index: index === 'mip' ? index : Number(index) };
  throw new InvalidArgumentError('Give a slice’s number or mip, after its axis unless that is 0, as in 12 or 1,mip.');
}

function parseDip(text: string): number {
  const share = Number(text);
  if (share > 0 && share <= 1) return share;
  throw new InvalidArgumentError('Give a share above 0 and up to 1, as in 0.5.');
}

export function addLineOptions(command: Command): Command {
  const baseline = new Option('--baseline <level>', 'what a peak’s height is counted from');
  const fit = new Option('--fit <shape>', 'also fit this shape, for noisy or merged peaks');
  return command
    .option(
      '--line <row,col,row,col>',
      'measure from one pixel to another; repeatable (default: find the vials)',
      collectLine,
    )
    .option('--slice <[axis,]n>', 'of a volume: the slice, or mip (default: each vial’s own)', parseSlice)
    .addOption(baseline.choices(baselineSchema.options).default('zero'))
    .addOption(fit.choices(peakFitSchema.options).default('none'))
    .option(
      '--resolved-dip <share>',
      'the dip between two peaks, over the lower one, that resolves them',
      parseDip,
      USUAL_RESOLVED_DIP,
    );
}

export function widthSettingsOf({ baseline, fit, resolvedDip }: LineOptions): WidthSettings {
  return { baseline, fit, resolvedDip };
}

/** The one frame that is measured. Refuses one that is all zeros. */
export function frameToMeasure(path: string, { frames }: Input): Image {
  if (frames.length > 1)
    printNotice(
      path,
      `This is frame 0 of ${frames.length}. ${emptyStartNotice(frames) ?? 'Choose another with --frame.'}`,
    );
  const { min, max } = statisticsOf(frames[0].data);
  if (min !== 0 || max !== 0) return frames[0];
  throw new InputError(
    'every pixel is zero, so there is nothing to measure. Check the file, the variable and the frame.',
  );
}

function chosenPlane(image: Image, slice: Plane | undefined): Plane | undefined {
  if (image.shape.length === 2) {
    if (slice) throw new InputError('it is a 2-D image, and has no slices. Leave --slice out.');
    return FIRST_PLANE;
  }
  const count = image.shape[slice?.axis ?? 0];
  if (!slice || slice.index === 'mip' || slice.index < count) return slice;
  throw new InputError(
    `it has ${counted(count, 'slice')} along axis ${slice.axis}. Give a --slice from 0 to ${count - 1}.`,
  );
}

function checkLine(path: string, image: Image, plane: Plane, line: Line): void {
  const grid = planeGrid(image, plane.axis);
  const ends = [...line.from, ...line.to];
  const name = `line ${ends.join(',')}`;
  const size = `the image of ${formatShape(grid.shape)} pixels`;
  if (lineLength(grid, line) === 0) throw new InputError(`the ${name} has no length. Give two different ends.`);
  const [enter, leave] = stretchInside(grid, line, 0.5);
  if (!(Math.max(0, enter) < Math.min(1, leave)) || ends.some((place) => Math.abs(place) > FARTHEST_PX)) {
    throw new InputError(`the ${name} lies outside ${size}. Give each end as a row and then a column, counted from 0.`);
  }
  if (enter > 0 || leave < 1) printNotice(path, `The ${name} leaves ${size}. Only the part inside is measured.`);
}

/** The lines that were given, or else lines through the vials, and the plane of the first. */
export function linesToMeasure(
  path: string,
  image: Image,
  options: LineOptions,
): { plane: Plane; lines: ProfileLine[] } {
  const chosen = chosenPlane(image, options.slice);
  const found = chosen ? (options.line ? null : findVialsInPlane(image, chosen)) : findVials(image, options.line && 0);
  const plane = chosen ?? found?.lines[0]?.plane ?? { axis: 0, index: image.shape[0] >> 1 };
  const isOneSlice = options.line || !found?.lines.some((line) => line.plane.index !== plane.index);
  if (!isOneSlice)
    printNotice(path, 'Each vial is measured in the slice through its centre. Choose one slice with --slice.');
  else if (!chosen)
    printNotice(path, `This is slice ${plane.index} along axis ${plane.axis}. Choose another with --slice.`);
  for (const line of options.line ?? []) checkLine(path, image, plane, line);
  if (!options.line && !found)
    printNotice(
      path,
      `No vial was found. ${whyNoVials(chosen ? planeOf(image, chosen) : image)} Give a --line to measure anyway.`,
    );
  if (!options.line && found?.missed) {
    printNotice(
      path,
      `Not on these lines: ${counted(found.missed, 'more bright spot')}. Use --line or --slice for them.`,
    );
  }
  const lines = (options.line ?? found?.lines ?? []).map((line, nth): ProfileLine => {
    return { kind: 'profile', id: `line-${nth + 1}`, name: `Line ${nth + 1}`, plane, ...line, vials: [] };
  });
  return { plane, lines };
}
