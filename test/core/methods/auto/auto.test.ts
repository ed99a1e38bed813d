import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { blurWith } from '../../../../bench/quality-scans.ts';
import { portableEngine } from '../../../../src/core/engine/portable/engine.ts';
import { CancelledError } from '../../../../src/core/errors.ts';
import { createImage, pixelCount, positionOf, statisticsOf, withData } from '../../../../src/core/image/image.ts';
import { psnrDb } from '../../../../src/core/image/psnr.ts';
import { sumOfPositive } from '../../../../src/core/image/scale.ts';
import { deconvolve } from '../../../../src/core/methods/deconvolve.ts';
import { outcomeSchema } from '../../../../src/core/methods/outcome.ts';
import { gaussianSmooth } from '../../../../src/core/numerics/smoothing.ts';
import { REASONS } from '../../../../src/core/psf/blind/verdict.ts';
import { psfFwhmPx } from '../../../../src/core/psf/function.ts';
import { scannerPsfModel } from '../../../../src/core/psf/source.ts';
import { simulate } from '../../../../src/core/scanner/simulate/simulate.ts';
import { checkTrust } from '../../../../src/core/trust/check.ts';
import { trustSchema } from '../../../../src/core/trust/verdict.ts';
import { COLLINEAR, contextWith, draw, engine, noisy, runAuto, scanOf, VESSEL, vial, VIALS } from './scenes.ts';

const truth = draw([VESSEL, vial([-5, 8], 0.6)]);
const scan = scanOf(truth);
const AUTO = { method: 'auto', parameters: {} };
const tracerPsf = (grid, gradientTPerM, diameterNm) =>
  scannerPsfModel({ kind: 'scanner', gradientTPerM, diameterNm }, grid);
const largestDifference = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

describe('finding the PSF', () => {
  test.each([
    ['collinear along the columns', COLLINEAR],
    ['collinear along the rows', { family: 'collinear', driveAxis: 0, scalePx: [1.2, 0.6] }],
    ['isotropic', { family: 'isotropic', driveAxis: 1, scalePx: [0.8, 1.1] }],
    ['Gaussian', { family: 'gaussian', driveAxis: 1, scalePx: [2.2, 3] }],
  ])('%s, with no spacing and no gradients', (_, model) => {
    const blurred = { ...scanOf(truth, model), spacingMm: null };
    const { fit, image, facts } = runAuto(blurred);
    expect(fit.model).toMatchObject({ family: model.family, driveAxis: model.driveAxis });
    psfFwhmPx(model).forEach((width, axis) => expect(Math.abs(fit.fwhmPx[axis] / width - 1)).toBeLessThan(0.2));
    expect(fit.diameterNm).toBeNull();
    expect(facts.find(({ label }) => label === 'PSF FWHM').value).toMatch(/ px$/);
    expect(psnrDb(image, truth)).toBeGreaterThan(psnrDb(blurred, truth) + 6);
  });

  test.each([20, 26])('gives the diameter of %d nm particles', (diameterNm) => {
    const { fit } = runAuto(scanOf(truth, tracerPsf(truth, [4, 2], diameterNm)), [4, 2]);
    expect(Math.abs(fit.diameterNm / diameterNm - 1)).toBeLessThan(0.06);
  });

  test('gives no diameter from gradients that the scan contradicts, or without a spacing', () => {
    const wrong = runAuto(scan, [2, 4]);
    expect(wrong.fit.diameterNm).toBeNull();
    expect(wrong.notices.join()).toMatch(/do not fit the gradients/);
    expect(runAuto({ ...scan, spacingMm: null }, [4, 2]).notices.join()).toMatch(/no spacing/);
  });

  test('recognises scanned lines without noise, which have no streaks to give them away', () => {
    const settings = {
      phantom: 'horizontal-stenosis',
      data: 'relaxed',
      lines: 61,
      samplingRateMsps: 2.5,
      pixelMm: 0.25,
    };
    const { fit } = runAuto(simulate(settings, { engine }).scan.frames[0], [6, 3]);
    expect(Math.abs(fit.diameterNm / 25 - 1)).toBeLessThan(0.1);
  });

  test('says when the scan is too noisy for a sure width', () => {
    expect(runAuto(scanOf(truth, COLLINEAR, 18)).notices.join()).toMatch(/width is uncertain/);
    expect(runAuto(scan).notices).toEqual([]);
  });

  test('works in three dimensions', () => {
    const volume = draw([{ from: [-2, -2, -3], to: [2, 2, 3], radius: 1.2, level: 1 }], [20, 22, 24]);
    const blurred = scanOf(volume, tracerPsf(volume, [5, 2.5, 2.5], 25));
    const { fit, image } = runAuto(blurred, [5, 2.5, 2.5]);
    expect(fit.model).toMatchObject({ family: 'collinear', driveAxis: 2 });
    expect(Math.abs(fit.diameterNm / 25 - 1)).toBeLessThan(0.1);
    expect(psnrDb(image, volume)).toBeGreaterThan(psnrDb(blurred, volume) + 10);
  });

  test('is not misled by noise that neighbours share', () => {
    const wide = draw([VESSEL, vial([-5, 8], 0.6)], [64, 120]);
    const clean = blurWith(engine, wide, COLLINEAR);
    const white = noisy(clean, 30).data.map((value, i) => value - clean.data[i]);
    const shared = gaussianSmooth({ data: white, shape: wide.shape }, [0, 1.5]);
    const { fit } = runAuto(
      withData(
        clean,
        clean.data.map((value, i) => value + shared[i]),
      ),
    );
    expect(Math.abs(fit.model.scalePx[1] - 1)).toBeLessThan(0.3);
  });
});

describe('the result', () => {
  const { image } = runAuto(scan);
  const peak = statisticsOf(image.data).max;

  test('is non-negative, keeps the signal’s total, and is the same every time', () => {
    expect(statisticsOf(image.data).min).toBe(0);
    expect(statisticsOf(image.data).sum / sumOfPositive(scan.data)).toBeCloseTo(1, 5);
    expect(runAuto(scan).image.data).toEqual(image.data);
  });

  test.each([5, 3e-20, 7e20])('scales with the scan, by %d', (factor) => {
    const scaled = runAuto(
      withData(
        scan,
        scan.data.map((value) => value * factor),
      ),
    ).image.data;
    expect(
      largestDifference(
        scaled.map((value) => value / factor),
        image.data,
      ),
    ).toBeLessThan(1e-4 * peak);
  });

  test('is the same on the portable engine', () => {
    const portable = deconvolve(scan, AUTO, { ...contextWith(), engine: portableEngine }).image.data;
    expect(largestDifference(portable, image.data)).toBeLessThan(1e-3 * peak);
  });

  test.each([[[40, 50]], [[41, 51]], [[61, 300]]])('is not shifted on a grid of %j', (shape) => {
    const source = draw([vial([2, -3], 1, 2.5)], shape);
    const model = { ...COLLINEAR, scalePx: [0.6, shape[1] / 50] };
    const centreOf = ({ data }, axis) =>
      data.reduce((sum, value, i) => sum + value * positionOf(i, shape)[axis], 0) / statisticsOf(data).sum;
    const result = runAuto(blurWith(engine, source, model)).image;
    for (const axis of [0, 1]) expect(Math.abs(centreOf(result, axis) - centreOf(source, axis))).toBeLessThan(0.1);
  });

  test('keeps the ratios of vials, and makes none from noise', () => {
    const vials = draw(VIALS);
    const { data } = runAuto(scanOf(vials)).image;
    const totals = VIALS.map(({ from }) =>
      draw([vial(from, 1, 3.5)]).data.reduce((sum, inside, i) => sum + inside * data[i], 0),
    );
    totals.forEach((total, i) => expect(Math.abs(total / totals[0] / VIALS[i].level - 1)).toBeLessThan(0.1));
    expect((totals[0] + totals[1] + totals[2]) / statisticsOf(data).sum).toBeGreaterThan(0.98);
  });
});

describe('staying gentle', () => {
  const flat = createImage(new Float32Array(40 * 40).fill(1), [40, 40]);
  const [near, far] = [2, 5].map((sigma) => gaussianSmooth(truth, [sigma, sigma]));
  test.each([
    ['sharp', truth],
    ['sharp', noisy(truth, 30)],
    ['empty', flat],
    [
      'empty',
      withData(
        flat,
        noisy(flat, 0).data.map((value) => value - 1),
      ),
    ],
    ['small', createImage(Float32Array.of(1, 2, -1, 4), [2, 2])],
    [
      'unexplained',
      noisy(
        withData(
          truth,
          near.map((value, i) => value - far[i]),
        ),
        40,
      ),
    ],
  ])('on a scan that is %s', (reason, input) => {
    const { image, notices, fit } = runAuto(input);
    expect(notices).toEqual([REASONS[reason]]);
    expect(fit).toBeNull();
    expect(image.data).toEqual(input.data.map((value) => Math.max(value, 0)));
  });
});

test('reports progress that only rises, and can be cancelled', () => {
  const steps = [];
  deconvolve(scan, AUTO, { ...contextWith(), onProgress: ({ done, total }) => steps.push(done / total) });
  expect(steps).toEqual(steps.toSorted((a, b) => a - b));
  expect(steps.at(-1)).toBe(1);
  const onProgress = ({ done }) => {
    if (done > 5) throw new CancelledError();
  };
  expect(() => deconvolve(scan, AUTO, { ...contextWith(), onProgress })).toThrow(CancelledError);
});

test('any small image gives a valid outcome and a valid trust check', () => {
  const shapes = fc
    .array(fc.constantFrom(1, 1, 2, 3, 5, 17), { minLength: 2, maxLength: 3 })
    .filter((shape) => pixelCount(shape) < 500);
  const images = fc
    .tuple(shapes, fc.integer({ min: -10, max: 200 }), fc.nat(), fc.double({ min: 0.1, max: 9, noNaN: true }))
    .map(([shape, snrDb, axis, radius]) => {
      const blob = draw(
        [
          {
            ...vial(
              shape.map(() => 0),
              1,
              radius,
            ),
            soft: true,
          },
        ],
        shape,
      );
      const { data } = noisy(blob, snrDb);
      data[0] = Math.abs(data[0]) + 1e-9;
      return { ...blob, data, driveAxis: axis % shape.length };
    });
  fc.assert(
    fc.property(images, (image) => {
      const output = runAuto(image, [6, 3]);
      outcomeSchema.parse(output);
      expect(statisticsOf(output.image.data).max).toBeGreaterThan(0);
      const { trust, residual } = checkTrust(image, output.image, contextWith());
      trustSchema.parse(trust);
      expect(residual.data.every(Number.isFinite)).toBe(true);
      expect(JSON.stringify([output.facts, output.notices, trust.warnings])).not.toMatch(/NaN|undefined|Infinity/);
    }),
    { seed: 1, numRuns: 120 },
  );
});
