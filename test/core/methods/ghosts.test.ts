import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { commercialScanner, discTracer } from '../../../bench/commercial-scanner.ts';
import { GHOST_RUNS, ghostShare, runOn } from '../../../bench/quality-commercial.ts';
import { statisticsOf, withData } from '../../../src/core/image/image.ts';
import { gaussianSmooth } from '../../../src/core/numerics/smoothing.ts';
import { psfValues } from '../../../src/core/psf/function.ts';
import { fitPointSource } from '../../../src/core/psf/given/point-source.ts';
import { findTrustWarnings } from '../../../src/core/trust/check.ts';
import { fixturePath } from '../../support/shared-data.ts';
import { engine, runAuto } from './auto/scenes.ts';
import { readFixture } from './scenes.ts';

const INDEX = JSON.parse(readFileSync(fixturePath('commercial', 'index.json'), 'utf8'));
const point = await readFixture('commercial', 'point.npz');
const warnsOfDiffuse = (scan, result) =>
  findTrustWarnings(scan, result, { engine }).some(
    ({ kind, message }) => kind === 'invented' && /diffuse/.test(message),
  );

describe.each(['one-source.npz', 'vials-1.npz'])('on a commercial scanner’s %s', (file) => {
  test.each(Object.keys(GHOST_RUNS).slice(0, 4))('%s leaves little tracer away from the sources', async (name) => {
    const result = runOn(await readFixture('commercial', file), point, name, engine);
    expect(ghostShare(result, INDEX[file].sources)).toBeLessThan(GHOST_RUNS[name].most);
  });
});

test('blind Auto finds two core sizes, states the model error, and keeps a vial at a tenth of the brightest', () => {
  const sources = [
    { at: [25, 35], diameterMm: 3, ironUg: 30 },
    { at: [35, 80], diameterMm: 3, ironUg: 3 },
  ];
  const { image, fit, facts } = runAuto(commercialScanner(engine, [60, 120], { stepMm: 1, seed: 21 })(sources));
  expect(fit.model.wideShare).toBeGreaterThan(0.3);
  expect(facts.map(({ label }) => label)).toContain('Model error');
  expect(ghostShare(image, sources)).toBeLessThan(0.05);
  expect(1 - ghostShare(image, sources.slice(1))).toBeGreaterThan(0.05);
});

test('a point scan whose lines were set to zero at their ends still gives the PSF’s tails, beyond its border too', () => {
  const scanOf = commercialScanner(engine, [60, 80], { stepMm: 1, ripple: 0, noiseSd: 0.05 });
  const { model } = fitPointSource(scanOf([{ at: [30, 40], diameterMm: 1, ironUg: 100 }]));
  const values = psfValues(model, [101, 1]);
  // Across the drive axis, each core's PSF is 3·L(r)/r.
  const across = (r) => (3 * (1 / Math.tanh(r) - 1 / r)) / r;
  for (const mm of [10, 25, 45]) {
    const expected = 0.45 * across(mm / 1.3) + 0.55 * across(mm / 4.4);
    expect(Math.abs(values[50 + mm] / values[50] / expected - 1)).toBeLessThan(0.05);
  }
});

test('the trust check warns of a cloud that the scan does not need, and not of its source', async () => {
  const scan = await readFixture('commercial', 'one-source.npz');
  const source = gaussianSmooth(discTracer(scan.shape, 0.5, INDEX['one-source.npz'].sources), 2);
  const cloud = gaussianSmooth({ data: source, shape: scan.shape }, 20);
  const gain = statisticsOf(source).sum / statisticsOf(cloud).sum;
  const clouded = source.map((value, i) => value + gain * cloud[i]);
  expect(warnsOfDiffuse(scan, withData(scan, clouded))).toBe(true);
  expect(warnsOfDiffuse(scan, withData(scan, source))).toBe(false);
  expect(warnsOfDiffuse(scan, runOn(scan, point, 'POCS', engine))).toBe(true);
});
