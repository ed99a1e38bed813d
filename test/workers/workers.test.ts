import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { CancelledError } from '../../src/core/errors.ts';
import { recipeOf } from '../../src/core/study/recipe.ts';
import { JobQueue } from '../../src/main/services/queue.ts';
import { Runs } from '../../src/main/services/runs.ts';
import { checkDatabase } from '../../src/main/store/check.ts';
import { readResults } from '../../src/main/store/results.ts';
import { readScan } from '../../src/main/store/scans.ts';
import { JobPool } from '../../src/workers/pool.ts';
import { addBlob, scratchLibrary } from '../support/library.ts';

function oneWorker() {
  const { db } = scratchLibrary();
  const { study, scan } = addBlob(db, 1);
  const pool = new JobPool(1, join(import.meta.dirname, 'failing-worker.ts'), 200);
  onTestFinished(() => pool.close());
  const queue = new JobQueue(1, () => undefined);
  const failures = [];
  const runs = new Runs({ db, pool }, queue, (event) => event.kind === 'job-failed' && failures.push(event));
  const start = (method) => {
    const recipe = recipeOf(readScan(db, scan), method);
    runs.start({ study, scan, frame: 0, recipe, draft: false, priority: 'batch' });
  };
  return { db, study, queue, failures, start };
}

it.each([
  ['dies', 'wiener', /the job stopped/],
  ['runs out of memory', 'lucy-richardson', /ran out of memory/],
])('a worker that %s fails its own job, and the one behind it runs', async (_, method, message) => {
  const { db, study, queue, failures, start } = oneWorker();
  start(method);
  start('pocs');
  await vi.waitUntil(() => queue.jobs.length === 0, { timeout: 50_000 });
  expect(failures).toMatchObject([{ job: { target: { method } }, message: expect.stringMatching(message) }]);
  expect(readResults(db, study)).toMatchObject([{ recipe: { method: 'pocs' } }]);
  expect(checkDatabase(db).results).toBe(1);
});

it("a job above the computer's memory is refused before it is queued", () => {
  const { queue, start } = oneWorker();
  vi.spyOn(process, 'constrainedMemory').mockReturnValue(1000);
  expect(() => start('pocs')).toThrow(/needs about .* of memory/);
  expect(queue.jobs).toEqual([]);
});

it('a job that waits behind one which loses its thread still runs, and one that is cancelled as it waits ends at once', async () => {
  const pool = new JobPool(1, join(import.meta.dirname, 'failing-worker.ts'), 200);
  onTestFinished(() => pool.close());
  const first = new AbortController();
  const second = new AbortController();
  const started = Promise.withResolvers();
  const stuck = pool.run('stuck', {}, { signal: first.signal, onProgress: started.resolve });
  await started.promise;
  const unwanted = pool.run('group', [], { signal: second.signal });
  const waiting = pool.run('group', []);
  second.abort();
  await expect(unwanted).rejects.toThrow(CancelledError);
  first.abort();
  await expect(stuck).rejects.toThrow(CancelledError);
  expect(await waiting).toEqual([]);
});
