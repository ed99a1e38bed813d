import { spawn } from 'node:child_process';
import { hash } from 'node:crypto';
import { once } from 'node:events';
import { copyFileSync, existsSync, readFileSync, watch } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { copyOf, switchCalibration, withCalibration } from '../../../src/core/edits/calibrations.ts';
import { withScan } from '../../../src/core/edits/scans.ts';
import { addSubject } from '../../../src/core/edits/subjects.ts';
import { parseCalibration } from '../../../src/core/study/calibration.ts';
import { listCalibrations } from '../../../src/main/store/calibrations.ts';
import { checkDatabase } from '../../../src/main/store/check.ts';
import { openToRead } from '../../../src/main/store/open-to-read.ts';
import { pixelsIn } from '../../../src/main/store/pixels.ts';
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
          const { data } = pixelsIn(db).readOriginal(readStudy(db, id).scans[0], 0);
          expect(Buffer.from(data.buffer).equals(Buffer.from(blob(seed, shape).buffer))).toBe(true);
        });
      });
    }
    expect(runBuilt('studies', 'import', '--db', path, ...files).status).toBe(0);
    expect(runBuilt('studies', 'check', '--db', path, '--json').json()).toMatchObject({ studies: seeds.length });
  },
);

const fixture = (name) => join(import.meta.dirname, '../../fixtures', name);

/** A checksum stands for each image, since comparing the bytes one by one is slow. */
const withoutBytes = ({ bytes, ...row }) => ({ ...row, bytes: bytes && hash('sha256', bytes) });

function contentsOf(db) {
  const tables = db.prepare("SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY name").pluck().all();
  const rows = tables.map((table) => db.prepare(`SELECT * FROM ${table}`).all().map(withoutBytes));
  return { version: db.pragma('user_version', { simple: true }), rows };
}

function rawContents(path) {
  const db = new Sqlite(path);
  onTestFinished(() => void db.close());
  return contentsOf(db);
}

it.each([
  [1, 'version-1.db'],
  [2, 'version-2-worked.db'],
])(
  'a kill during the migration from format %i leaves the old format or the new, whole, and a backup of the old',
  { timeout: TIMEOUT_MS },
  async (version, name) => {
    const copy = () => {
      const path = join(scratchFolder(), 'studies.db');
      copyFileSync(fixture(name), path);
      return path;
    };
    const before = rawContents(copy());
    const after = afterCheck(copy(), contentsOf);
    for (const { steps, ms } of moments(2, 60)) {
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
      expect(left).toEqual(left.version === version ? before : after);
      if (left.version > version) expect(existsSync(`${path}.v${version}.backup`)).toBe(true);
      expect(afterCheck(path, contentsOf)).toEqual(after);
      expect(rawContents(`${path}.v${version}.backup`)).toEqual(before);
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
    marks: Array.from({ length: 300 }, (_, id) => ({ ...label, id: `${id}`, name })),
  });
  let edits = 0;
  for (const moment of moments(5, 60)) {
    const acknowledged = await killedDuring(path, moment, async (client) => {
      await client.edit(at.study, (study) => withScan(study, at.scan, editOf(`${++edits}`)));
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
    const withCopy = (study, record) => {
      const [used] = study.calibrations;
      return used.kind === 'copy'
        ? withCalibration(study, { ...used, record })
        : switchCalibration(study, used.id, copyOf(record));
    };
    let steps = 1;
    for (const moment of moments(2, 80)) {
      const acknowledged = await killedDuring(path, moment, async (client) => {
        const { study, scan } = await client.importFile(writeBlob(folder, ++steps));
        await client.edit(study, (stored) => addSubject(stored, scan, `${steps}`));
        await client.send('POST', '/edits/merges', [{ into: 1, others: [study] }]);
        await client.edit(1, (stored) => withCopy(stored, { ...calibration, name: `${steps}` }));
        return steps;
      });
      afterCheck(path, (db) => {
        const study = readStudy(db, 1);
        expect(study.subjects.map(({ name }) => name)).toContain(`${acknowledged}`);
        expect(listStudies(db).every(({ id }) => readStudy(db, id).scans.length > 0)).toBe(true);
        const [{ record }] = study.calibrations;
        expect(record.name - acknowledged).toBeOneOf([0, 1]);
        expect(listCalibrations(db)).toEqual([record]);
      });
    }
  },
);

it(
  'a kill during a job keeps the last result that was shown, or its whole successor',
  { timeout: TIMEOUT_MS },
  async () => {
    const { path, at } = libraryOfOne([60, 90]);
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
      expect(results[0].id === shown.id).toBe(
        results[0].recipe.parameters.iterations === shown.recipe.parameters.iterations,
      );
      iterations = results[0].recipe.parameters.iterations;
    }
  },
);
