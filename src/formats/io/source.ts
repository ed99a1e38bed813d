import type { Contents } from './contents.ts';

export interface SourceFile {
  /** May hold a relative path, with either kind of slash. */
  readonly name: string;
  readonly bytes: Contents;
}

export function pathParts(name: string): string[] {
  return name.split(/[\\/]/).filter((part) => part !== '' && part !== '.' && part !== '..');
}

export function baseName(name: string): string {
  return pathParts(name).at(-1) ?? name;
}

/** A file's name without its extension. */
export function stemOf(fileName: string): string {
  return fileName.replace(/(?<=.)\.[a-z][a-z0-9]{0,4}(\.gz)?$/i, '');
}

/** What operating systems, editors and DICOM media leave in a folder beside its scans. */
export function isClutter(fileOrFolder: string): boolean {
  return /^(\..*|~\$.*|__MACOSX|\$RECYCLE\.BIN|Thumbs\.db|desktop\.ini|DICOMDIR|Icon\r)$/is.test(fileOrFolder);
}
