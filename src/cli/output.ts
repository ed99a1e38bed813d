import { existsSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError } from '../core/errors.ts';
import { EXPORT_FORMATS, exportNotices, exportProblem, requireFormatForFileName } from '../core/export-formats.ts';
import type { Grid } from '../core/image/image.ts';
import type { Scan } from '../core/scan.ts';
import { checkWritable, writeFileAtomically } from '../formats/io/atomic-file.ts';
import { type WriteOptions, writeScan } from '../formats/write.ts';
import { clearProgress } from './progress.ts';

/** An InputError with the file's name put first. Any other error stays as it is. */
export function withFileName(path: string, error: unknown): unknown {
  if (!(error instanceof InputError) || error.message.startsWith(`${path}: `)) return error;
  return new InputError(`${path}: ${error.message}`, { cause: error });
}

export async function aboutFile<T>(path: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw withFileName(path, error);
  }
}

export function printNotice(path: string, notice: string): void {
  clearProgress();
  process.stderr.write(`${path}: note: ${notice}\n`);
}

export function printWarning(path: string, warning: string): void {
  clearProgress();
  process.stderr.write(`${path}: warning: ${warning}\n`);
}

export function printJson(value: unknown): void {
  clearProgress();
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Refuses an unknown extension or an unwritable place. Call it before long work, so that none is wasted. */
export function checkOutput(path: string): void {
  try {
    requireFormatForFileName(path);
    checkWritable(path);
  } catch (error) {
    throw withFileName(path, error);
  }
}

/** Refuses an image that the format of `path` cannot hold. Call it as soon as the image's shape is known. */
export function checkOutputHolds(path: string, grid: Pick<Grid, 'shape'>, frameCount: number): void {
  const problem = exportProblem(requireFormatForFileName(path), grid, frameCount);
  if (problem) throw withFileName(path, new InputError(problem));
}

function isPipeOrDevice(path: string): boolean {
  return existsSync(path) && !statSync(path).isFile();
}

/** Ctrl+C waits for the write, since ending in the middle of it would leave a partial file beside `path`. */
async function writeUninterrupted(path: string, contents: Uint8Array | string): Promise<void> {
  const interruptAgain = (): void => void process.kill(process.pid, 'SIGINT');
  // A pipe or a device gets no partial file, and a write to it may wait for ever.
  if (!isPipeOrDevice(path)) process.once('SIGINT', interruptAgain);
  try {
    writeFileAtomically(path, contents);
  } finally {
    // Signals are delivered between two turns of the event loop.
    await nextTurn();
    await nextTurn();
    process.off('SIGINT', interruptAgain);
  }
}

/** Writes a report or a table atomically. Errors start with the path. */
export function writeOutputFile(path: string, contents: Uint8Array | string): Promise<void> {
  return aboutFile(path, () => writeUninterrupted(path, contents));
}

/** Writes a report or a figure once it is made, and prints what its maker should know of it. */
export async function writeDocument<T extends { bytes: Uint8Array; warnings: string[] }>(
  path: string,
  making: Promise<T>,
): Promise<T> {
  const made = await aboutFile(path, () => making);
  await writeOutputFile(path, made.bytes);
  for (const warning of made.warnings) printNotice(path, warning);
  return made;
}

/** Writes a scan atomically, in the format that the extension names, and says what that format loses. */
export function writeOutput(path: string, scan: Scan, options: WriteOptions = {}): Promise<void> {
  return aboutFile(path, async () => {
    const format = requireFormatForFileName(path);
    await writeUninterrupted(path, await writeScan(scan, format, options));
    const { label, keepsSpacing, keepsDriveAxis } = EXPORT_FORMATS[format];
    const { shape, spacingMm, driveAxis } = scan.frames[0];
    const timing = scan.frames.length > 1 ? scan.details : {};
    for (const notice of exportNotices(format, scan.frames[0], timing)) printNotice(path, notice);
    if (spacingMm && !keepsSpacing) {
      const steps = spacingMm.map((step) => Number(step.toPrecision(7))).join(',');
      printNotice(path, `${label} files hold no spacing. Read this one with --spacing ${steps}.`);
    }
    if (driveAxis !== shape.length - 1 && !keepsDriveAxis) {
      const axis = driveAxis === shape.length - 2 ? 'row' : 'slice';
      printNotice(path, `${label} files hold no drive axis. Read this one with --drive-axis ${axis}.`);
    }
  });
}

function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

/** Refuses, before any work, a file that could not be written or that would take the place of an input. */
export function checkTarget(out: string, extension: string, inputs: readonly string[]): Promise<void> {
  return aboutFile(out, () => {
    if (!out.toLowerCase().endsWith(extension)) throw new InputError(`give a name that ends in ${extension}.`);
    if (inputs.some((input) => realPathOf(input) === realPathOf(out))) {
      throw new InputError('it would replace an input. Choose another name.');
    }
    checkWritable(out);
  });
}
