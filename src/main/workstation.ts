import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import type { SourceFile } from '../formats/io/source.ts';
import { readSourcesWithPartner } from '../formats/partners.ts';
import { JobPool } from '../workers/pool.ts';
import { type Api, createApi } from './api/api.ts';
import { EventStreams } from './api/event-streams.ts';
import type { Listener } from './services/events.ts';
import { Holds } from './services/holds.ts';
import { LibraryLock } from './services/library-lock.ts';
import { PendingImports } from './services/pending-imports.ts';
import { JobQueue } from './services/queue.ts';
import { Runs } from './services/runs.ts';
import { backUpInWorker } from './store/backup.ts';
import { type Database, openDatabase } from './store/database.ts';
import { deleteRemoved } from './store/studies.ts';

/** Each run has several threads of its own, so few run side by side. */
const CORES_PER_SLOT = 8;
const FILE_WORKERS = 2;
const WATCH_EVERY_MS = 1000;
/** What a workstation that crashed kept for an undo goes after this long. Until then, another may still be running. */
const UNDO_LIFE_MS = 24 * 3_600_000;

/** All of ZeroPhase behind the window. Electron and `serve` each host one. */
export interface Workstation {
  readonly api: Api;
  /** Imports files and folders that the system handed over. The window shows what came of them. */
  importPaths(paths: readonly string[]): Promise<void>;
  backUp(target: string): Promise<void>;
  close(): Promise<void>;
}

/** SQLite's data version moves when another connection commits, as the command line does. */
function watchOtherWriters(db: Database, lock: LibraryLock, onChange: () => void): NodeJS.Timeout {
  let seen = db.pragma('data_version', { simple: true });
  return setInterval(() => {
    try {
      if (!lock.isFree('read')) return;
      const version = db.pragma('data_version', { simple: true });
      if (version !== seen) onChange();
      seen = version;
    } catch {
      // The next request meets the same failure, and can tell the user.
    }
  }, WATCH_EVERY_MS).unref();
}

/** Deletes what was kept only so that an edit could be undone. */
function tidyUp(db: Database, lock: LibraryLock, before: Date): void {
  try {
    if (lock.isFree('write')) deleteRemoved(db, before);
  } catch {
    // Nothing shows these records, and the next start tries again.
  }
}

export function openWorkstation(databasePath: string): Workstation {
  const db = openDatabase(databasePath);
  const streams: EventStreams = new EventStreams((window) => holds.close(window));
  const emit: Listener = (event) => streams.send(event);

  let announcing: NodeJS.Immediate | undefined;
  const slots = Math.ceil(availableParallelism() / CORES_PER_SLOT);
  const queue: JobQueue = new JobQueue(slots, () => {
    clearImmediate(announcing);
    announcing = setImmediate(() => emit({ kind: 'jobs', ...queue.view }));
  });
  const lock = new LibraryLock(db, queue);
  // Files have workers of their own, so that an import or a report never waits for a deconvolution.
  const files = { db, lock, pool: new JobPool(FILE_WORKERS) };
  const compute = { db, lock, pool: new JobPool(slots + 1) };
  const imports = new PendingImports(files, queue, emit);
  const runs = new Runs(compute, queue, emit);
  const holds = new Holds((study) => runs.release(study));
  tidyUp(db, lock, new Date(Date.now() - UNDO_LIFE_MS));
  const watcher = watchOtherWriters(db, lock, () => emit({ kind: 'changed', study: null }));

  return {
    api: createApi({ ...files, queue, imports, streams, emit, runs, holds }),
    async importPaths(paths) {
      // Read together, so that slices chosen one by one still make a series. What cannot be read is reported by itself.
      const sources: SourceFile[] = [];
      for (const path of paths) {
        try {
          sources.push(...readSourcesWithPartner(path, (name, error) => imports.refuse(name, error)));
        } catch (error) {
          imports.refuse(basename(path), error);
        }
      }
      if (sources.length > 0) await imports.import(sources);
    },
    backUp: (target) => queue.runTask('Backing up the library', () => backUpInWorker(db, files.pool, target)),
    async close() {
      clearInterval(watcher);
      queue.cancel(() => true);
      streams.close();
      await Promise.all([files.pool.close(), compute.pool.close()]);
      if (db.open) tidyUp(db, lock, new Date());
      db.close();
    },
  };
}
