import { describe, expect, test } from 'vitest';
import { commercialScanner } from '../../../bench/commercial-scanner.ts';
import { percentApart, widthsOf } from '../../../bench/vial-widths.ts';
import { blurredBalls, collinearPsf } from '../../../bench/volume-scanner.ts';
import { runMethod } from '../../../src/core/analysis/run.ts';
import { narrowestPeakPx } from '../../../src/core/band/narrowest-peak.ts';
import { pixelCount, statisticsOf, withData } from '../../../src/core/image/image.ts';
import { onScanGrid } from '../../../src/core/image/interpolate.ts';
import { isLeftOut, LEFT_OUT } from '../../../src/core/image/left-out.ts';
import { resample } from '../../../src/core/image/resample.ts';
import { scaleBy, sumOfPositive } from '../../../src/core/image/scale.ts';
import { deconvolve, deconvolveOnWorkingGrid } from '../../../src/core/methods/deconvolve.ts';
import { usesWorkingGrid } from '../../../src/core/methods/memory.ts';
import { runReduced } from '../../../src/core/methods/reduced-run.ts';
import { METHODS } from '../../../src/core/methods/table.ts';
import { finerShape, firstShape } from '../../../src/core/methods/working-grid.ts';
import { resolveParameters } from '../../../src/core/parameters.ts';
import { samplePsf } from '../../../src/core/psf/function.ts';
import { checkTrust } from '../../../src/core/trust/check.ts';
import { relativeError, simdEngine as engine } from '../engine/engines.ts';
import { spots, withNoise } from '../measure/scenes.ts';

const psf = { kind: 'scanner', gradientTPerM: null, diameterNm: null };
const ROBUST = { method: 'pocs', parameters: METHODS.pocs.presets.Robust };
const DISCS = [
  { at: [80, 70], diameterMm: 2, ironUg: 30 },
  { at: [80, 190], diameterMm: 4, ironUg: 24 },
];
const scanOf = (scanner) => commercialScanner(engine, [160, 280], { stepMm: 0.25, ...scanner })(DISCS);
const scan = scanOf({ noiseSd: 0.1 });

describe('Robust POCS', () => {
  test.each([
    ['a commercial scanner’s blur', scan],
    ['white noise', withNoise(scanOf({ scalesMm: [1.2, 1.2], ripple: 0, noiseSd: 0 }), 0.2, 1)],
    ['hardly any noise', withNoise(scanOf({ scalesMm: [2, 2], ripple: 0, noiseSd: 0 }), 0.01, 1)],
  ])('gives one answer at 0.25 and at 0.5 mm, under %s', (_, fine) => {
    const coarse = { ...fine, shape: [80, 140], spacingMm: [0.5, 0.5], data: resample(fine, [80, 140]) };
    const [onFine, onCoarse] = [fine, coarse].map((each) =>
      widthsOf(each, deconvolve(each, ROBUST, { engine, psf }).image),
    );
    expect(onFine.along).toHaveLength(2);
    expect(Math.max(...percentApart(onFine.along, onCoarse.along))).toBeLessThan(5);
    expect(Math.max(...percentApart(onFine.across, onCoarse.across))).toBeLessThan(12);
  });

  test('states its working grid, and stays on it until it is shown', () => {
    const { image, facts, workingShape } = deconvolveOnWorkingGrid(scan, ROBUST, { engine, psf });
    expect(image.shape).toEqual(workingShape);
    expect(pixelCount(workingShape)).toBeLessThan(scan.data.length / 6);
    expect(facts.at(-1).label).toBe('Working grid');
    expect(facts.at(-1).value).toMatch(new RegExp(`^${workingShape.join(' × ')} pixels of [\\d.]+ × [\\d.]+ mm$`));
    expect(deconvolve(scan, { ...ROBUST, workingGrid: 'off' }, { engine, psf }).workingShape).toBeUndefined();
  });

  test('reports its estimates on the scan’s own pixels, also slice by slice', () => {
    const volume = { ...scan, shape: [1, ...scan.shape], axes: ['slice', ...scan.axes], driveAxis: scan.driveAxis + 1 };
    for (const image of [scan, { ...volume, spacingMm: [1, ...scan.spacingMm] }]) {
      let last;
      const onProgress = ({ done, total, current }) => {
        if (done === total) last = current();
      };
      const result = deconvolve(image, { ...ROBUST, sliceBySlice: true }, { engine, psf, onProgress }).image;
      expect(last.shape).toEqual(image.shape);
      const atUnitPeak = ({ data }) => scaleBy(data.slice(), 1 / statisticsOf(data).max);
      expect(relativeError(atUnitPeak(last), atUnitPeak(result))).toBeLessThan(1e-4);
    }
  });

  test('keeps the scan’s total, its mask and a drawn support, pixel for pixel', () => {
    const masked = withData(
      scan,
      scan.data.map((value, i) => (i % 280 > 270 ? LEFT_OUT : value)),
    );
    const support = Uint8Array.from(scan.data, (_, i) => Number(i % 280 < 73));
    for (const context of [{}, { support }]) {
      const { data } = deconvolve(masked, ROBUST, { engine, psf, ...context }).image;
      expect(statisticsOf(data).sum / sumOfPositive(masked.data)).toBeCloseTo(1, 4);
      expect(data.every((value, i) => isLeftOut(value) === isLeftOut(masked.data[i]))).toBe(true);
      expect(data.some((value, i) => value > 0 && !support[i])).toBe(!context.support);
    }
  });

  test('is checked on its working grid, with a verdict in the scan’s own pixels', () => {
    const { image, trust, residual } = runMethod({ image: scan, request: ROBUST, psf, check: 'full' }, engine);
    const whole = checkTrust(scan, onScanGrid(image, scan), { engine }).trust;
    expect(residual.shape).toEqual(image.shape);
    expect(trust.noise / whole.noise).toBeCloseTo(1, 4);
    expect(Math.abs(trust.residualOverNoise / whole.residualOverNoise - 1)).toBeLessThan(0.15);
    expect(Math.max(...percentApart(trust.psf.scalePx, whole.psf.scalePx))).toBeLessThan(15);

    const rightHalf = (i) => i % image.shape[1] > image.shape[1] / 2;
    const erased = { ...image, data: image.data.map((value, i) => (rightHalf(i) ? 0 : value)) };
    const lost = checkTrust(scan, erased, { engine }).trust.warnings.find(({ kind }) => kind === 'lost');
    expect(Math.hypot(lost.at[0] - 80, lost.at[1] - 190)).toBeLessThan(8);
  });
});

describe('a volume', () => {
  const scaleMm = [0.75, 0.75, 1.2];
  const balls = [{ atMm: [7, 7, 11], diameterMm: 3, amount: 1 }];
  const volume = withNoise(blurredBalls(engine, [48, 48, 72], 0.3, balls, scaleMm), 0.003, 1);
  const model = collinearPsf(scaleMm, 0.3);
  const kernel = { ...withData(volume, samplePsf(model, volume.shape)), spacingMm: null };
  const onGrid = (shape, id, given, parameters = {}) => {
    const run = { method: METHODS[id], parameters: resolveParameters(METHODS[id].fields, parameters) };
    return runReduced(volume, shape, run, { engine, psf: given });
  };

  test.each([
    ['wiener', {}],
    ['wiener', { nsr: 1, psfScale: 'peak' }],
    ['lucy-richardson', { iterations: 30 }],
  ])('has the widths of a full-size run of %s %j, within 3 per cent', (id, parameters) => {
    const [reduced, full] = [[32, 32, 50], volume.shape].map((shape) =>
      widthsOf(volume, onScanGrid(onGrid(shape, id, { kind: 'fitted', model }, parameters).image, volume)),
    );
    expect(percentApart([...reduced.along, ...reduced.across], [...full.along, ...full.across])).toSatisfy(
      (percents) => percents.length === 2 && percents.every((percent) => percent < 3),
    );
  });

  test('takes a measured PSF without a spacing pixel for pixel, and describes it so', () => {
    const given = { kind: 'measured', name: 'psf.npy', image: kernel };
    const parameters = { edges: 'periodic', nsr: 1e-4 };
    const reduced = onGrid([32, 32, 48], 'wiener', given, parameters);
    const full = onGrid(volume.shape, 'wiener', given, parameters);
    expect(relativeError(onScanGrid(reduced.image, volume).data, full.image.data)).toBeLessThan(0.05);
    expect(reduced.psf).toEqual(full.psf);
  });
});

test('only Robust POCS and a run that is too large leave the scan’s pixels unasked', () => {
  const grid = (shape) => ({ shape, axes: ['z', 'y', 'x'], driveAxis: 2, spacingMm: null });
  const wiener = { method: 'wiener', parameters: {} };
  expect(usesWorkingGrid(grid([256, 256, 256]), wiener)).toBe(false);
  expect(usesWorkingGrid(grid([256, 256, 256]), { ...wiener, workingGrid: 'auto' })).toBe(true);
  expect(usesWorkingGrid(grid([480, 240, 240]), { method: 'lucy-richardson', parameters: {} })).toBe(true);
  expect(usesWorkingGrid(grid([64, 64, 64]), ROBUST)).toBe(true);
  expect(firstShape(scan, METHODS.wiener, {}, psf)).toEqual(scan.shape);
});

describe('a result that is too sharp for its grid', () => {
  const resultWith = (fwhm) => spots([40, 70], [{ at: [20, 30], fwhm, height: 1 }]);

  test('asks for a finer one, but never for more pixels than the scan has', () => {
    expect(finerShape(resultWith(4), scan)).toBeNull();
    expect(finerShape(resultWith(2), scan)).toEqual([80, 140]);
    expect(finerShape(resultWith(2), { ...scan, shape: [44, 100] })).toEqual([44, 100]);
    expect(finerShape(resultWith(2), { ...scan, shape: [40, 70] })).toBeNull();
  });

  test('is run again until its peaks are held', () => {
    const sharpening = { method: 'pocs', parameters: { ...ROBUST.parameters, l1Ratio: 0.05, iterations: 300 } };
    const point = commercialScanner(engine, [160, 160], { stepMm: 0.1, scalesMm: [1, 1], ripple: 0, noiseSd: 0 })([
      { at: [80, 70], diameterMm: 0.3, ironUg: 1 },
    ]);
    const { image, notices } = deconvolveOnWorkingGrid(point, sharpening, { engine, psf });
    expect(image.data.length).toBeGreaterThan(pixelCount(firstShape(point, METHODS.pocs, sharpening.parameters, psf)));
    expect(Math.min(...narrowestPeakPx(image))).toBeGreaterThan(2.8);
    expect(notices).toEqual([]);
  });
});
