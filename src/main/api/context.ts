import type { ServiceContext } from '../services/context.ts';
import type { Listener } from '../services/events.ts';
import type { Holds } from '../services/holds.ts';
import type { LibraryLock } from '../services/library-lock.ts';
import type { PendingImports } from '../services/pending-imports.ts';
import type { JobQueue } from '../services/queue.ts';
import type { Runs } from '../services/runs.ts';
import type { EventStreams } from './event-streams.ts';

export interface ApiContext extends ServiceContext {
  readonly lock: LibraryLock;
  readonly queue: JobQueue;
  readonly holds: Holds;
  readonly runs: Runs;
  readonly imports: PendingImports;
  readonly streams: EventStreams;
  readonly emit: Listener;
}
