import { describe, expect, it } from 'vitest';
import { HOSTS, lacksHost } from '../support/hosts.ts';
import { blobs } from './scenes.ts';
import { eventually, useWindow } from './use-window.ts';

const spot = (height) => blobs([24, 40], [0.5, 0.5], [{ at: [12, 20], fwhm: 3, height }]);

/** The bodies of the page's requests to a route, from now on. */
function watchRequests(ui, route) {
  const bodies = [];
  ui.page.on('request', (request) => request.url().endsWith(route) && bodies.push(request.postDataJSON()));
  return bodies;
}

/** A draft that nobody settles stays in the queue, however fast the machine is. */
async function startLastingRun(ui) {
  const { id, scan } = await ui.study();
  const recipe = { method: 'pocs', parameters: { variant: 'paper' }, sliceBySlice: false, psf: null, support: [] };
  const run = { study: id, scan: scan.id, frames: [0], recipe, draft: true, priority: 'urgent' };
  await ui.api.send('POST', '/jobs/runs', run);
  await eventually(() => ui.text('contentinfo')).toMatch(/POCS\s+100 %/);
}

describe.each(HOSTS)('leaving a study in %s', (host) => {
  const ui = useWindow(host, { methods: [] });

  it.skipIf(lacksHost(host))('cancels its runs when another is opened, and when the window is reloaded', async () => {
    for (const height of [1, 2]) await ui.import(await ui.write(`spot ${height}.nii`, spot(height)));
    await startLastingRun(ui);
    await ui.page.getByRole('navigation').getByText('spot 1', { exact: true }).click();
    await eventually(() => ui.text('contentinfo')).not.toContain('POCS');

    await startLastingRun(ui);
    await ui.page.reload();
    await ui.pane('Reconstruction').waitFor();
    const firstEvent = await ui.page.evaluate(
      () =>
        new Promise((resolve) => (new EventSource('/api/events').onmessage = ({ data }) => resolve(JSON.parse(data)))),
    );
    expect(firstEvent).toMatchObject({ kind: 'jobs', jobs: [] });
  });
});

describe.skipIf(lacksHost('chromium'))('work that nobody waits for', () => {
  const ui = useWindow('chromium', { methods: ['wiener'] });

  it('is not started by grouping a cohort', async () => {
    const paths = [];
    for (const [nth, subject] of ['A', 'A', 'B', 'B', 'C', 'C'].entries())
      paths.push(await ui.write(`${nth}.dcm`, spot(nth + 1), { subject, date: `2024-01-0${nth + 1}` }));
    await ui.choose(paths);
    await ui.button('Group by subject').waitFor();
    await ui.idle();
    const runs = watchRequests(ui, '/jobs/runs');
    await ui.press('Group by subject');
    await eventually(() => ui.studyNames()).toHaveLength(3);
    await ui.idle();
    expect(runs).toEqual([]);
  });

  it('is not started by playing a series, until it is paused', async () => {
    await ui.import(await ui.write('series.nii', [1, 2, 3, 4, 5, 6, 7, 8].map(spot), { frameSeconds: 1 }));
    await ui.idle();
    // A frame whose pixels are slow to come stays on show for long enough to start a run.
    await ui.page.route('**/pixels/frame/**', (route) => setTimeout(() => route.continue().catch(() => null), 400));
    const runs = watchRequests(ui, '/jobs/runs');
    await ui.press('Play');
    await eventually(async () => Number(await ui.box('Frame').inputValue())).toBe(2);
    expect(runs).toEqual([]);
    await ui.press('Play');
    await ui.idle();
    expect(runs.map(({ frames }) => frames)).toEqual([[Number(await ui.box('Frame').inputValue())]]);
  });

  it('is given up with an outdated iron measurement, a replaced preview and a closed dialog, and a lost file is told of', async () => {
    ui.runOnly();
    await ui.import(await ui.write('spot.nii', spot(1)));
    const waiting = [];
    const givenUp = [];
    await ui.page.route(/\/(analysis|figure-preview)$/, (route) => waiting.push(route));
    ui.page.on('request', (request) => givenUp.push(...(/\/requests\/(\w+)$/.exec(request.url())?.slice(1) ?? [])));
    const arrived = (count) => eventually(() => waiting.length).toBe(count);

    await ui.tab('Iron');
    await ui.page.mouse.click(...(await ui.spot('Reconstruction', [0.5, 0.5])));
    await arrived(1);
    await ui.page.keyboard.type('5\n');
    await eventually(() => givenUp.length).toBe(1);

    await ui.press('Figure…');
    await arrived(2);
    await ui.type('Width', 400);
    await arrived(3);
    await ui.type('Resolution', 1200);
    expect(await ui.text('dialog')).toContain('over the limit of 80 million pixels');
    await arrived(4);
    await ui.press('Close');
    await eventually(() => givenUp).toEqual(waiting.map((route) => route.request().headers()['x-request']));

    await ui.page.route('**/exports/study', (route) => route.fulfill({ status: 409 }));
    await ui.press('Export…');
    await ui.press('Whole study');
    await eventually(() => ui.text('dialog')).toContain('“spot.zerophase” was not saved');
  });
});
