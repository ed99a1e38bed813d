import { useEffect, useState } from 'react';
import { CancelledError, messageOf } from '../../../core/errors.ts';
import { requireSaved } from '../../api/saving.ts';
import { useJobs } from '../../state/jobs/job-store.ts';

/** Typing starts no work on the way. */
const PAUSE_MS = 400;

interface Made<T> {
  /** The last one made, which stays on show while the next is. */
  made: T | null;
  failure: string | null;
  /** It is the one that was asked for. */
  isCurrent: boolean;
}

/** The name of a method that is running on a study, whose result a preview should wait for. */
export function useRunningJob(study: number): string | undefined {
  return useJobs(({ jobs }) => jobs.find(({ kind, target }) => kind === 'run' && target?.study === study)?.label);
}

/** Makes a preview from the stored study, and again whenever the request or `contents` changes. A null request waits. */
export function useMade<R, T>(request: R | null, contents: string, make: (request: R) => Promise<T>): Made<T> {
  const [state, setState] = useState<Omit<Made<T>, 'isCurrent'> & { key: string }>({
    made: null,
    failure: null,
    key: '',
  });
  const key = JSON.stringify(request) + contents;
  useEffect(() => {
    if (!request) return;
    let isWanted = true;
    const start = async (): Promise<void> => {
      const outcome = await requireSaved()
        .then(() => make(request))
        .then(
          (made) => ({ made, failure: null }),
          (error: unknown) => ({
            made: null,
            failure: error instanceof CancelledError ? 'It was cancelled.' : messageOf(error),
          }),
        );
      if (isWanted) setState({ ...outcome, key });
    };
    const timer = setTimeout(start, state.key === '' ? 0 : PAUSE_MS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
    // eslint-disable-next-line react-hooks/exhaustive-deps -- the key stands for the request
  }, [key]);
  return { made: state.made, failure: state.failure, isCurrent: state.key === key };
}
