import { fileURLToPath } from 'node:url';

const here = import.meta.url;

/** A file's path when run from source, relative to this folder, or in a bundle, where all files lie side by side. */
export function resourcePath(fromSource: string, inBundle: string): string {
  return fileURLToPath(new URL(here.endsWith('.ts') ? fromSource : inBundle, here));
}
