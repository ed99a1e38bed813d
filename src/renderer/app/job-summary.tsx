import { sort } from 'd3-array';
import { X } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { JobView } from '../../main/services/queue.ts';
import { CommandButton } from '../state/command-button.tsx';
import { isBusy, useJobs } from '../state/jobs/job-store.ts';
import { isResampling, wantedResampleCount } from '../state/layers/resamples.ts';
import { useCache } from '../state/study/cache-store.ts';
import styles from './app.module.css';

/** A task that cannot tell how far it has got has no share. */
interface Work {
  label: string;
  share: number | undefined;
}

function workOf({ kind, label, done, total }: JobView): Work {
  if (total > 0) return { label, share: done / total };
  return { label, share: kind === 'task' ? undefined : 0 };
}

/** One share for the uncertainty runs of all measured results, which lasts from one job to the next. Null if none is due. */
function useResamplingShare(jobs: readonly JobView[]): number | null {
  const count = useJobs(wantedResampleCount);
  const finished = useCache(({ resamples }) => resamples.size);
  const isUnderWay = useJobs(isResampling);
  const [last, setLast] = useState({ finished, share: 0 });
  const job = jobs.find(({ kind }) => kind === 'resample');
  const kept = isUnderWay && last.finished === finished ? last.share : 0;
  const share = isUnderWay && job && job.total > 0 ? job.done / job.total : kept;
  if (share !== last.share || finished !== last.finished) setLast({ finished, share });
  return isUnderWay && finished < count ? (finished + share) / count : null;
}

/** What is making progress comes first, and the uncertainty runs last. */
function listWork(jobs: readonly JobView[], resamplingShare: number | null): Work[] {
  const listed = jobs.filter(({ kind }) => resamplingShare === null || kind !== 'resample');
  const work = sort(
    listed,
    ({ state }) => state !== 'running',
    ({ total }) => total === 0,
  ).map(workOf);
  if (resamplingShare === null) return work;
  return [...work, { label: 'Working out the uncertainties', share: resamplingShare }];
}

export function JobSummary(): ReactElement {
  const jobs = useJobs((state) => state.jobs);
  const [first, ...others] = listWork(jobs, useResamplingShare(jobs));
  return (
    <span className={styles.jobs} aria-busy={useJobs(isBusy)}>
      {first && (
        <>
          <span className={styles.jobLabel}>
            {first.label}
            {others.length > 0 && `, and ${others.length} more`}
          </span>
          <progress aria-label={first.label} value={first.share} />
          {first.share !== undefined && <span className={styles.share}>{Math.floor(100 * first.share)} %</span>}
          <CommandButton id="cancel-all" icon={X} />
        </>
      )}
    </span>
  );
}
