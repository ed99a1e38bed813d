import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { blurredBalls } from '../../../bench/volume-scanner.ts';
import { pixelCount, withData } from '../../../src/core/image/image.ts';
import { isLeftOut } from '../../../src/core/image/left-out.ts';
import { readScan } from '../../../src/formats/read.ts';
import { writeScan } from '../../../src/formats/write.ts';
import { exportArchive, importArchive } from '../../../src/main/store/archive.ts';
import { openWorkstation } from '../../../src/main/workstation.ts';
import { relativeError, simdEngine } from '../../core/engine/engines.ts';
import { withNoise } from '../../core/measure/scenes.ts';
import { runBuilt } from '../../support/cli.ts';
import { clientOf } from '../../support/client.ts';
import { scratchLibrary } from '../../support/library.ts';

const SHAPE = [40, 44, 60];

/** A ball in a volume whose first slice is left out. */
function maskedVolume() {
  const balls = [{ atMm: [5, 5.5, 7], diameterMm: 3, amount: 1 }];
  const scan = withNoise(blurredBalls(simdEngine, SHAPE, 0.25, balls, [0.75, 0.75, 1.2]), 0.005, 1);
  return withData(scan, scan.data.fill(NaN, 0, SHAPE[1] * SHAPE[2]));
}

it('a result is stored on its working grid, and comes back on its scan’s pixels as the command writes it', async () => {
  const { db, path, folder } = scratchLibrary();
  const workstation = openWorkstation(path);
  onTestFinished(() => workstation.close());
  const { send, study, importFile, run } = clientOf((route, init) => workstation.api.request(route, init));
  const file = join(folder, 'volume.npz');
  writeFileSync(file, await writeScan({ frames: [maskedVolume()], details: {}, notices: [] }, 'npz', {}));
  const at = await importFile(file);
  const { id, outcome } = await run(at, 'pocs');

  const storedBytes = db.prepare('SELECT length(bytes) FROM result_pixels').pluck().all();
  expect(storedBytes).toEqual(Array(2).fill(4 * pixelCount(outcome.workingShape)));
  expect(pixelCount(outcome.workingShape)).toBeLessThan(pixelCount(SHAPE) / 4);

  const out = join(folder, 'result.npy');
  const [{ frames }] = runBuilt('deconvolve', file, '--preset', 'robust', '-o', out, '--json').json();
  expect(frames[0].workingShape).toEqual(outcome.workingShape);
  const written = (await readScan([{ name: out, bytes: readFileSync(out) }])).frames[0].data;
  const restored = importArchive(db, 'study.zerophase', exportArchive(db, at.study)).study;
  for (const result of [id, (await study(restored)).results[0].id]) {
    const pixelsOf = async (kind) => new Float32Array((await send('GET', `/pixels/${kind}/${result}`)).buffer);
    expect(relativeError(await pixelsOf('result'), written)).toBeLessThan(1e-6);
    const residual = await pixelsOf('residual');
    expect([residual.length, residual.filter(isLeftOut).length]).toEqual([pixelCount(SHAPE), SHAPE[1] * SHAPE[2]]);
  }

  const resample = (nth) => send('POST', '/jobs/resamples', { study: at.study, result: id, nth });
  expect((await resample(7)).length).toSatisfy((bytes) => bytes > 0 && bytes <= storedBytes[0]);
  expect((await resample(8)).length).toBe(0);
});
