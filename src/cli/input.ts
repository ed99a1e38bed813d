import { InvalidArgumentError, Option, type Command } from 'commander';
import { holdsTracer, NO_BLUR_REASONS, noBlurOf } from '../core/analysis/blur.ts';
import type { Image } from '../core/image/image.ts';
import { detailsOfFrame, type ScanDetails } from '../core/scan.ts';
import { shownImage } from '../core/study/geometry.ts';
import { brightestFrameOf } from '../core/study/new-scan.ts';
import type { SourceFile } from '../formats/io/source.ts';
import { readSourcesWithPartner } from '../formats/partners.ts';
import type { ScanFromFile } from '../formats/read.ts';
import {
  type FrameChoice,
  frameIndexOf,
  type LayoutOptions,
  readScanAt,
  type ScanFromPath,
} from '../formats/read-path.ts';
import { aboutFile, printNotice, withFileName } from './output.ts';
import { reportFailure } from './program.ts';

export interface InputOptions extends LayoutOptions {
  readonly frame?: FrameChoice;
}

/** Its frames are laid out as the options say. With --frame there is only that one, and the details are its own. */
export interface Input extends ScanFromFile {
  /** The index in the file of the first of `frames`. */
  readonly firstFrame: number;
  /** All of the file, as it was read. */
  readonly whole: ScanFromPath;
}

/** A parser for an option's comma-separated numbers, of one of the given counts. */
export function numberList(counts: readonly number[], example: string): (text: string) => number[] {
  return (text) => {
    const numbers = text.split(',').map((part) => (/^\s*[-+.\d][-+.\deE]*\s*$/.test(part) ? Number(part) : NaN));
    if (counts.includes(numbers.length) && numbers.every(Number.isFinite)) return numbers;
    throw new InvalidArgumentError(`Give ${counts.join(' or ')} numbers with commas between them, as in ${example}.`);
  };
}

export function parseFrame(text: string): FrameChoice {
  if (text === 'brightest') return text;
  if (!/^-?\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number, or brightest. The first frame is 0.');
  return Number(text);
}

export function addInputOptions(command: Command): Command {
  return command
    .option(
      '--spacing <mm,mm>',
      'pixel spacing in millimetres: row, column, or for a volume slice, row, column',
      numberList([2, 3], '0.5,0.25'),
    )
    .option('--variable <name>', 'which array, channel or DICOM series to read where there are several')
    .option('--frame <n|brightest>', 'read only this time frame, counted from 0, or the brightest', parseFrame)
    .option(
      '--drive-axis <axis>',
      'the axis along which the drive field swept: slice, row, column, or its name or index',
    )
    .option('--time-axis <axis>', 'an axis of a 3-D array that is time: slice, row, column, or its index')
    .addOption(
      new Option('--scan-axis <axis>', 'an axis that holds separate scans; choose one with --frame').conflicts(
        'timeAxis',
      ),
    )
    .option('--transpose', 'exchange rows and columns; the other options refer to the image after that');
}

/** A file, or the files below a folder. One that cannot be read is reported and fails the run, but stops nothing. */
export function readSources(path: string): SourceFile[] {
  try {
    return readSourcesWithPartner(path, (name, error) => reportFailure(withFileName(name, error)));
  } catch (error) {
    throw withFileName(path, error);
  }
}

/** For a time series that begins before its tracer arrives: a notice that says so, and names the brightest frame. */
export function emptyStartNotice(frames: readonly Image[]): string | null {
  const brightest = brightestFrameOf(frames);
  if (brightest === 0 || holdsTracer(frames[0]) || !holdsTracer(frames[brightest])) return null;
  return `Frame 0 is empty: it holds no tracer above its noise. The brightest is frame ${brightest}, which --frame ${brightest} chooses.`;
}

/** A command that was asked to deblur does so, but says where there is nothing to deblur. */
export function printNoBlur(path: string, image: Image, details: ScanDetails): void {
  const noBlur = noBlurOf(image, details);
  if (noBlur) printNotice(path, NO_BLUR_REASONS[noBlur]);
}

/** Reads the scan at a path as the input options say, and prints its notices. Errors start with the path. */
export function readInput(path: string, options: InputOptions = {}): Promise<Input> {
  return aboutFile(path, async () => {
    const whole = await readScanAt(path, options, (notice) => printNotice(path, notice));
    const { geometry, format, variable, madeWith, notices } = whole;
    const firstFrame = frameIndexOf(whole.frames, options.frame ?? 0);
    const chosen = options.frame === undefined ? whole.frames : [whole.frames[firstFrame]];
    const details = options.frame === undefined ? whole.details : detailsOfFrame(whole.details, firstFrame);
    for (const notice of notices) printNotice(path, notice);
    if (options.frame === 'brightest' && whole.frames.length > 1)
      printNotice(path, `The brightest is frame ${firstFrame}.`);
    const frames = chosen.map((frame) => shownImage(frame, geometry));
    return { frames, format, variable, madeWith, details, notices, firstFrame, whole };
  });
}
