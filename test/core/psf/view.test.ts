import { describe, expect, test } from 'vitest';
import { createImage, statisticsOf } from '../../../src/core/image/image.ts';
import { samplePsf } from '../../../src/core/psf/function.ts';
import { analysePsf } from '../../../src/core/psf/transfer.ts';
import { range } from '../scanner/point-scan.ts';

const PAPER = { kind: 'scanner', gradientTPerM: [6, 3], diameterNm: 25 };
const gridOf = (shape, driveAxis = shape.length - 1) => ({ shape, axes: [], driveAxis, spacingMm: null });
const plane = analysePsf(PAPER, gridOf([64, 64]));
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function measured(valueAt, shape = [41, 61], spacingMm = [0.5, 0.25]) {
  const data = Float32Array.from(range(shape[0] * shape[1]), (i) => valueAt(Math.floor(i / shape[1]), i % shape[1]));
  return analysePsf(
    { kind: 'measured', name: 'point.npy', image: createImage(data, shape, { spacingMm }) },
    gridOf([9, 9]),
  );
}

describe('the PSF of 25 nm particles at 3 T/m', () => {
  const { positions, psf, lorentzian, frequencies, real, imaginary, lorentzianTransfer } = plane.line;

  test('is 1.47 mm wide along the drive axis, wherever that lies', () => {
    expect(plane.fwhm[1]).toBeCloseTo(1.47, 2);
    expect(analysePsf(PAPER, gridOf([64, 64], 0)).fwhm[0]).toBeCloseTo(1.47, 2);
    const after = psf.findLastIndex((value) => value > 0.5);
    const share = (psf[after] - 0.5) / (psf[after] - psf[after + 1]);
    expect(2 * (positions[after] + share * (positions[1] - positions[0]))).toBeCloseTo(1.47, 2);
  });

  test('stays within 0.022 of the Lorentzian, where its own peak is a third', () => {
    expect(largest(psf.map((value, i) => value - lorentzian[i])) / 3).toBeCloseTo(0.022, 2);
    expect(largest(real.map((value, i) => value - lorentzianTransfer[i]))).toBeLessThan(0.12);
  });

  test('has zero phase in 1-D, with the transform that the Langevin function has in closed form', () => {
    // L′ transforms to u/(eᵘ − 1), with u = 2π²·f·B_sat/G.
    const wanted = frequencies.map((f) => {
      const u = 2 * Math.PI ** 2 * Math.abs(f) * (1.06 / 3);
      return f === 0 ? 1 : u / Math.expm1(u);
    });
    expect(largest(real.map((value, i) => value - wanted[i]))).toBeLessThan(0.005);
    expect(largest(imaginary)).toBeLessThan(1e-6);
    expect(Math.min(...real)).toBeGreaterThan(-1e-5);
  });

  test.each([
    ['2-D', plane],
    ['3-D', analysePsf({ ...PAPER, gradientTPerM: [6, 3, 3] }, gridOf([8, 8, 8]))],
  ])('has zero phase in %s', (_, analysis) => {
    expect(analysis.fwhm.at(-1)).toBeCloseTo(1.47, 2);
    expect(analysis.zeroPhase.imaginaryShare).toBeLessThan(1e-6);
    expect(analysis.zeroPhase.negativeShare).toBeLessThan(0.02);
    expect(analysis.zeroPhase.holds).toBe(true);
    const { data } = analysis.plane.real;
    expect(data[data.length >> 1]).toBeCloseTo(1, 5);
    expect(largest(analysis.plane.imaginary.data)).toBeLessThan(1e-6);
  });
});

describe('a measured PSF', () => {
  const gaussian = (row, column) => Math.exp(-(((row - 17.3) / 2) ** 2 + ((column - 34.6) / 3) ** 2) / 2);

  test('that is only off centre has zero phase', () => {
    const { fwhm, zeroPhase, line } = measured(gaussian);
    expect(fwhm).toEqual([expect.closeTo(2.355, 1), expect.closeTo(1.766, 1)]);
    expect(line.unit).toBe('mm');
    expect(zeroPhase.holds).toBe(true);
  });

  test('of the model, with its long tails cut by the image, has zero phase', () => {
    const data = samplePsf({ family: 'collinear', driveAxis: 1, scalePx: [1, 2] }, [101, 101]);
    expect(measured((row, column) => data[(row + 10) * 101 + column], [91, 80]).zeroPhase.holds).toBe(true);
  });

  test('with a tail on one side has an imaginary part', () => {
    const tailed = (row, column) =>
      range(20).reduce((sum, lag) => sum + Math.exp(-lag / 5) * gaussian(row, column - lag), 0);
    const { zeroPhase } = measured(tailed);
    expect(zeroPhase.imaginaryShare).toBeGreaterThan(0.05);
    expect(zeroPhase.sentence).toMatch(/^The phase is not zero/);
  });

  test('that is a box has the negative lobe of a sinc', () => {
    const { zeroPhase } = measured((row, column) => Number(Math.abs(row - 20) < 5 && Math.abs(column - 30) < 6));
    expect(zeroPhase.negativeShare).toBeCloseTo(0.22, 1);
    expect(zeroPhase.holds).toBe(false);
  });

  test('of one row, without a spacing, is shown in pixels', () => {
    const { line, fwhm, plane } = measured((_, column) => gaussian(17.3, column), [1, 61], null);
    expect(line.unit).toBe('px');
    expect(fwhm).toEqual([null, expect.closeTo(7.06, 0)]);
    expect(statisticsOf(plane.psf.data).max).toBe(1);
  });

  test('without a peak is refused', () => {
    expect(() => measured(() => 0)).toThrow(/point.npy has no positive peak/);
  });
});
