import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { writeBlob } from '../../support/blob.ts';
import { CLI_BUILT, scratchFolder } from '../../support/cli.ts';
import { clientOf } from '../../support/client.ts';
import { startServer } from '../../support/server.ts';

const studies = async (path, ...args) =>
  (await promisify(execFile)(process.execPath, [CLI_BUILT, 'studies', ...args, '--db', path])).stdout;
const inventory = async (path) => JSON.parse(await studies(path, 'check', '--json'));

it('three commands that create one library at once store each scan once', async () => {
  const folder = scratchFolder();
  const path = join(folder, 'studies.db');
  const batches = [
    [1, 2, 3],
    [3, 4, 5],
    [5, 6, 1],
  ].map((seeds) => seeds.map((seed) => writeBlob(folder, seed)));
  await Promise.all(batches.map((files) => studies(path, 'import', ...files)));
  expect(await inventory(path)).toMatchObject({ studies: 6, scans: 6 });
});

it('the command line imports and backs up while a window edits, and the window is told', async () => {
  const folder = scratchFolder();
  const path = join(folder, 'studies.db');
  const copy = join(folder, 'copy.db');
  const server = await startServer(path);
  onTestFinished(() => server.stop());
  const client = clientOf(server.fetch);
  const { study } = await client.importFile(writeBlob(folder, 0));
  const events = (await server.fetch('/api/events')).body.pipeThrough(new TextDecoderStream());

  const files = Array.from({ length: 12 }, (_, seed) => writeBlob(folder, seed + 1));
  let isDone = false;
  const commands = Promise.all([studies(path, 'import', ...files), studies(path, 'backup', copy)]).finally(
    () => (isDone = true),
  );
  let edits = 0;
  while (!isDone) await client.edit(study, (stored) => ({ ...stored, name: `edit ${++edits}` }));
  await commands;

  let heard = '';
  for await (const text of events) if ((heard += text).includes('{"kind":"changed","study":null}')) break;
  expect(await client.send('GET', '/studies')).toHaveLength(13);
  expect(JSON.parse(await studies(path, 'list', '--json'))[0].name).toBe(`edit ${edits}`);
  expect((await inventory(copy)).studies).toBeGreaterThanOrEqual(1);
  expect(await server.stop()).toBe(0);
  expect(await inventory(path)).toMatchObject({ studies: 13 });
});
