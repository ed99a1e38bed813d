import { expect, it, onTestFinished, vi } from 'vitest';
import { putAnnotation } from '../../../src/core/edits/marks.ts';
import { sourceAt } from '../../../src/core/study/annotations.ts';
import { DEFAULT_FIGURE_OPTIONS } from '../../../src/core/study/figure-options.ts';
import { THE_SCAN } from '../../../src/core/study/image-ref.ts';
import { recipeOf } from '../../../src/core/study/recipe.ts';
import { reportOptionsOf } from '../../../src/core/study/report-options.ts';
import { openWorkstation } from '../../../src/main/workstation.ts';
import { JobPool } from '../../../src/workers/pool.ts';
import { clientOf } from '../../support/client.ts';
import { addBlob, addResult, scratchLibrary } from '../../support/library.ts';
import { until } from '../../support/until.ts';

const FIGURE = { ...DEFAULT_FIGURE_OPTIONS, panes: [THE_SCAN], dpi: 72, format: 'svg' };
const CANCELLED = /cancelled/;

/** A study with a source in it. A job or step whose name is in `paused` does not reach its worker until it is cancelled or resumed. */
async function withStudy(...names) {
  const { db, path } = scratchLibrary();
  const at = addBlob(db, 1, { shape: [24, 40] });
  const workstation = openWorkstation(path);
  onTestFinished(() => workstation.close());
  const paused = new Set(names);
  const started = [];
  const { run } = JobPool.prototype;
  vi.spyOn(JobPool.prototype, 'run').mockImplementation(async function (kind, input, options) {
    const name = kind === 'step' ? input.name : kind;
    const job = { name, signal: options.signal, shares: [] };
    started.push(job);
    await until(() => !paused.has(name) || options.signal.aborted, `${name} was never resumed.`);
    const onProgress = (progress) => {
      job.shares.push(progress.done / progress.total);
      options.onProgress?.(progress);
    };
    return run.call(this, kind, input, { ...options, onProgress });
  });
  const clientFor = (headers) =>
    clientOf((path, init) => workstation.api.request(path, { ...init, headers: { ...init.headers, ...headers } }));
  const client = clientFor({ 'X-Window': 'first' });
  const [scan] = (await client.study(at.study)).scans;
  await client.edit(at.study, (study) => putAnnotation(study, at.scan, sourceAt('a', 'a', [12, 20], 5)));
  const show = (window, study) => client.send('PUT', `/holds/${window}`, { study });
  await show('first', at.study);
  const all = (name) => started.filter((job) => job.name === name);
  return {
    ...client,
    db,
    at,
    scan,
    workstation,
    paused,
    show,
    all,
    named: (request) => clientFor({ 'X-Window': 'first', 'X-Request': request }),
    startOf: (name, nth = 0) => until(() => all(name)[nth], `No ${name} job started.`),
    figure: { study: at.study, scans: [at.scan], options: FIGURE },
  };
}

const WAYS_TO_LEAVE = {
  'closing it': ({ show }) => show('first', null),
  'opening another': ({ show, db }) => show('first', addBlob(db, 2).study),
  'trashing it': ({ send, at }) => send('PUT', `/studies/${at.study}/trashed`, { trashed: true }),
  'reloading its window': ({ send }) => send('DELETE', '/holds/first'),
  'closing its window': async ({ workstation }) =>
    (await workstation.api.request('/api/events?window=first')).body.cancel(),
};

it.each(Object.keys(WAYS_TO_LEAVE))('%s cancels a study’s runs, fits, resamples, iron and previews', async (way) => {
  const world = await withStudy('deconvolve', 'fit-blind-psf', 'fit-standards', 'check-trust');
  const { send, startRun, startOf, db, at, figure } = world;
  const result = addResult(db, at, 'pocs').id;
  const answers = Promise.allSettled([
    send('POST', '/analysis', at),
    send('POST', '/jobs/resamples', { study: at.study, result, nth: 0 }),
    send('POST', '/exports/report', { study: at.study, options: reportOptionsOf({}) }),
    send('POST', '/exports/figure-preview', figure),
  ]);
  await startOf('check-trust', 1);
  await startRun(at, 'wiener');
  const jobs = [await startOf('fit-standards'), await startOf('fit-blind-psf')];
  await WAYS_TO_LEAVE[way](world);
  expect((await answers).map(({ reason }) => reason?.message)).toEqual(Array(4).fill(expect.stringMatching(CANCELLED)));
  await until(() => jobs.every(({ signal }) => signal.aborted), 'A job went on.');
  expect((await world.study(at.study)).results).toHaveLength(1);
});

it('keeps a study’s runs while a second window shows it, and takes up a cancelled check when it is next opened', async () => {
  const { send, study, show, startRun, startOf, paused, at } = await withStudy('deconvolve', 'check-trust');
  await show('second', at.study);
  await startRun(at, 'pocs', { variant: 'paper', iterations: 2 });
  await startOf('deconvolve');
  await show('first', null);
  paused.delete('deconvolve');
  const check = await startOf('check-trust');
  await show('second', null);
  expect(check.signal.aborted).toBe(true);
  paused.clear();
  await show('first', at.study);
  await send('POST', '/jobs/checks', at);
  await until(async () => (await study(at.study)).results[0].trust, 'The check was not taken up.');
});

it('cancels only the request that a window gives up, even if the word of it comes first', async () => {
  const { send, named, startOf, all, figure } = await withStudy('fit-standards');
  const replaced = named('old').send('POST', '/exports/figure-preview', figure);
  await startOf('fit-standards');
  const newer = named('new').send('POST', '/exports/figure-preview', figure);
  await startOf('fit-standards', 1);
  await send('DELETE', '/holds/first/requests/old');
  await expect(replaced).rejects.toThrow(CANCELLED);
  expect(all('fit-standards').map(({ signal }) => signal.aborted)).toEqual([true, false]);
  await send('DELETE', '/holds/first/requests/new');
  await expect(newer).rejects.toThrow(CANCELLED);

  await send('DELETE', '/holds/first/requests/late');
  await expect(named('late').send('POST', '/exports/figure-preview', figure)).rejects.toThrow(CANCELLED);
  expect(all('fit-standards')).toHaveLength(2);
});

it('finishes a figure that is being saved after its study is left', async () => {
  const { send, show, startOf, paused, figure } = await withStudy('fit-standards');
  const saved = send('POST', '/exports/figure', figure);
  await startOf('fit-standards');
  await show('first', null);
  paused.clear();
  expect(String(await saved)).toContain('<svg');
  expect((await startOf('figure')).shares[0]).toBeGreaterThan(0);
});

it('keeps one PSF fit through runs that replace each other, and cancels it with the last', async () => {
  const { send, startRun, startOf, all, at, scan } = await withStudy('fit-blind-psf');
  await startRun(at, 'lucy-richardson', { iterations: 3 });
  const fit = await startOf('fit-blind-psf');
  const recipe = recipeOf(scan, 'lucy-richardson');
  const [{ id }] = await send('POST', '/jobs/runs', { ...at, frames: [0], recipe, draft: true, priority: 'urgent' });
  await new Promise((resolve) => setTimeout(() => setImmediate(resolve)));
  expect([all('fit-blind-psf').length, fit.signal.aborted]).toEqual([1, false]);
  await send('POST', '/jobs/cancel', { ids: [id] });
  await until(() => fit.signal.aborted, 'The fit went on.');
});

it('frees a study’s resamples when it is left, and keeps the fits of its iron', async () => {
  const { send, show, all, db, at } = await withStudy();
  const result = addResult(db, at, 'wiener').id;
  const ask = () =>
    Promise.all([send('POST', '/jobs/resamples', { study: at.study, result, nth: 0 }), send('POST', '/analysis', at)]);
  await ask();
  await ask();
  await show('first', null);
  await ask();
  expect(['plan-resampling', 'resample'].map((name) => all(name).length)).toEqual([2, 2]);
  for (const name of ['fit-standards', 'fit-sources', 'fit-blind-psf'])
    expect(
      all(name).map(({ shares }) => shares.length > 0),
      name,
    ).toEqual([true]);
});

it('keeps the fits that a cancelled iron measurement had finished', async () => {
  const { send, named, startOf, all, paused, at } = await withStudy('fit-sources');
  const cancelled = named('old').send('POST', '/analysis', at);
  await startOf('fit-sources');
  await send('DELETE', '/holds/first/requests/old');
  await expect(cancelled).rejects.toThrow(CANCELLED);
  paused.clear();
  await send('POST', '/analysis', at);
  expect(['fit-standards', 'fit-sources'].map((name) => all(name).length)).toEqual([1, 2]);
});

it('refuses a figure or an image that is too large before any job starts', async () => {
  const { send, all, db, at, figure } = await withStudy();
  const options = { ...FIGURE, widthMm: 400, dpi: 1200 };
  for (const route of ['figure', 'figure-preview'])
    await expect(send('POST', `/exports/${route}`, { ...figure, options })).rejects.toThrow(/80 million pixels/);
  const volume = addBlob(db, 2, { into: at.study, shape: [3, 4, 5] });
  await expect(send('POST', '/exports/image', { ...volume, image: THE_SCAN, format: 'csv' })).rejects.toThrow(
    /not a volume/,
  );
  expect(['fit-standards', 'figure', 'write'].flatMap(all)).toEqual([]);
});
