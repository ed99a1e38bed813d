import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { expect, it, onTestFinished, vi } from 'vitest';
import { packFiles } from '../../../src/core/upload.ts';
import { Uploads } from '../../../src/main/services/uploads.ts';
import { openWorkstation } from '../../../src/main/workstation.ts';
import { writeBlob } from '../../support/blob.ts';
import { scratchFolder } from '../../support/cli.ts';
import { clientOf } from '../../support/client.ts';

function open() {
  const folder = scratchFolder();
  const workstation = openWorkstation(join(folder, 'studies.db'));
  onTestFinished(() => workstation.close());
  return { folder, workstation, ...clientOf((path, init) => workstation.api.request(path, init)) };
}

it('an upload in many parts gives the scans that its files give from the disk', async () => {
  const { folder, workstation, send, upload } = open();
  const paths = [writeBlob(folder, 1), writeBlob(folder, 2)];
  await workstation.importPaths(paths);
  const token = await upload(paths, 1001);
  expect(await send('POST', `/imports?after=${token}`)).toMatchObject([
    { status: 'duplicate', study: 1 },
    { status: 'duplicate', study: 2 },
  ]);
  await expect(send('POST', `/imports?after=${token}`)).rejects.toThrow('the upload was interrupted');
});

it('a choice that is being read survives the closing of the import list', async () => {
  const { folder, send, importFile } = open();
  const [first, second] = [1, 2].map((seed) => readFileSync(writeBlob(folder, seed)));
  writeFileSync(join(folder, 'both.npz'), zipSync({ 'first.npy': first, 'second.npy': second }));
  const { retry } = await importFile(join(folder, 'both.npz'));
  const chosen = send('POST', `/imports/retries/${retry}`, { variable: 'second' });
  await new Promise(setImmediate);
  await send('DELETE', '/imports');
  expect(await chosen).toMatchObject({ status: 'imported' });
});

it('an upload that is abandoned is dropped', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => vi.useRealTimers());
  const uploads = new Uploads();
  const token = await uploads.add(undefined, [new Uint8Array(9)]);
  vi.runAllTimers();
  await expect(uploads.finish(token, [])).rejects.toThrow('the upload was interrupted');
});

it('too much for one import is refused with its size, before any of it is read', async () => {
  const read = vi.fn();
  await expect(packFiles([{ name: 'ct.nii', size: 15.95 * 2 ** 30, read }]).next()).rejects.toThrow('hold 16 GB');
  expect(read).not.toHaveBeenCalled();
});
