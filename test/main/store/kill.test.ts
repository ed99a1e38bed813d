import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readFileSync, watch } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { parseCalibration } from '../../../src/core/study/calibration.ts';
import { EMPTY_REVIEW } from '../../../src/core/study/annotations.ts';
import { readImage } from '../../../src/main/services/images.ts';
import { listCalibrations } from '../../../src/main/store/calibrations.ts';
import { checkDatabase } from '../../../src/main/store/check.ts';
import { openToRead } from '../../../src/main/store/database.ts';
import { listStudies, readStudy } from '../../../src/main/store/studies.ts';
import { blob, writeBlob } from '../../support/blob.ts';
import { CLI_BUILT, runBuilt, scratchFolder } from '../../support/cli.ts';
import { clientOf } from '../../support/client.ts';
import { addBlob, scratchLibrary } from '../../support/library.ts';
import { startServer } from '../../support/server.ts';

// KILLS=100 KILL_SEED=7 npx vitest run test/main/store/kill   goes on for longer, at other moments.
const KILLS = Number(process.env.KILLS ?? 5);
const SEED = Number(process.env.KILL_SEED ?? 1);
const TIMEOUT_MS = KILLS * 20_000;

/** Each kill comes `ms` after the process has acknowledged `steps` pieces of work. */
function moments(mostSteps, mostMs) {
  const moment = fc.record({ steps: fc.integer({ min: 1, max: mostSteps }), ms: fc.nat(mostMs) });
  return fc.sample(fc.noBias(moment), { seed: SEED, numRuns: KILLS });
}

/** Makes the check of `studies check`, and then reads from the library. */
function afterCheck(path, read) {
  const db = openToRead(path);
  try {
    checkDatabase(db);
    return read(db);
  } finally {
    db.close();
  }
}

function startImport(path, files) {
  const child = spawn(process.execPath, [CLI_BUILT, 'studies', 'import', '--db', path, ...files]);
  onTestFinished(() => void child.kill('SIGKILL'));
  const closed = once(child, 'close');
  let printed = '';
  child.stdout.on('data', (text) => (printed += text));
  const acknowledged = () =>
    [...printed.matchAll(/blob-(\d+)\.npy: imported as study \d+\n/g)].map(([, seed]) => +seed);
  async function kill() {
    child.kill('SIGKILL');
    expect((await closed)[1]).toBe('SIGKILL');
  }
  return { child, acknowledged, kill };
}

it('a kill while the library is being created leaves one that works', { timeout: TIMEOUT_MS }, async () => {
  const file = writeBlob(scratchFolder(), 1);
  for (const { ms } of moments(1, 12)) {
    const folder = scratchFolder();
    const path = join(folder, 'studies.db');
    const watcher = watch(folder);
    const running = startImport(path, [file]);
    await once(watcher, 'change');
    watcher.close();
    await sleep(ms);
    await running.kill();
    expect(afterCheck(path, listStudies).length).toBeGreaterThanOrEqual(running.acknowledged().length);
  }
});

it(
  'a kill during an import keeps every acknowledged study, and no part of another',
  { timeout: TIMEOUT_MS },
  async () => {
    const shape = [500, 700];
    const seeds = Array.from({ length: 16 }, (_, seed) => seed);
    const folder = scratchFolder();
    const files = seeds.map((seed) => writeBlob(folder, seed, shape));
    let path;
    for (const { steps, ms } of moments(3, 60)) {
      path = join(scratchFolder(), 'studies.db');
      const running = startImport(path, files);
      while (running.acknowledged().length < steps) await once(running.child.stdout, 'data');
      await sleep(ms);
      await running.kill();
      afterCheck(path, (db) => {
        const ids = db.prepare('SELECT id FROM studies').pluck().all();
        expect(ids.length - running.acknowledged().length).toBeOneOf([0, 1]);
        ids.forEach((id, seed) => {
          const { data } = readImage(db, id, { kind: 'frame', scan: 1, frame: 0 });
          expect(Buffer.from(data.buffer).equals(Buffer.from(blob(seed, shape).buffer))).toBe(true);
        });
      });
    }
    expect(runBuilt('studies', 'import', '--db', path, ...files).status).toBe(0);
    expect(runBuilt('studies', 'check', '--db', path, '--json').json()).toMatchObject({ studies: seeds.length });
  },
);

const fixture = (name) => join(import.meta.dirname, '../../fixtures', name);

function contentsOf(db) {
  const rows = ['studies', 'scans', 'annotations', 'results'].map((table) =>
    db.prepare(`SELECT * FROM ${table}`).all(),
  );
  return { version: db.pragma('user_version', { simple: true }), rows };
}

function rawContents(path) {
  const db = new Sqlite(path);
  onTestFinished(() => void db.close());
  return contentsOf(db);
}

it(
  'a kill during a migration leaves the old format or the new, whole, and a backup of the old',
  { timeout: TIMEOUT_MS },
  async () => {
    const copy = () => {
      const path = join(scratchFolder(), 'studies.db');
      copyFileSync(fixture('version-1.db'), path);
      return path;
    };
    const before = rawContents(copy());
    const after = afterCheck(copy(), contentsOf);
    for (const { steps, ms } of moments(2, 12)) {
      const path = copy();
      // The kill is timed from the start of the backup, or from its end, which is the start of the migration.
      const watcher = watch(dirname(path));
      const seen = new Promise((resolve) =>
        watcher.on('change', (_, name) => name.endsWith(steps === 1 ? '.partial' : '.backup') && resolve()),
      );
      const child = spawn(process.execPath, [CLI_BUILT, 'serve', '--db', path]);
      const closed = once(child, 'close');
      await seen;
      watcher.close();
      await sleep(ms);
      child.kill('SIGKILL');
      await closed;
      const left = rawContents(path);
      expect(left).toEqual(left.version === 1 ? before : after);
      if (left.version > 1) expect(existsSync(`${path}.v1.backup`)).toBe(true);
      expect(afterCheck(path, contentsOf)).toEqual(after);
      expect(rawContents(`${path}.v1.backup`)).toEqual(before);
    }
  },
);

/** Repeats `step` against a server until the moment's kill, and gives what the last acknowledged one returned. */
async function killedDuring(path, { steps, ms }, step) {
  const server = await startServer(path);
  onTestFinished(() => server.stop('SIGKILL'));
  const client = clientOf(server.fetch);
  let last;
  for (let done = 0; done < steps; done++) last = await step(client);
  const killed = sleep(ms).then(() => server.stop('SIGKILL'));
  try {
    for (;;) last = await step(client);
  } catch (error) {
    if (!server.child.killed) throw error;
  }
  await killed;
  return last;
}

function libraryOfOne(shape) {
  const { db, path } = scratchLibrary();
  const at = addBlob(db, 1, { shape });
  db.close();
  return { path, at };
}

it('a kill during an edit keeps the last acknowledged one or the next, whole', { timeout: TIMEOUT_MS }, async () => {
  const { path, at } = libraryOfOne();
  const label = { kind: 'text', plane: { axis: 0, index: 0 }, at: [1, 1] };
  // One edit rewrites 300 rows of one table and one row of another.
  const editOf = (name) => ({
    name,
    review: { ...EMPTY_REVIEW, annotations: Array.from({ length: 300 }, (_, id) => ({ ...label, id: `${id}`, name })) },
  });
  let edits = 0;
  for (const moment of moments(5, 60)) {
    const acknowledged = await killedDuring(path, moment, async (client) => {
      await client.send('PATCH', `/studies/${at.study}/scans/${at.scan}`, editOf(`${++edits}`));
      return edits;
    });
    const [scan] = afterCheck(path, (db) => readStudy(db, at.study)).scans;
    expect(scan.name - acknowledged).toBeOneOf([0, 1]);
    expect(scan).toMatchObject(editOf(scan.name));
  }
});

it(
  'a kill during a merge or a calibration leaves every scan in one study, and both copies of the calibration alike',
  { timeout: TIMEOUT_MS },
  async () => {
    const { path } = libraryOfOne();
    const folder = scratchFolder();
    const calibration = parseCalibration(readFileSync(fixture('calibration-2.json'), 'utf8'));
    let steps = 1;
    for (const moment of moments(2, 80)) {
      const acknowledged = await killedDuring(path, moment, async (client) => {
        const { study } = await client.importFile(writeBlob(folder, ++steps));
        await client.send('PATCH', `/studies/${study}/scans/1`, { subject: `${steps}` });
        await client.send('POST', '/studies/1/merge', { others: [study] });
        await client.send('PATCH', '/studies/1', { calibration: { ...calibration, name: `${steps}` } });
        return steps;
      });
      afterCheck(path, (db) => {
        const study = readStudy(db, 1);
        expect(study.scans.map(({ subject }) => subject)).toContain(`${acknowledged}`);
        expect(listStudies(db).every(({ id }) => readStudy(db, id).scans.length > 0)).toBe(true);
        expect(study.calibration.name - acknowledged).toBeOneOf([0, 1]);
        expect(listCalibrations(db)).toEqual([study.calibration]);
      });
    }
  },
);

it(
  'a kill during a job keeps the last result that was shown, or its whole successor',
  { timeout: TIMEOUT_MS },
  async () => {
    const { path, at } = libraryOfOne([200, 300]);
    let iterations = 1;
    for (const moment of moments(2, 300)) {
      const shown = await killedDuring(path, moment, async (client) => {
        await client.startRun(at, 'pocs', { iterations: (iterations = 3 - iterations) });
        for (; ; await sleep(5)) {
          const [result] = (await client.study(at.study)).results;
          if (result?.recipe.parameters.iterations === iterations) return result;
        }
      });
      const { results } = afterCheck(path, (db) => readStudy(db, at.study));
      expect(results).toHaveLength(1);
      expect(results[0].number - shown.number).toBeOneOf([0, 1]);
      iterations = results[0].recipe.parameters.iterations;
    }
  },
);
