import { randomUUID } from 'node:crypto';
import { CancelledError, messageOf } from '../../core/errors.ts';
import type { SourceFile } from '../../formats/io/source.ts';
import type { DecodeOptions } from '../../workers/jobs/decode.ts';
import { NotFoundError } from '../store/failures.ts';
import { readScan } from '../store/scans.ts';
import type { ServiceContext } from './context.ts';
import type { ImportEntry, Listener } from './events.ts';
import { importGroup, type ImportOutcome } from './import.ts';
import { importWithSheets } from './import-experiments.ts';
import type { JobQueue } from './queue.ts';

export type { DecodeOptions };

interface Held {
  name: string;
  files: SourceFile[];
  into: number | undefined;
  asAnatomy: boolean;
}

function failure(name: string, error: unknown): ImportEntry {
  return { name, status: 'failed', message: messageOf(error), retry: null };
}

/**
 * The window's imports, from their start until the user has seen what came of them. A file that may be read again, for
 * another of its matrices or with another relaxation time, is held until then.
 */
export class PendingImports {
  readonly #context: ServiceContext;
  readonly #queue: JobQueue;
  readonly #emit: Listener;
  readonly #held = new Map<string, Held>();
  /** What frees the uploads that held files lie in. */
  readonly #releases: (() => void)[] = [];
  /** Settles once every retry so far has stopped reading its file. */
  #retries: Promise<unknown> = Promise.resolve();
  #entries: ImportEntry[] = [];

  constructor(context: ServiceContext, queue: JobQueue, emit: Listener) {
    this.#context = context;
    this.#queue = queue;
    this.#emit = emit;
  }

  get entries(): ImportEntry[] {
    return this.#entries;
  }

  /** `release` is called once the files will not be read again. */
  async import(files: SourceFile[], into?: number, asAnatomy = false, release?: () => void): Promise<ImportEntry[]> {
    const added: ImportEntry[] = [];
    const onOutcome = (outcome: ImportOutcome, members: SourceFile[]): void => {
      added.push(this.#entryFor(outcome, { name: outcome.name, files: members, into, asAnatomy }));
    };
    try {
      await this.#queue.runTask('Importing', (options) =>
        importWithSheets(this.#context, files, { ...options, into, asAnatomy, onOutcome }),
      );
    } catch (error) {
      if (!(error instanceof CancelledError)) added.push(failure(files[0].name, error));
    }
    const isHeld = added.some(({ retry }) => retry !== null && this.#held.has(retry));
    if (isHeld && release) this.#releases.push(release);
    else release?.();
    this.#publish([...this.#entries, ...added]);
    return added;
  }

  /** Lists a file that could not be read from the disk with the rest. */
  refuse(name: string, error: unknown): void {
    this.#publish([...this.#entries, failure(name, error)]);
  }

  /** Reads a held file again. A raw scan's new reconstruction joins the study of its first. */
  async retry(token: string, options: DecodeOptions): Promise<ImportEntry> {
    const held = this.#held.get(token);
    if (!held) throw new NotFoundError('the file is no longer held. Import it again.');
    const reading = this.#queue.runTask('Importing', (run) =>
      importGroup(this.#context, held.name, held.files, {
        ...run,
        ...options,
        into: held.into,
        asAnatomy: held.asAnatomy,
      }),
    );
    this.#retries = Promise.allSettled([this.#retries, reading]);
    const entry = { ...(await reading), retry: null };
    this.#publish([...this.#entries, entry]);
    return entry;
  }

  clear(): void {
    this.#held.clear();
    for (const release of this.#releases.splice(0)) void this.#retries.then(release);
    this.#publish([]);
  }

  #entryFor(outcome: ImportOutcome, held: Held): ImportEntry {
    const isRaw =
      'study' in outcome && held.files.length > 0 && readScan(this.#context.db, outcome.scan).origin.madeWith;
    if (outcome.status !== 'choice' && !(isRaw && !held.name.endsWith('.zerophase')))
      return { ...outcome, retry: null };
    const retry = randomUUID();
    this.#held.set(retry, 'study' in outcome ? { ...held, into: outcome.study } : held);
    return { ...outcome, retry };
  }

  #publish(entries: ImportEntry[]): void {
    this.#entries = entries;
    this.#emit({ kind: 'imported', entries });
  }
}
