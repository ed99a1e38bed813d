import { type BigIntStats, mkdirSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError } from '../../../core/errors.ts';
import { EXPORT_FORMATS, type ExportFormatId, formatForFileName } from '../../../core/export-formats.ts';
import { writeFailure } from '../../../formats/io/atomic-file.ts';
import { stemOf } from '../../../formats/io/source.ts';
import { checkOutput, withFileName } from '../../output.ts';

export interface Target {
  readonly path: string;
  readonly out: string;
}

/** A path that cannot be looked at is reported by whoever reads or writes it. */
function statOf(path: string): BigIntStats | null {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return null;
  }
}

/** The same for all links to one file, and for all spellings of its name. */
function identityOf(path: string): string {
  const stats = statOf(path);
  return stats?.ino ? `${stats.dev} ${stats.ino}` : resolve(path);
}

/** The input's own name if it can be written in that format, or else its stem with the format's extension. */
function nameInFolder(path: string, format: ExportFormatId | undefined): string {
  const name = basename(resolve(path));
  const isFolder = statOf(path)?.isDirectory();
  if (!format && !isFolder && formatForFileName(name)) return name;
  const stem = isFolder ? name : stemOf(name);
  return `${stem}.${EXPORT_FORMATS[format ?? 'npy'].extension}`;
}

function refuseClashes(targets: readonly Target[], otherInputs: readonly string[]): void {
  const inputs = new Set([...targets.map(({ path }) => path), ...otherInputs].map(identityOf));
  const sourceOf = new Map<string, string>();
  for (const { path, out } of targets) {
    if (inputs.has(identityOf(out)) && statOf(out)) {
      throw new InputError(`${out}: the result would replace an input. Choose another name or folder.`);
    }
    // Many disks take names that differ only in case for one name.
    const other = sourceOf.get(out.toLowerCase());
    if (other !== undefined) {
      throw new InputError(`${out}: the results of ${other} and ${path} would share this name. Run them apart.`);
    }
    sourceOf.set(out.toLowerCase(), path);
  }
}

function makeFolder(folder: string): void {
  try {
    if (statOf(folder)?.isFile()) throw new InputError('it is a file, and several results need a folder. Name one.');
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw withFileName(folder, writeFailure(error));
  }
}

/** Where each result goes. Refuses, before any work, whatever would lose an input or a result. */
export function planTargets(
  paths: readonly string[],
  output: string,
  format: ExportFormatId | undefined,
  otherInputs: readonly string[],
): Target[] {
  const namesFolder = /[\\/]$/.test(output) || statOf(output)?.isDirectory();
  if (!namesFolder && paths.length > 1 && formatForFileName(output)) {
    throw new InputError(`${output}: ${paths.length} results cannot go into one file. Name a folder.`);
  }
  const isFolder = namesFolder || paths.length > 1;
  if (!isFolder && format && format !== formatForFileName(output)) {
    throw new InputError(
      `${output}: its extension does not match --format ${format}. Leave --format out, or name a folder.`,
    );
  }
  const targets = paths.map((path) => ({ path, out: isFolder ? join(output, nameInFolder(path, format)) : output }));
  refuseClashes(targets, otherInputs);
  if (isFolder) makeFolder(output);
  for (const { out } of targets) checkOutput(out);
  return targets;
}
