import { pixelCount, withData } from '../../../core/image/image.ts';
import { methodRef } from '../../../core/study/image-ref.ts';
import { resolveImage } from '../../../core/study/images.ts';
import { gridOfScan } from '../../../core/study/scans.ts';
import type { JobView, QueueView, RunTarget } from '../../../main/services/queue.ts';
import { api, at, bytes } from '../../api/client.ts';
import { tellFailure } from '../../controls/messages.ts';
import { refreshStudy } from '../study/open-study.ts';
import { loadPixels } from '../study/pixels.ts';
import { type Shown, shownIn, useStudyStore } from '../study/study-store.ts';
import { jobFor, setPreview, targetKey, useJobs, whileBusy } from './job-store.ts';

/** The runs whose pictures are being followed. */
const followed = new Set<string>();

/** What is on show, if a pane or a table there has the frame of this run. */
function shownFor({ scan, frame }: RunTarget): Shown | null {
  const open = shownIn(useStudyStore.getState());
  return open?.scan.id === scan && [open.view.frame, open.scan.analysis.frame].includes(frame) ? open : null;
}

function nextJobsEvent(): Promise<void> {
  return new Promise((resolve) => {
    const stop = useJobs.subscribe(({ jobs }, before) => {
      if (jobs === before.jobs) return;
      stop();
      resolve();
    });
  });
}

async function fetchPreview(job: JobView, target: RunTarget): Promise<void> {
  const before = shownFor(target)?.scan.geometry;
  const data = new Float32Array(await bytes(api.jobs[':id'].preview.$get(at({ id: job.id }))));
  const scan = shownFor(target)?.scan;
  const grid = scan && scan.geometry === before && gridOfScan(scan);
  if (grid && data.length === pixelCount(grid.shape)) setPreview(targetKey(target), withData(grid, data));
}

/** So that the pane goes from the last preview straight to the stored result. */
async function loadStoredResult(target: RunTarget): Promise<void> {
  await refreshStudy();
  const now = shownFor(target);
  const address = now && resolveImage(now.study, now.scan, target.frame, methodRef(target.method))?.address;
  if (address) await loadPixels(now.study, address);
}

/** Fetches one picture at a time, always the newest, through any number of runs that replace each other. */
async function follow(target: RunTarget): Promise<void> {
  const running = (): JobView | undefined => jobFor(useJobs.getState().jobs, targetKey(target));
  let seen = '';
  while (shownFor(target)) {
    const job = running();
    if (!job) {
      await loadStoredResult(target);
      if (!running()) return;
    } else if (job.previews === 0 || seen === `${job.id}/${job.previews}`) {
      await nextJobsEvent();
    } else {
      seen = `${job.id}/${job.previews}`;
      await fetchPreview(job, target);
    }
  }
}

function followRuns(jobs: readonly JobView[]): void {
  for (const { kind, target } of jobs) {
    if (kind !== 'run' || !target || followed.has(targetKey(target)) || !shownFor(target)) continue;
    const key = targetKey(target);
    followed.add(key);
    void whileBusy(follow(target))
      .catch(tellFailure)
      .finally(() => {
        followed.delete(key);
        setPreview(key, null);
      });
  }
}

export function receiveJobs({ jobs, lastId }: QueueView): void {
  useJobs.setState({ jobs, lastId });
  followRuns(jobs);
}

/** Takes up the pictures of a run that was already going when its scan or frame came on show. */
export function followShownRuns(): void {
  useStudyStore.subscribe(() => followRuns(useJobs.getState().jobs));
}
