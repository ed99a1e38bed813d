// How long a worker and its helpers go on using the processor once their job is cancelled.
import { setTimeout as sleep } from 'node:timers/promises';
import { CancelledError } from '../src/core/errors.ts';
import { formatShape, type Image } from '../src/core/image/image.ts';
import type { MethodId } from '../src/core/methods/table.ts';
import { SERIES } from '../src/core/study/series.ts';
import { JobPool } from '../src/workers/pool.ts';
import { medianOf, printTable, PSF, sceneOf } from './speed-scenes.ts';

const CASES: [MethodId, number[]][] = [
  ['pocs', [201, 4001]],
  ['lucy-richardson', [201, 4001]],
  ['pocs', [192, 192, 192]],
];
const LOOK_EVERY_MS = 10;
const WATCH_MS = 1000;
/** The watching itself takes less than this share of a core. */
const IDLE_SHARE = 0.25;

/** Longer than one of the few-millisecond garbage collections that any idle process has. */
const SPELL_LOOKS = 5;

/** An upper bound, in milliseconds from now: the end of the last busy spell, or of the first spell if none was busy. */
async function timeToIdle(): Promise<number> {
  const start = performance.now();
  const before = process.cpuUsage();
  const looks = [{ at: 0, used: 0 }];
  while (performance.now() < start + WATCH_MS) {
    await sleep(LOOK_EVERY_MS);
    const { user, system } = process.cpuUsage(before);
    looks.push({ at: performance.now() - start, used: (user + system) / 1000 });
  }
  const lastBusy = looks
    .slice(SPELL_LOOKS)
    .findLastIndex((end, first) => end.used - looks[first].used > IDLE_SHARE * (end.at - looks[first].at));
  return looks[Math.max(lastBusy, 0) + SPELL_LOOKS].at;
}

async function cancelOnce(pool: JobPool, image: Image, method: MethodId, afterMs: number): Promise<number> {
  const cancel = new AbortController();
  const underWay = Promise.withResolvers<unknown>();
  const job = { image, request: { method, parameters: { iterations: 100_000 } }, psf: PSF };
  const ended = pool
    .runStep('deconvolve', job, { signal: cancel.signal, onProgress: underWay.resolve })
    .catch((error) => {
      if (!(error instanceof CancelledError)) underWay.reject(error);
    });
  await underWay.promise;
  await sleep(afterMs);
  cancel.abort();
  return (await Promise.all([timeToIdle(), ended]))[0];
}

export async function benchCancel(runs: number): Promise<void> {
  const pool = new JobPool(1);
  const rows: string[][] = [];
  for (const [method, shape] of CASES) {
    const image = sceneOf(shape);
    const times: number[] = [];
    // Each run is cancelled at another point of an iteration.
    for (let run = 0; run < runs; run++) times.push(await cancelOnce(pool, image, method, 400 + 53 * run));
    const figures = [medianOf(times), Math.max(...times)].map((ms) => `${ms.toFixed(0)} ms`);
    rows.push([`${SERIES[method].label}, ${formatShape(shape)}`, ...figures]);
  }
  await pool.close();
  printTable(['Cancel to idle cores', 'Median', 'Longest'], rows);
}
