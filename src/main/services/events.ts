import type { ImportOutcome } from './import.ts';
import type { JobView, QueueView } from './queue.ts';

/** An import's outcome, with a token while its files are held for another attempt. */
export type ImportEntry = ImportOutcome & { retry: string | null };

export type WorkstationEvent =
  | ({ kind: 'jobs' } & QueueView)
  | { kind: 'job-failed'; job: JobView; message: string }
  /** A study's results or scans have changed. Null: another program wrote to the database, so anything may have. */
  | { kind: 'changed'; study: number | null }
  /** A window has stored an edit, which any other window should load. */
  | { kind: 'edited'; study: number; window: string }
  /** One of the library's calibrations has a new version or name. */
  | { kind: 'calibrations' }
  | { kind: 'imported'; entries: ImportEntry[] };

export type Listener = (event: WorkstationEvent) => void;
