import { create } from 'zustand';
import { packFiles } from '../../../core/upload.ts';
import type { ImportEntry } from '../../../main/services/events.ts';
import type { DecodeOptions } from '../../../main/services/pending-imports.ts';
import { api, json } from '../../api/client.ts';
import { refreshLibrary } from '../../state/study/library.ts';
import { openStudy, refreshStudy } from '../../state/study/open-study.ts';
import { showScan, useStudyStore } from '../../state/study/study-store.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { showSideTab } from '../../state/workspace.ts';
import { chooseFiles, type ChosenFile } from './choose-files.ts';

export type StoredEntry = Extract<ImportEntry, { study: number }>;

interface Imports {
  /** What came of each file since the user last closed the list. */
  entries: readonly ImportEntry[];
  /** The entry whose details are on show. */
  opened: number;
  /** Files that are on their way to the workstation. */
  uploads: number;
  /** Takes the imported scan in place of showing it, once the user has checked it. */
  claim: ((entry: StoredEntry) => void) | null;
}

export const useImports = create<Imports>(() => ({ entries: [], opened: -1, uploads: 0, claim: null }));

export interface ImportOptions {
  /** The study to add the scans to. */
  into?: number;
  /** They are to lie under a scan, and may be photographs. */
  asAnatomy?: boolean;
  claim?: Imports['claim'];
}

export function isStored(entry: ImportEntry | undefined): entry is StoredEntry {
  return entry !== undefined && 'study' in entry;
}

export async function openEntry(index: number): Promise<void> {
  useImports.setState({ opened: index });
  const { entries, claim } = useImports.getState();
  const entry = entries[index];
  if (!isStored(entry)) return;
  if (useStudyStore.getState().study?.id !== entry.study) return void (await openStudy(entry.study, entry.scan));
  await refreshStudy();
  if (!claim) showScan(entry.scan);
}

export async function receiveImports(entries: ImportEntry[]): Promise<void> {
  const known = useImports.getState().entries.length;
  useImports.setState({ entries });
  const firstNew = entries.findIndex((entry, index) => index >= known && isStored(entry));
  if (firstNew < 0) return;
  await Promise.all([refreshLibrary(), openEntry(firstNew)]);
  const entry = entries[firstNew];
  if (!isStored(entry) || !entry.notices) return;
  // After a sample sheet, the next thing to do is to mark the sources.
  showSideTab('iron');
  useViewer.setState({ tool: 'source' });
}

export async function closeImports(): Promise<void> {
  const { entries, opened, claim } = useImports.getState();
  const entry = entries[opened];
  useImports.setState({ entries: [], opened: -1, claim: null });
  if (isStored(entry)) claim?.(entry);
  await api.imports.$delete();
}

/** Sends files a part at a time, and gives the token with which to import them. */
async function upload(files: readonly ChosenFile[]): Promise<string | undefined> {
  const parts = packFiles(
    files.map(({ name, file }) => ({
      name,
      size: file.size,
      read: async (start, end) => new Uint8Array(await file.slice(start, end).arrayBuffer()),
    })),
  );
  let after: string | undefined;
  for await (const body of parts) {
    after = (await json(api.imports.parts.$post({ query: { after } }, { init: { body } }))).token;
  }
  return after;
}

export async function importFiles(
  files: readonly ChosenFile[],
  { into, asAnatomy, claim = null }: ImportOptions = {},
): Promise<void> {
  if (files.length === 0) return;
  useImports.setState(({ uploads }) => ({ uploads: uploads + files.length, claim }));
  try {
    const after = await upload(files);
    const entries = await json(
      api.imports.$post({ query: { after, into: into?.toString(), as: asAnatomy ? 'anatomy' : undefined } }),
    );
    if (entries.length === 0) useImports.setState({ claim: null });
  } catch (error) {
    useImports.setState({ claim: null });
    throw error;
  } finally {
    useImports.setState(({ uploads }) => ({ uploads: uploads - files.length }));
  }
}

export async function chooseAndImport({
  folder = false,
  ...options
}: ImportOptions & { folder?: boolean } = {}): Promise<void> {
  await importFiles(await chooseFiles(folder), options);
}

/** Reads a file that the workstation still holds again, with other options. */
export async function retryImport(token: string, options: DecodeOptions): Promise<void> {
  await api.imports.retries[':token'].$post({ param: { token }, json: options });
}
