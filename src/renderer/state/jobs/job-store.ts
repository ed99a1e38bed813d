import { create } from 'zustand';
import type { Image } from '../../../core/image/image.ts';
import type { JobView, QueueView, RunTarget } from '../../../main/services/queue.ts';
import { api } from '../../api/client.ts';

interface Jobs extends QueueView {
  /** The last job that this window asked for, and how many of its own steps are under way. */
  lastAskedId: number;
  waits: number;
  /** Why each target's last run failed. */
  failures: Readonly<Record<string, string>>;
  /** The estimate so far of each run on show. */
  previews: Readonly<Record<string, Image>>;
}

export const useJobs = create<Jobs>(() => ({
  jobs: [],
  lastId: 0,
  lastAskedId: 0,
  waits: 0,
  failures: {},
  previews: {},
}));

export function targetKey({ study, scan, frame, method }: RunTarget): string {
  return `${study}/${scan}/${frame}/${method}`;
}

export function jobFor(jobs: readonly JobView[], key: string, kind: JobView['kind'] = 'run'): JobView | undefined {
  return jobs.find((job) => job.kind === kind && job.target && targetKey(job.target) === key);
}

function withEntry<T>(record: Readonly<Record<string, T>>, key: string, value: T | null): Record<string, T> {
  const others = Object.entries(record).filter(([other]) => other !== key);
  return Object.fromEntries(value === null ? others : [...others, [key, value]]);
}

export function setFailure(key: string, message: string | null): void {
  useJobs.setState(({ failures }) => ({ failures: withEntry(failures, key, message) }));
}

export function setPreview(key: string, image: Image | null): void {
  useJobs.setState(({ previews }) => ({ previews: withEntry(previews, key, image) }));
}

export async function cancelJobs(matches: (job: JobView) => boolean): Promise<void> {
  const ids = useJobs
    .getState()
    .jobs.filter(matches)
    .map(({ id }) => id);
  if (ids.length > 0) await api.jobs.cancel.$post({ json: { ids } });
}

/** Counts the window as busy until `work` has settled. */
export function whileBusy<T>(work: Promise<T>): Promise<T> {
  const count = (by: number): void => useJobs.setState(({ waits }) => ({ waits: waits + by }));
  count(1);
  return work.finally(() => count(-1));
}

export function isBusy({ jobs, lastId, lastAskedId, waits }: Jobs): boolean {
  return jobs.length > 0 || waits > 0 || lastAskedId > lastId;
}
