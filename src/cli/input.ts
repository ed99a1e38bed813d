import * as disk from '../formats/io/disk.ts';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { holdsTracer, NO_BLUR_REASONS, noBlurOf } from '../core/analysis/blur.ts';
import { InputError } from '../core/errors.ts';
import { checkSpacing, type Grid, type Image } from '../core/image/image.ts';
import { withSpacing } from '../core/image/place.ts';
import { splitVolume, transposeImage } from '../core/image/planes.ts';
import type { ScanDetails } from '../core/scan.ts';
import { brightestFrameOf } from '../core/study/new-scan.ts';
import { groupSources, type SourceGroup } from '../formats/group.ts';
import { counted, quoted } from '../formats/io/messages.ts';
import type { SourceFile } from '../formats/io/source.ts';
import { readScan, type ReadOptions, type ScanFromFile } from '../formats/read.ts';
import { aboutFile, printNotice, withFileName } from './output.ts';
import { reportFailure } from './program.ts';

export interface InputOptions extends ReadOptions {
  readonly spacing?: readonly number[];
  readonly frame?: number;
  readonly driveAxis?: string;
  readonly transpose?: boolean;
  readonly timeAxis?: string;
  readonly scanAxis?: string;
}

export interface Input extends ScanFromFile {
  /** How many frames the file holds. With --frame, `frames` holds only that one. */
  readonly frameCount: number;
  /** The files that it was read from. */
  readonly sources: readonly SourceFile[];
}

/** A parser for an option's comma-separated numbers, of one of the given counts. */
export function numberList(counts: readonly number[], example: string): (text: string) => number[] {
  return (text) => {
    const numbers = text.split(',').map((part) => (/^\s*[-+.\d][-+.\deE]*\s*$/.test(part) ? Number(part) : NaN));
    if (counts.includes(numbers.length) && numbers.every(Number.isFinite)) return numbers;
    throw new InvalidArgumentError(`Give ${counts.join(' or ')} numbers with commas between them, as in ${example}.`);
  };
}

function parseFrame(text: string): number {
  if (!/^-?\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number. The first frame is 0.');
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
    .option('--frame <n>', 'read only this time frame, counted from 0', parseFrame)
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
    return disk.readSources(path, (name, error) => reportFailure(withFileName(name, error)));
  } catch (error) {
    throw withFileName(path, error);
  }
}

export function findAxis(name: string, { axes, shape }: Grid): number {
  const names = [['slice', 'row', 'column'].slice(-shape.length), axes, shape.map((_, axis) => String(axis))];
  const axis = names.map((list) => list.indexOf(name.toLowerCase().replace(/s$/, ''))).find((index) => index >= 0);
  if (axis !== undefined) return axis;
  throw new InputError(`it has no axis ${quoted(name)}. Give one of ${[...new Set(names.flat())].join(', ')}.`);
}

export function withGeometry(original: Image, { transpose, spacing, driveAxis }: InputOptions): Image {
  const image = transpose ? transposeImage(original) : original;
  if (spacing) checkSpacing(spacing, image.shape);
  return {
    ...withSpacing(image, spacing ?? image.spacingMm),
    data: image.data,
    driveAxis: driveAxis === undefined ? image.driveAxis : findAxis(driveAxis, image),
    isDriveAxisAssumed: image.isDriveAxisAssumed && driveAxis === undefined,
  };
}

/** A 3-D array as frames, if the options say that one of its axes is no axis of space. */
function splitFrames(frames: readonly Image[], { timeAxis, scanAxis }: InputOptions): readonly Image[] {
  const name = timeAxis ?? scanAxis;
  if (name === undefined) return frames;
  if (frames.length > 1) throw new InputError('it has time frames already. Leave out --time-axis and --scan-axis.');
  return splitVolume(frames[0], findAxis(name, frames[0]));
}

export function chooseFrames(frames: readonly Image[], frame: number | undefined): readonly Image[] {
  if (frame === undefined) return frames;
  if (frame in frames) return [frames[frame]];
  const range = frames.length === 1 ? 'Give --frame 0' : `Give a --frame from 0 to ${frames.length - 1}`;
  throw new InputError(`it has ${counted(frames.length, 'frame')}, so there is no frame ${frame}. ${range}.`);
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

function listNames(groups: readonly SourceGroup[]): string {
  const names = groups.slice(0, 8).map(({ name }) => quoted(name));
  return names.join(', ') + (groups.length > names.length ? ' and more' : '');
}

/** The one scan at a path. Notes and viewers that lie beside a DICOM series are passed over. */
async function findScan(
  path: string,
  variable: string | undefined,
): Promise<{ files: SourceFile[]; variable?: string }> {
  const files = disk.readSources(path);
  const groups = await groupSources(files);
  const filesOf = (group: SourceGroup): SourceFile[] => group.files.map((index) => files[index]);
  if (groups.length === 1) return { files: filesOf(groups[0]), variable };
  const series = groups.filter(({ isSeries }) => isSeries);
  if (series.length === 0) {
    throw new InputError(
      `the folder holds ${groups.length} separate files: ${listNames(groups)}. Name one of them, or a folder with a DICOM series.`,
    );
  }
  const named = series.filter(({ name }) => name === variable);
  if (series.length > 1 && named.length !== 1) {
    throw new InputError(
      `the folder holds ${series.length} DICOM series: ${listNames(series)}. Choose one with --variable NAME.`,
    );
  }
  const others = groups.filter(({ isSeries }) => !isSeries);
  if (others.length > 0) printNotice(path, `Left out, as no DICOM images: ${listNames(others)}.`);
  return named.length === 1 ? { files: filesOf(named[0]) } : { files: filesOf(series[0]), variable };
}

/** Reads the scan at a path as the input options say, and prints its notices. Errors start with the path. */
export function readInput(path: string, options: InputOptions = {}): Promise<Input> {
  return aboutFile(path, async () => {
    const { files: sources, variable } = await findScan(path, options.variable);
    const scan = await readScan(sources, { ...options, variable });
    const all = splitFrames(scan.frames, options);
    const frames = chooseFrames(all, options.frame).map((frame) => withGeometry(frame, options));
    for (const notice of scan.notices) printNotice(path, notice);
    return { ...scan, frames, frameCount: all.length, sources };
  });
}
