import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { withScan } from '../../../src/core/edits/scans.ts';
import { createImage } from '../../../src/core/image/image.ts';
import { methodRef, THE_SCAN } from '../../../src/core/study/image-ref.ts';
import { recipeOf } from '../../../src/core/study/recipe.ts';
import { readScan } from '../../../src/formats/read.ts';
import { writeScan } from '../../../src/formats/write.ts';
import { openWorkstation } from '../../../src/main/workstation.ts';
import { blob, valuesOfNpy, writeBlob } from '../../support/blob.ts';
import { scratchFolder } from '../../support/cli.ts';
import { clientOf } from '../../support/client.ts';

async function withBlob() {
  const folder = scratchFolder();
  const workstation = openWorkstation(join(folder, 'studies.db'));
  onTestFinished(() => workstation.close());
  const client = clientOf((path, init) => workstation.api.request(path, init));
  const at = await client.importFile(writeBlob(folder, 1));
  const layOut = (geometry) => client.edit(at.study, (study) => withScan(study, at.scan, { geometry }));
  return { ...client, folder, at, layOut };
}

it('refuses bad requests by their cause, and stores nothing of them', async () => {
  const { send, study, edit, startRun, at, layOut } = await withBlob();
  const before = await study(at.study);
  const geometry = { transposed: false, driveAxis: 1, spacingMm: [1, 0] };
  const recipe = recipeOf(before.scans[0], 'pocs');
  await expect(send('GET', '/studies/99')).rejects.toThrow(/no study/);
  await expect(edit(at.study, (stored) => ({ ...stored, name: 5 }))).rejects.toThrow(/name cannot be stored/);
  await expect(layOut(geometry)).rejects.toThrow(/spacing must be above zero/);
  await expect(startRun(at, 'pocs', { l1Ratio: 2 })).rejects.toThrow(/ℓ1 ratio must be/);
  await expect(
    send('POST', '/jobs/runs', { ...at, frames: [1], recipe, draft: false, priority: 'batch' }),
  ).rejects.toThrow(/no frame 1/);
  await expect(send('POST', '/imports', new ArrayBuffer(9))).rejects.toThrow(/cut short/);
  await expect(send('POST', '/exports/image', { ...at, image: methodRef('pocs'), format: 'npy' })).rejects.toThrow(
    /Run the method first/,
  );
  expect(await study(at.study)).toEqual(before);
});

it('exports the very pixels that the window shows, and no result of an earlier geometry', async () => {
  const { send, run, at, layOut } = await withBlob();
  const exported = (image) => send('POST', '/exports/image', { ...at, image, format: 'npy' }).then(valuesOfNpy);
  const { id } = await run(at, 'pocs', { iterations: 5 });
  const shown = new Float32Array(new Uint8Array(await send('GET', `/pixels/result/${id}`)).buffer);
  expect(await exported(methodRef('pocs'))).toEqual(shown);

  const thumbnail = () => send('GET', `/pixels/thumbnail/${at.study}`);
  const original = await exported(THE_SCAN);
  const levels = await thumbnail();
  await layOut({ transposed: true, driveAxis: 0, spacingMm: null });
  expect((await exported(THE_SCAN))[17 * 24 + 9]).toBe(original[9 * 40 + 17]);
  expect((await thumbnail())[32 * 64 + 20]).toBe(levels[20 * 64 + 32]);
  await expect(exported(methodRef('pocs'))).rejects.toThrow(/Run the method first/);
});

it('takes a series that begins before the tracer arrives, and exports it with the settings of its run', async () => {
  const { send, study, importFile, startRun, run, folder } = await withBlob();
  const frames = [new Float32Array(400), blob(1, [20, 20])].map((data) => createImage(data, [20, 20]));
  writeFileSync(join(folder, 'bolus.npy'), await writeScan({ frames, details: {}, notices: [] }, 'npy'));
  const at = await importFile(join(folder, 'bolus.npy'));
  await startRun(at, 'pocs', { iterations: 7 }, 0);
  await run(at, 'pocs', { iterations: 7 }, 1);
  await vi.waitUntil(async () => (await study(at.study)).results.length === 2, { timeout: 50_000 });

  const bytes = await send('POST', '/exports/image', { ...at, image: methodRef('pocs'), format: 'nifti' });
  const exported = await readScan([{ name: 'out.nii', bytes }]);
  expect(exported.frames.map(({ data }) => data.some((value) => value > 0))).toEqual([false, true]);
  expect(bytes.toString('latin1')).toContain('Robust POCS, Iterations 7');
});
