import { InputError } from '../../core/errors.ts';
import type { Vector } from '../../core/image/vector.ts';
import type { FrameTiming } from '../../core/scan.ts';
import { asBuffer, type NumberType } from '../io/bytes.ts';
import { quoted } from '../io/messages.ts';

export interface RawAxis {
  readonly length: number;
  readonly kind: 'space' | 'time' | 'channels' | 'colour';
  readonly stepMm?: number;
  readonly stepLps?: Vector;
}

/** What NRRD and MetaImage both say, in a header of text, about the bare voxels that follow it or lie in another file. */
export interface RawHeader {
  readonly type: NumberType;
  readonly littleEndian: boolean;
  readonly encoding: 'raw' | 'deflated' | 'text';
  /** The fastest comes first. */
  readonly axes: readonly RawAxis[];
  readonly originLps?: Vector;
  readonly timing?: FrameTiming;
  /** The name of the file that holds the voxels, or the byte of the header's own file at which they start. */
  readonly data: string | number;
  readonly skippedLines: number;
  /** With −1, the voxels are the last bytes of their file. */
  readonly skippedBytes: number;
}

export interface HeaderLines {
  readonly lines: string[];
  /** The byte after the last of them. */
  readonly end: number;
}

/** The lines of text at the start of a file, up to and with the first that `isLast` accepts. */
export function headerLines(start: Uint8Array, isLast: (line: string) => boolean): HeaderLines {
  const bytes = asBuffer(start);
  const lines: string[] = [];
  let end = 0;
  while (end < bytes.length) {
    const newline = bytes.indexOf('\n', end);
    const next = newline < 0 ? bytes.length : newline + 1;
    // Trimming takes off a byte-order mark too.
    const line = bytes.toString('utf8', end, next).trim();
    lines.push(line);
    end = next;
    if (isLast(line)) break;
  }
  return { lines, end };
}

export function numbersIn(text = ''): number[] {
  return text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(Number);
}

/** Refuses a list or a numbered pattern of files in place of one name. */
export function checkIsOneFile(dataFile: string): string {
  if (/^LIST\b|%\d*d\S*(\s+-?\d+){3}/.test(dataFile))
    throw new InputError(`its voxels lie in several files, ${quoted(dataFile)}. Save it as one file.`);
  return dataFile;
}
