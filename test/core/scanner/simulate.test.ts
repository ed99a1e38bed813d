import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { portableEngine } from '../../../src/core/engine/portable/engine.ts';
import { InputError } from '../../../src/core/errors.ts';
import { createImage, statisticsOf } from '../../../src/core/image/image.ts';
import { psnrDb } from '../../../src/core/image/psnr.ts';
import { EXAMPLES, PAPER_VIALS } from '../../../src/core/scanner/examples.ts';
import { PHANTOMS } from '../../../src/core/scanner/phantoms/phantoms.ts';
import { SCANNER_PRESETS } from '../../../src/core/scanner/settings.ts';
import { addNoise } from '../../../src/core/scanner/simulate/noise.ts';
import { simulate } from '../../../src/core/scanner/simulate/simulate.ts';
import { readHdf5 } from '../../../src/formats/hdf5/read.ts';
import { writeRawMdf } from '../../../src/formats/mdf/raw-write.ts';
import { loadEngine } from '../../../src/workers/engine.ts';
import { range, readBytes } from './point-scan.ts';
import { peakNear, rowOf } from './widths.ts';

const engine = await loadEngine({ threads: 1 });
const SMALL = { lines: 11, samplingRateMsps: 2.5, pixelMm: 0.1 };
const VIALS = SCANNER_PRESETS.experiment.parameters;
const run = (settings, context = {}) => simulate(settings, { engine, ...context });
const imageOf = (settings, context) => run(settings, context).scan.frames[0];

/** The worst difference as a share of the peak, once each line's offset is taken out. */
function lineError(image, wanted) {
  const errors = range(image.shape[0]).map((row) => {
    const other = rowOf(wanted, row);
    const differences = rowOf(image, row).map((value, i) => value - other[i]);
    const offset = differences.reduce((a, b) => a + b) / differences.length;
    return Math.max(...differences.map((value) => Math.abs(value - offset)));
  });
  return Math.max(...errors) / statisticsOf(wanted.data).max;
}

/** A point of 0.02 mm, `zMm` from the centre. */
function pointAt(zMm) {
  const data = new Float32Array(1001);
  data[500 + Math.round(zMm / 0.02)] = 1;
  return createImage(data, [1, 1001], { spacingMm: [0.02, 0.02] });
}

describe('without noise, a scan reconstructs to the blurred image apart from line offsets', () => {
  test.each(Object.keys(PHANTOMS))('%s', (phantom) => {
    const settings = phantom === 'vials' ? VIALS : { ...SMALL, phantom };
    expect(lineError(imageOf(settings), imageOf({ ...settings, data: 'blurred' }))).toBeLessThan(1e-3);
  });

  test('on any scanner', () => {
    const between = (min, max) => fc.integer({ min: 10 * min, max: 10 * max }).map((tenths) => tenths / 10);
    const scanners = fc.record({
      lines: fc.constantFrom(1, 2, 5),
      fovXMm: between(5, 12),
      fovZMm: between(15, 40),
      gradientXTPerM: between(1, 6),
      gradientZTPerM: between(2, 5),
      diameterNm: between(12, 25),
      driveAmplitudeMt: between(3, 15),
      overlapPercent: between(10, 90),
      samplingRateMsps: between(2, 4),
    });
    const property = fc.property(scanners, (settings) => {
      expect(lineError(imageOf(settings), imageOf({ ...settings, data: 'blurred' }))).toBeLessThan(0.01);
    });
    fc.assert(property, { seed: 1, numRuns: 12 });
  });

  test("each line's ends are zero on average", () => {
    const image = imageOf(SMALL);
    for (const line of range(11).map((row) => rowOf(image, row))) {
      expect(Math.abs(line[4] + line.at(-5))).toBeLessThan(1e-3 * statisticsOf(image.data).max);
    }
  });
});

describe('a point source', () => {
  const settings = { phantom: 'image', lines: 1, fovXMm: 1, fovZMm: 30, pixelMm: 0.01 };
  const context = { phantom: pointAt(3) };

  test('blurs to 1.47 mm at 3 T/m and 25 nm, where it lies', () => {
    const { positionMm, fwhmMm } = peakNear(imageOf({ ...settings, data: 'blurred' }, context), 0, 3);
    expect(positionMm).toBeCloseTo(3, 2);
    expect(fwhmMm).toBeCloseTo(1.47, 1);
  });

  test.each([0.5, 2])(
    'relaxation of %s µs widens it, and moves it by less than a tenth of its FWHM',
    (relaxationUs) => {
      const plain = peakNear(imageOf(settings, context), 0, 3);
      const relaxed = peakNear(imageOf({ ...settings, data: 'relaxed', relaxationUs }, context), 0, 3);
      expect(relaxed.fwhmMm).toBeGreaterThan(1.01 * plain.fwhmMm);
      expect(Math.abs(relaxed.positionMm - plain.positionMm)).toBeLessThan(plain.fwhmMm / 10);
    },
  );
});

test('relaxation moves no vial by a tenth of its FWHM', () => {
  const dilution = { ...SMALL, phantom: 'dilution', pixelMm: 0.02 };
  for (const [settings, row, places] of [
    [VIALS, 4, [-23, 0, 23]],
    [dilution, 5, [-40 / 3, -20 / 3, 0, 20 / 3, 40 / 3]],
  ]) {
    const [plain, relaxed] = ['scanned', 'relaxed'].map((data) => imageOf({ ...settings, data }));
    const limit = peakNear(plain, row, places[0]).fwhmMm / 10;
    for (const zMm of places) {
      expect(Math.abs(peakNear(relaxed, row, zMm).positionMm - peakNear(plain, row, zMm).positionMm)).toBeLessThan(
        limit,
      );
    }
  }
});

test('both engines give the same scan', () => {
  const settings = { ...VIALS, lines: 3, data: 'relaxed', snrDb: 30 };
  expect(lineError(imageOf(settings, { engine: portableEngine }), imageOf(settings))).toBeLessThan(1e-4);
});

test('each vial has the width of its own tracer', () => {
  const image = imageOf({
    ...VIALS,
    firstVialDiameterNm: 16,
    diameterNm: 20,
    thirdVialDiameterNm: 24,
    data: 'blurred',
  });
  const [first, second, third] = [-23, 0, 23].map((zMm) => peakNear(image, 4, zMm).fwhmMm);
  expect(first).toBeGreaterThan(1.3 * second);
  expect(second).toBeGreaterThan(1.2 * third);
});

test('the truth holds the amount of tracer that was drawn', () => {
  const { truth } = run({ ...SMALL, lines: 101, phantom: 'dilution', data: 'blurred' });
  expect(statisticsOf(truth.data).sum * 0.4 * 0.1).toBeCloseTo((Math.PI * 31) / 16, 1);
});

test('an imported image is placed by its spacing, with its drive axis along z', () => {
  const phantom = createImage(Float32Array.of(0, 0, 2, -1, 0, 0), [3, 2], { spacingMm: [2, 4], driveAxis: 0 });
  const { truth, scan } = run({ ...SMALL, phantom: 'image', lines: 21, data: 'blurred' }, { phantom });
  expect(truth.data[9 * 401 + 200]).toBeCloseTo(2, 5);
  expect(statisticsOf(truth.data).sum * 2 * 0.1).toBeCloseTo(16, 3);
  expect(scan.notices).toEqual(["The phantom's negative pixels were set to zero."]);
});

describe('noise', () => {
  test('is white and Gaussian, with an SD of the peak over 10^(SNR/20)', () => {
    const values = new Float32Array(200_001);
    values[200_000] = -50;
    addNoise(values, 20, 7);
    const noise = values.subarray(0, 200_000);
    const mean = (term) =>
      noise.reduce((sum, value, i) => sum + term(value / 5, noise.at(i - 1) / 5), 0) / noise.length;
    expect(mean((value) => value)).toBeCloseTo(0, 2);
    expect(mean((value) => value ** 2)).toBeCloseTo(1, 1);
    expect(mean((value) => value ** 4)).toBeCloseTo(3, 1);
    expect(mean((value, before) => value * before)).toBeCloseTo(0, 2);
  });

  test('follows the seed, and grows tenfold in 20 dB', () => {
    const [clean, low, again, high, other] = [
      {},
      { snrDb: 40 },
      { snrDb: 40 },
      { snrDb: 20 },
      { snrDb: 40, seed: 2 },
    ].map((noise) => imageOf({ ...VIALS, ...noise }));
    expect(again).toEqual(low);
    expect(other).not.toEqual(low);
    expect(lineError(high, clean) / lineError(low, clean)).toBeCloseTo(10, 1);
  });
});

describe('the raw file', async () => {
  const { scan, acquisition } = run(PAPER_VIALS);
  const bytes = await writeRawMdf(acquisition, scan.details, 'three vials');

  test('reconstructs to the simulated image, with its relaxation and gradients', async () => {
    const { frames, madeWith, details, notices } = await readBytes(bytes);
    expect(notices).toEqual([expect.stringMatching(/^No relaxation time was given/)]);
    expect(frames[0]).toMatchObject({ shape: [9, 1101], spacingMm: [1, 0.1] });
    expect(lineError(frames[0], scan.frames[0])).toBeLessThan(1e-3);
    expect(madeWith).toMatchObject({ relaxationUs: expect.closeTo(2, 1), polarity: 'keep' });
    expect(details).toMatchObject({ simulated: true, gradientTPerM: { x: 4.8, y: 2.4, z: 2.4 } });
  });

  test('has the shapes that MDF 2.1 prescribes, and no fundamental', () =>
    readHdf5(bytes, (file) => {
      const shapes = {
        'measurement/data': [1, 540, 1, 206],
        'measurement/isBackgroundFrame': [1],
        'acquisition/gradient': [540, 1, 3, 3],
        'acquisition/offsetField': [540, 1, 3],
        'acquisition/drivefield/strength': [540, 3, 1],
        'acquisition/drivefield/phase': [540, 3, 1],
        'acquisition/drivefield/divider': [3, 1],
      };
      for (const [path, shape] of Object.entries(shapes)) expect(file.shape(path), path).toEqual(shape);
      const period = file.numbers('measurement/data').subarray(206 * 270, 206 * 271);
      const sizeOf = (k) =>
        Math.hypot(
          ...[Math.cos, Math.sin].map((wave) =>
            period.reduce((sum, value, n) => sum + value * wave((Math.PI * k * n) / 103), 0),
          ),
        );
      expect(sizeOf(1) / sizeOf(3)).toBeLessThan(1e-5);
    }));
});

test.each(Object.entries(EXAMPLES))('the %s example runs, and its progress only rises', (_, { parameters }) => {
  const steps = [];
  const { scan, truth } = run(parameters, { onProgress: ({ done, total }) => steps.push(done / total) });
  expect(steps).toEqual(steps.toSorted((a, b) => a - b));
  expect(steps.at(-1)).toBe(1);
  expect(psnrDb(scan.frames[0], truth)).toBeGreaterThan(5);
});

test.each([
  [{ overlapPercent: 0 }, /^Patch overlap: 0 %.*at least 10 %/],
  [{ overlapPercent: 100 }, /^Patch overlap must be/],
  [{ samplingRateMsps: 0.5 }, /^Sampling rate: 0.5 MS\/s is too low for the 24 harmonics.*at least 1.225 MS\/s/],
  [{ samplingRateMsps: 0.001 }, /^Sampling rate/],
  [{ samplingRateMsps: 0.05, fovZMm: 10 }, /^Sampling rate/],
  [{ samplingRateMsps: 250, overlapPercent: 99, pixelMm: 0.1 }, /Lower the sampling rate, the patch overlap/],
  [{ pixelMm: 0.001, lines: 2001 }, /^Pixel size/],
  [{ fovXMm: 500, fovZMm: 500, diameterNm: 60, pixelMm: 1, data: 'blurred' }, /Lower the FOV/],
  [{ lines: 1.5 }, /^Lines must be a whole number/],
  [{ gradientZTPerM: 0 }, /^Gradient along z must be/],
  [{ snrDb: NaN }, /^SNR must be/],
  [{ phantom: 'image' }, /^Phantom: .*none was given/],
])('%j is refused by name', (settings, message) => {
  expect(() => run(settings)).toThrow(InputError);
  expect(() => run(settings)).toThrow(message);
});

test('the sampling rate that the refusal asks for is enough', () => {
  const settings = { ...SMALL, phantom: 'dilution', samplingRateMsps: 1.225 };
  expect(lineError(imageOf(settings), imageOf({ ...settings, data: 'blurred' }))).toBeLessThan(0.01);
});

test('PSNR scales both images to a peak of one', () => {
  const image = (...values) => createImage(Float32Array.from(values), [1, values.length]);
  expect(psnrDb(image(10, 2, 0, 0), image(3, 0, 0, 0))).toBeCloseTo(20, 5);
  expect(psnrDb(image(4, 2), image(2, 1))).toBe(150);
  expect(() => psnrDb(image(1, 2), image(1))).toThrow(/one grid/);
});
