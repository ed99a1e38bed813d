import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, it, onTestFinished, vi } from 'vitest';
import { isOpenElsewhere } from '../../../src/formats/io/atomic-file.ts';
import { openDatabase } from '../../../src/main/store/database.ts';
import { isLinuxNetworkType, isOnMacShare, isWindowsShare } from '../../../src/main/store/network-disk.ts';
import { openWorkstation } from '../../../src/main/workstation.ts';
import { writeBlob } from '../../support/blob.ts';
import { runBuilt } from '../../support/cli.ts';
import { clientOf } from '../../support/client.ts';
import { addBlob, renaming, scratchLibrary } from '../../support/library.ts';

function asNetworkDisk() {
  vi.stubEnv('ZEROPHASE_NETWORK_DISK', '1');
}

/** The lock is held in the workstation's own thread, so a wait that blocked could never see it released. */
async function lockedWorkstation() {
  const { db, path, folder } = scratchLibrary();
  const at = addBlob(db, 1);
  db.close();
  const workstation = openWorkstation(path);
  const other = new Sqlite(path);
  onTestFinished(() => other.close() && workstation.close());
  const events = (await workstation.api.request('/api/events')).body.pipeThrough(new TextDecoderStream()).getReader();
  other.exec('BEGIN EXCLUSIVE');
  async function untilSaid(words) {
    for (let heard = ''; !heard.includes(words);) heard += (await events.read()).value;
  }
  const client = clientOf((route, init) => workstation.api.request(route, init));
  return { workstation, at, client, folder, untilSaid, release: () => other.exec('COMMIT') };
}

it('a held library is still read and backed up, says what it waits for, and then stores everything in order', async () => {
  const { workstation, at, client, folder, untilSaid, release } = await lockedWorkstation();
  const edits = ['first', 'second'].map((name) => client.send('POST', '/edits', renaming(1, 'blob 1', name)));
  const imported = client.importFile(writeBlob(folder, 2));
  const ran = client.run(at, 'wiener');
  await untilSaid('Waiting for another program to release the library');
  expect((await client.study(1)).name).toBe('blob 1');
  await workstation.backUp(join(folder, 'copy.db'));
  await expect(workstation.backUp(join(folder, 'none/copy.db'))).rejects.toThrow(/no file can be made at this path/);
  release();
  await Promise.all([...edits, ran]);
  expect([(await client.study(1)).name, (await imported).status]).toEqual(['second', 'imported']);
  expect(runBuilt('studies', 'check', '--json', '--db', join(folder, 'copy.db')).json().studies).toBe(1);
});

it('on a network disk, where a writer keeps readers out, reading waits too', async () => {
  asNetworkDisk();
  const { client, untilSaid, release } = await lockedWorkstation();
  const reading = client.study(1);
  await untilSaid('Waiting for another program');
  release();
  expect((await reading).name).toBe('blob 1');
});

it('a library that is moved to a network disk gives up its write-ahead log, and keeps its studies', () => {
  const { db, path } = scratchLibrary();
  addBlob(db, 1);
  expect(db.pragma('journal_mode', { simple: true })).toBe('wal');
  db.close();
  asNetworkDisk();
  const moved = openDatabase(path);
  onTestFinished(() => void moved.close());
  expect(moved.pragma('journal_mode', { simple: true })).toBe('delete');
  expect(moved.prepare('SELECT name FROM studies').pluck().all()).toEqual(['blob 1']);
});

it.each([
  ['a local', '0', 'wal'],
  ['a network', '1', 'delete'],
])(
  'on %s disk, a backup replaces a library only once nobody has it open, and a commit is synced whole',
  (_, isShared, journal) => {
    const { path } = scratchLibrary();
    vi.stubEnv('ZEROPHASE_NETWORK_DISK', isShared);
    const other = scratchLibrary();
    const second = openDatabase(other.path);
    addBlob(other.db, 1);
    const settings = ['journal_mode', 'synchronous', 'fullfsync'].map((name) => second.pragma(name, { simple: true }));
    expect(settings).toEqual([journal, 3, 1]);
    vi.unstubAllEnvs();

    const backUpTo = (target) => runBuilt('studies', 'backup', target, '--db', path);
    const link = join(other.folder, 'link.db');
    symlinkSync(other.path, link);
    for (const target of [other.path, link, `${other.path}-journal`])
      expect(backUpTo(target).stderr).toContain('in use');
    other.db.close();
    expect(backUpTo(other.path).stderr).toContain('in use');
    expect(second.prepare('SELECT count(*) FROM studies').pluck().get()).toBe(1);
    second.close();
    expect(backUpTo(other.path).status).toBe(0);
    expect(runBuilt('studies', 'list', '--json', '--db', other.path).json()).toEqual([]);
  },
);

it('tells a network disk from a local one on each system', () => {
  // These are BeeGFS, GFS2, OCFS2, PanFS and a VMware share.
  expect([0x19830326, 0x01161970, 0x7461636f, 0xaad7aaea | 0, 0xbacbacbc].every(isLinuxNetworkType)).toBe(true);
  expect([0x6969, 0xff534d42 | 0, 0xef53, 0x9123683e].map(isLinuxNetworkType)).toEqual([true, true, false, false]);
  const paths = ['\\\\nas\\lab\\a.db', '\\\\?\\UNC\\nas\\lab\\a.db', '\\\\?\\C:\\a.db', 'C:\\a.db'];
  expect(paths.map(isWindowsShare)).toEqual([true, true, false, false]);
  const mounts = '/dev/disk3s1 on / (apfs, local, journaled)\n//me@nas/lab on /Volumes/my lab (smbfs, nodev, nosuid)\n';
  const files = ['/Volumes/my lab/a.db', '/Volumes/my lab 2/a.db', '/Users/me/a.db'];
  expect(files.map((file) => isOnMacShare(file, mounts))).toEqual([true, false, false]);
});

it("takes Windows' refusal to replace a file, and no other, for the file being open elsewhere", () => {
  const cases = [
    ['rename', 'win32'],
    ['open', 'win32'],
    ['rename', 'linux'],
  ];
  const found = cases.map(([syscall, platform]) => isOpenElsewhere({ code: 'EPERM', syscall }, platform));
  expect(found).toEqual([true, false, false]);
});
