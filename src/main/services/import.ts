import { CancelledError, InputError, messageOf } from '../../core/errors.ts';
import type { NewScan } from '../../core/study/new-scan.ts';
import { activeScanOf } from '../../core/study/view.ts';
import { load, startOf } from '../../formats/io/contents.ts';
import type { SourceFile } from '../../formats/io/source.ts';
import type { DecodeOptions, MatrixChoice } from '../../workers/jobs/decode.ts';
import type { RunOptions } from '../../workers/pool.ts';
import { insertScan } from '../store/add-scan.ts';
import { importArchive, isArchive, MAX_ARCHIVE_BYTES } from '../store/archive.ts';
import type { Database } from '../store/database.ts';
import { logUnexpected } from '../store/error-log.ts';
import { explainFailure } from '../store/failures.ts';
import { findSameScan, type ScanPlace } from '../store/scans.ts';
import { insertStudy, readStudy, setTrashed } from '../store/studies.ts';
import { readView, updateStudyView } from '../store/views.ts';
import type { ServiceContext } from './context.ts';

export interface StoredScan extends ScanPlace {
  status: 'imported' | 'duplicate';
}

/** What became of one file or series. A message does not repeat the name. */
export type ImportOutcome = { name: string } &
  /** It has notices if it stands for all the scans of a sample sheet. */
  (
    | (StoredScan & { notices?: readonly string[] })
    | { status: 'choice'; message: string; choices: readonly MatrixChoice[] }
    | { status: 'failed'; message: string }
  );

export interface ImportOptions extends DecodeOptions, RunOptions {
  /** The study to add the scans to. Without one, each makes its own. */
  into?: number;
  /** Without `into`, the scan starts a study even if the library has it already, as the standards of two experiments may be. */
  startsStudy?: boolean;
  /** Applies what the user has said of the scan, such as its spacing, or that it is several. It may throw an `InputError`. */
  adapt?: (scan: NewScan) => NewScan[];
  /** Called as soon as each outcome is on the disk. */
  onOutcome?: (outcome: ImportOutcome, files: SourceFile[]) => void;
}

/** Stores a scan whole or not at all. The same scan again points to where it is, and takes that out of the trash. */
export function storeScan(db: Database, scan: NewScan, into?: number, startsStudy = false): StoredScan {
  return db
    .transaction((): StoredScan => {
      const known = startsStudy && into === undefined ? undefined : findSameScan(db, scan, into ?? null);
      if (known) {
        setTrashed(db, known.study, false);
        return { status: 'duplicate', ...known };
      }
      const study = into ?? insertStudy(db, scan.name, scan.origin.details.scanner);
      const id = insertScan(db, study, scan);
      if (into === undefined || !scan.origin.details.isAnatomy) updateStudyView(db, study, { activeScan: id });
      return { status: 'imported', study, scan: id };
    })
    .immediate();
}

/** Stores scans in one study, all or none, and gives the first. */
export function storeScans(
  db: Database,
  [first, ...others]: readonly NewScan[],
  into?: number,
  startsStudy = false,
): StoredScan {
  return db
    .transaction(() => {
      const stored = storeScan(db, first, into, startsStudy);
      for (const scan of others) storeScan(db, scan, stored.study);
      if (others.length > 0) updateStudyView(db, stored.study, { activeScan: stored.scan });
      return stored;
    })
    .immediate();
}

const isStudyFile = ({ bytes }: SourceFile): boolean => isArchive(startOf(bytes));

function restoreArchive(db: Database, { name, bytes }: SourceFile): StoredScan {
  const { study, isNew } = importArchive(db, name, load(bytes, MAX_ARCHIVE_BYTES));
  if (!isNew) setTrashed(db, study, false);
  const scan = activeScanOf(readStudy(db, study), readView(db, study)).id;
  return { status: isNew ? 'imported' : 'duplicate', study, scan };
}

/** Imports one file, or the files of one series. */
export async function importGroup(
  { db, pool, lock }: ServiceContext,
  name: string,
  files: SourceFile[],
  { into, startsStudy, adapt, signal, variable, reconstruction, asAnatomy }: ImportOptions,
): Promise<ImportOutcome> {
  try {
    if (isStudyFile(files[0])) {
      await lock?.untilFree('write');
      return { name, ...restoreArchive(db, files[0]) };
    }
    const decoded = await pool.run(
      'decode',
      { name, files, options: { variable, reconstruction, asAnatomy } },
      { signal },
    );
    if ('choices' in decoded) return { name, status: 'choice', ...decoded };
    await lock?.untilFree('write');
    return { name, ...storeScans(db, adapt?.(decoded.scan) ?? [decoded.scan], into, startsStudy) };
  } catch (error) {
    if (error instanceof CancelledError) throw error;
    const failure = explainFailure(db.name, error);
    logUnexpected('an import', failure);
    const message = messageOf(failure);
    return {
      name,
      status: 'failed',
      message: message.startsWith(`${name}: `) ? message.slice(name.length + 2) : message,
    };
  }
}

/** Imports files of any kind, with an outcome for each scan among them. A bad one does not stop the rest. */
export async function importFiles(
  context: ServiceContext,
  files: SourceFile[],
  options: ImportOptions = {},
): Promise<ImportOutcome[]> {
  const archives = files.filter(isStudyFile);
  const images = files.filter((file) => !archives.includes(file));
  const indices =
    images.length > 1
      ? await context.pool.run('group', images, { signal: options.signal })
      : images.map(({ name }) => ({ name, files: [0] }));
  const groups = [
    ...archives.map((file) => ({ name: file.name, members: [file] })),
    ...indices.map((group) => ({ name: group.name, members: group.files.map((index) => images[index]) })),
  ];
  if (groups.length === 0) throw new InputError('there is no scan among these files. Choose others.');
  const outcomes: ImportOutcome[] = [];
  for (const { name, members } of groups) {
    options.onProgress?.({ done: outcomes.length, total: groups.length });
    const outcome = await importGroup(context, name, members, options);
    outcomes.push(outcome);
    options.onOutcome?.(outcome, members);
  }
  return outcomes;
}
