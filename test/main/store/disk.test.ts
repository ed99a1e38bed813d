import { spawnSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkDatabase } from '../../../src/main/store/check.ts';
import { openToRead } from '../../../src/main/store/open-to-read.ts';
import { explainFailure } from '../../../src/main/store/failures.ts';
import { writeBlob } from '../../support/blob.ts';
import { CLI_BUILT, runBuilt, scratchFolder } from '../../support/cli.ts';
import { addBlob, addResult, scratchLibrary } from '../../support/library.ts';
import { fixturePath } from '../../support/shared-data.ts';

const ONE_MEGABYTE = [512, 512];
const canMount = spawnSync('unshare', ['-rm', 'mount', '-t', 'tmpfs', 'none', tmpdir()]).status === 0;

/**
 * Runs a command inside a 400 kB disk that only it can see, and that starts with the files of `folder`. Gives the
 * outcome, and `left`, a folder with what was on the disk afterwards.
 */
function onSmallDisk(folder, access, ...args) {
  const disk = scratchFolder();
  const left = scratchFolder();
  const script = `mount -t tmpfs -o size=400k none "$DISK" && cp -a "$FOLDER/." "$DISK" &&
    mount -o remount,bind,${access} "$DISK" && cd "$DISK" || exit 99
    "$@"; status=$?; cp -a . "$LEFT"; exit $status`;
  const env = { ...process.env, DISK: disk, FOLDER: folder, LEFT: left };
  const command = ['-rm', 'sh', '-c', script, 'sh', process.execPath, CLI_BUILT, 'studies', ...args];
  return { ...spawnSync('unshare', command, { env, encoding: 'utf8' }), left };
}

function expectRefusal({ status, stderr }, message) {
  expect(stderr).toMatch(/^zerophase: [^\n]+\n$/);
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
}

function closedLibrary(shape) {
  const { db, ...library } = scratchLibrary();
  addBlob(db, 1, { shape });
  db.close();
  return library;
}

it('a result that does not fit leaves the one that it would have replaced', () => {
  const { db, path } = scratchLibrary();
  const at = addBlob(db, 1, { shape: ONE_MEGABYTE });
  addResult(db, at, 'pocs');
  db.pragma(`max_page_count = ${db.pragma('page_count', { simple: true })}`);
  const notices = ['a long notice '.repeat(10_000)];
  expect(() => {
    try {
      addResult(db, at, 'pocs', { outcome: { notices, facts: [], psf: null, fit: null } });
    } catch (error) {
      throw explainFailure(path, error);
    }
  }).toThrow(/the disk is full/);
  expect(checkDatabase(db).results).toBe(1);
});

/** What leaves a disk of so many files with no room to write. */
const FILLERS = {
  'with no free space': 'cat /dev/zero > filler',
  'with no room for one more file': 'for n in $(seq 20); do touch filler-$n; done',
  'that is read-only': 'mount -o remount,bind,ro "$DISK"',
};

/** Runs each command in turn on a library that lies on a disk that has been filled, and gives what they all print. */
function onFilledDisk(folder, filler, commands) {
  const script = `mount -t tmpfs -o size=8m,nr_inodes=12 none "$DISK" && cp -a "$FOLDER/." "$DISK" && cd "$DISK" || exit 99
    (${filler}) 2> /dev/null
    ${commands.map((command) => `"$@" ${command} --db "$DISK/studies.db"`).join(' && ')}`;
  const env = { ...process.env, DISK: scratchFolder(), FOLDER: folder };
  return spawnSync('unshare', ['-rm', 'sh', '-c', script, 'sh', process.execPath, CLI_BUILT, 'studies'], {
    env,
    encoding: 'utf8',
  });
}

describe.skipIf(!canMount)('a library can be read and rescued', () => {
  const LIBRARIES = {
    closed: (path) => copyFileSync(closedLibrary().path, path),
    'of an earlier format': (path) => copyFileSync(fixturePath('version-1.db'), path),
    'left by a kill, with its latest work in its log'(path) {
      const { db, path: open } = scratchLibrary();
      addBlob(db, 1);
      for (const ending of ['', '-wal']) copyFileSync(open + ending, path + ending);
    },
  };
  const cases = Object.keys(FILLERS).flatMap((disk) => Object.keys(LIBRARIES).map((library) => [library, disk]));

  it.each(cases.filter(([library, disk]) => !(/kill/.test(library) && /read-only/.test(disk))))(
    'if it is %s, on a disk %s',
    (library, disk) => {
      const folder = scratchFolder();
      const out = scratchFolder();
      LIBRARIES[library](join(folder, 'studies.db'));
      const commands = ['list', 'check', `backup ${out}/copy.db`, `export 1 -o ${out}/study.zerophase`];
      const { stdout, stderr, status } = onFilledDisk(folder, FILLERS[disk], commands);
      expect([stderr, status]).toEqual(['', 0]);
      expect(stdout).toContain(runBuilt('studies', 'list', '--db', join(out, 'copy.db')).stdout);
      expect(stdout).toMatch(/^1 +\S.*: ok \(/ms);
    },
  );
});

describe.skipIf(!canMount)('on a real disk', () => {
  const WRITERS = [
    ['out.npy', ['export', '1', '-o']],
    ['out.zerophase', ['export', '1', '-o']],
    ['out.db', ['backup']],
  ];
  describe.each([
    ['full', 'rw', /out\.\w+: the disk is full/],
    ['read-only', 'ro', /out\.\w+: the folder is read-only/],
  ])('that is %s', (_, access, message) => {
    it.each(WRITERS)('%s keeps what it held, and no part of the new file is left', (name, command) => {
      const folder = scratchFolder();
      writeFileSync(join(folder, name), 'earlier');
      const outcome = onSmallDisk(folder, access, ...command, name, '--db', closedLibrary(ONE_MEGABYTE).path);
      expectRefusal(outcome, message);
      expect(readdirSync(outcome.left)).toEqual([name]);
      expect(readFileSync(join(outcome.left, name), 'utf8')).toBe('earlier');
    });
  });

  it('a scan that does not fit is refused, and a small one after it is stored', () => {
    const files = [writeBlob(scratchFolder(), 2, ONE_MEGABYTE), writeBlob(scratchFolder(), 3)];
    const outcome = onSmallDisk(closedLibrary().folder, 'rw', 'import', ...files, '--db', 'studies.db');
    expectRefusal(outcome, /blob-2\.npy: .*the disk is full/);
    const path = join(outcome.left, 'studies.db');
    expect(runBuilt('studies', 'list', '--db', path, '--json').json()).toMatchObject([
      { name: 'blob 1' },
      { name: 'blob-3' },
    ]);
    const db = openToRead(path);
    expect(checkDatabase(db).studies).toBe(2);
    db.close();
  });

  it.each(['studies.db', 'new.db'])('an import into %s says that the folder is read-only', (name) => {
    const outcome = onSmallDisk(closedLibrary().folder, 'ro', 'import', writeBlob(scratchFolder(), 2), '--db', name);
    expectRefusal(outcome, /read-only/);
  });

  it('a backup in a read-only folder can still be checked', () => {
    const folder = scratchFolder();
    runBuilt('studies', 'backup', join(folder, 'copy.db'), '--db', closedLibrary().path);
    expect(onSmallDisk(folder, 'ro', 'check', '--db', 'copy.db').stdout).toContain('ok (1 study');
  });
});
