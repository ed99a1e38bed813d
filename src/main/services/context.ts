import type { JobPool } from '../../workers/pool.ts';
import type { Database } from '../store/database.ts';
import type { LibraryLock } from './library-lock.ts';

/** What the window's API and the command line both bring to a service. */
export interface ServiceContext {
  readonly db: Database;
  readonly pool: JobPool;
  /** The command line has none, as it may block while it waits. */
  readonly lock?: LibraryLock;
}
