// npm run bench -- library [--host chromium]   A library of 2,000 studies, and the memory of opening 200 in turn.
import { median, range } from 'd3-array';
import { withScan } from '../src/core/edits/scans.ts';
import { addSubject } from '../src/core/edits/subjects.ts';
import { METHOD_IDS } from '../src/core/methods/table.ts';
import { openDatabase } from '../src/main/store/database.ts';
import { editStudy } from '../src/main/store/edits.ts';
import { storeTrust } from '../src/main/store/results.ts';
import type { Driver } from '../test/renderer/driver.ts';
import { blob } from '../test/support/blob.ts';
import { addBlob, addResult } from '../test/support/library.ts';
import { inWindow } from './window-host.ts';
import { memoryOfOpening } from './window-memory.ts';

const STUDIES = 2000;
const OPENED = 200;
const SHAPE = [256, 256];
const RUNS = 7;

/** The last studies are the ones to be opened, and have a checked result of every method, so that no job runs. */
function fillLibrary(path: string): void {
  const db = openDatabase(path);
  const psf = { family: 'gaussian' as const, driveAxis: 1, scalePx: [1, 1] };
  const residual = blob(0, SHAPE);
  db.transaction(() => {
    for (let seed = 0; seed < STUDIES; seed++) {
      const isOpened = seed >= STUDIES - OPENED;
      const at = addBlob(db, seed, { shape: isOpened ? SHAPE : undefined });
      editStudy(db, at.study, (study) => ({
        ...withScan(addSubject(study, at.scan, `mouse ${seed % 97}`), at.scan, { tracer: 'Vivotrax' }),
        tags: ['liver', `day ${seed % 14}`],
      }));
      for (const method of isOpened ? METHOD_IDS : []) {
        const trust = { residualOverNoise: 1, noise: 1, psf, warnings: [] };
        storeTrust(db, addResult(db, at, method).id, trust, residual);
      }
    }
  })();
  db.close();
}

/** From the window's request for the list to the frame that shows its first rows. */
async function listOpensMs(ui: Driver): Promise<number> {
  await ui.page.reload();
  await ui.page.getByText(`Studies ${STUDIES}`).waitFor();
  return ui.page.evaluate(() => (window as unknown as { listMs: Promise<number> }).listMs);
}

function watchList(): void {
  let askedAt = 0;
  const { fetch } = window;
  window.fetch = (input, init) => {
    if (String(input).endsWith('/api/studies')) askedAt ||= performance.now();
    return fetch(input, init);
  };
  const watch = async (): Promise<number> => {
    while (!document.querySelector('nav li')) await new Promise(requestAnimationFrame);
    await new Promise((resolve) => setTimeout(resolve));
    return performance.now() - askedAt;
  };
  Object.assign(window, { listMs: watch() });
}

/** From the input event to the end of the frame after it. */
async function searchMs(ui: Driver, query: string): Promise<number> {
  const answered = ui.page.evaluate(async () => {
    const { timeStamp } = await new Promise<Event>((resolve) => addEventListener('input', resolve, { once: true }));
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return performance.now() - timeStamp;
  });
  await ui.named('searchbox', 'Search studies').fill(query);
  return answered;
}

/** It is measured in Electron alone, and takes the place of the window that Playwright works. */
async function memoryMb(ui: Driver): Promise<string> {
  if (!ui.window.app) return 'measured only in Electron';
  await ui.window.close();
  const names = range(OPENED).map((nth) => `blob ${STUDIES - 1 - nth}`);
  const bytes = await memoryOfOpening(ui.databasePath, names);
  const sampled = bytes.filter((_, nth) => (nth + 1) % (OPENED / 5) === 0);
  return `${sampled.map((size) => (size / 2 ** 20).toFixed(0)).join(', ')} MB`;
}

await inWindow(async (ui) => {
  await ui.page.addInitScript(watchList);
  const opens: number[] = [];
  const searches: number[] = [];
  for (let run = 0; run < RUNS; run++) {
    opens.push(await listOpensMs(ui));
    searches.push(await searchMs(ui, `mouse ${run + 1} liver`));
  }
  const memory = await memoryMb(ui);
  console.log('| Case | Measured |\n| --- | --- |');
  console.log(`| The list of ${STUDIES} studies opens, median of ${RUNS} | ${median(opens)?.toFixed(0)} ms |`);
  console.log(`| A search answers, median of ${RUNS} | ${median(searches)?.toFixed(0)} ms |`);
  console.log(`| Memory after each ${OPENED / 5} of ${OPENED} studies with five 256 × 256 images | ${memory} |`);
}, fillLibrary);
