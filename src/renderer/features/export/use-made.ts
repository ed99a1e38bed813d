import { useEffect, useRef, useState } from 'react';
import { CancelledError, messageOf } from '../../../core/errors.ts';
import type { Study } from '../../../core/study/records.ts';
import { type RequestName, whileWanted } from '../../api/client.ts';
import { requireSaved } from '../../api/saving.ts';
import { useStable } from '../../controls/use-stable.ts';
import { useJobs } from '../../state/jobs/job-store.ts';

/** Typing starts no work on the way. */
const PAUSE_MS = 400;

interface Made<T> {
  /** The last one made, which stays on show while the next is. */
  made: T | null;
  failure: string | null;
  /** It is the one that was asked for. */
  isCurrent: boolean;
  /** What it waits for, in words. */
  waiting: string | null;
}

/**
 * Makes a preview from the stored study, and again whenever the request or the study changes. It waits for any
 * method that is running on the study. A preview that is replaced, or whose dialog closes, is cancelled.
 */
export function useMade<R, T>(study: Study, request: R, make: (request: R, name: RequestName) => Promise<T>): Made<T> {
  const running = useJobs(
    ({ jobs }) => jobs.find(({ kind, target }) => kind === 'run' && target?.study === study.id)?.label,
  );
  const [state, setState] = useState<Pick<Made<T>, 'made' | 'failure'> & { of: unknown }>({
    made: null,
    failure: null,
    of: null,
  });
  // The workstation makes the preview from the stored study, so it is of that as much as of the request. A trust check adds
  // nothing that the preview does not make for itself.
  const records = { ...study, results: study.results.map(({ id, keptAs }) => ({ id, keptAs })) };
  const wanted = useStable({ request, records });
  const isFirst = useRef(true);
  useEffect(() => {
    if (running) return;
    const abort = new AbortController();
    const start = async (): Promise<void> => {
      const outcome = await requireSaved()
        .then(() => whileWanted(abort.signal, (name) => make(wanted.request, name)))
        .then(
          (made) => ({ made, failure: null }),
          (error: unknown) => ({
            made: null,
            failure: error instanceof CancelledError ? 'It was cancelled.' : messageOf(error),
          }),
        );
      if (abort.signal.aborted) return;
      isFirst.current = false;
      setState({ ...outcome, of: wanted });
    };
    const timer = setTimeout(start, isFirst.current ? 0 : PAUSE_MS);
    return () => {
      abort.abort();
      clearTimeout(timer);
    };
  }, [wanted, running, make]);
  const waiting = running ? `Waiting for ${running} to finish…` : null;
  return { made: state.made, failure: state.failure, isCurrent: state.of === wanted && !running, waiting };
}
