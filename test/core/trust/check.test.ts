import { describe, expect, test } from 'vitest';
import { readImage } from '../../../bench/quality-scans.ts';
import { InputError } from '../../../src/core/errors.ts';
import { createImage, statisticsOf, withData } from '../../../src/core/image/image.ts';
import { vialCsv } from '../../../src/core/measure/vials/csv.ts';
import { measureLine } from '../../../src/core/measure/vials/vial-table.ts';
import { widthTable } from '../../../src/core/measure/vials/vial-text.ts';
import { deconvolve } from '../../../src/core/methods/deconvolve.ts';
import { gaussianSmooth } from '../../../src/core/numerics/smoothing.ts';
import { findBasins } from '../../../src/core/numerics/watershed.ts';
import { checkTrust, findTrustWarnings } from '../../../src/core/trust/check.ts';
import { trustSchema } from '../../../src/core/trust/verdict.ts';
import { fixturePath, hasSharedData, sharedPath } from '../../support/shared-data.ts';
import { COLLINEAR, contextWith, draw, noisy, scanOf, VESSEL, vial, VIALS } from '../methods/auto/scenes.ts';

const check = (scan, result) => checkTrust(scan, result, contextWith());
const kindsOf = (scan, result) => findTrustWarnings(scan, result, contextWith()).map(({ kind }) => kind);
const times = (image, factor) =>
  withData(
    image,
    image.data.map((value) => value * factor),
  );
const vials = draw(VIALS);
const scan = scanOf(vials);

function expectOneWarning(warned, kind, atMm) {
  expect(warned.trust.warnings.map((warning) => warning.kind)).toEqual([kind]);
  const { shape } = warned.residual;
  const offsets = warned.trust.warnings[0].at.map((index, axis) => (index - (shape[axis] - 1) / 2) * 0.5 - atMm[axis]);
  expect(Math.hypot(...offsets)).toBeLessThan(2);
}

describe('a faithful result', () => {
  test('leaves only the noise, and shows the PSF', () => {
    const { trust } = check(scan, vials);
    expect(trust.warnings).toEqual([]);
    expect(Math.abs(trust.residualOverNoise - 1)).toBeLessThan(0.1);
    expect(Math.abs(trust.noise / (statisticsOf(scan.data).max / 100) - 1)).toBeLessThan(0.1);
    expect(trust.psf).toMatchObject({ family: 'collinear', driveAxis: 1 });
    COLLINEAR.scalePx.forEach((scale, axis) => expect(trust.psf.scalePx[axis] / scale).toBeCloseTo(1, 1));
  });

  test('draws no warning for being only partly deblurred, or not at all', () => {
    expect(kindsOf(scan, withData(vials, gaussianSmooth(vials, [1.5, 1.5])))).toEqual([]);
    expect(kindsOf(scan, scan)).toEqual([]);
  });

  test('gives a residual in the scan’s units, whatever the result’s', () => {
    const plain = check(scan, vials);
    const scaled = check(times(scan, 2 ** 20), times(vials, 2 ** -30));
    expect(scaled.residual.data).toEqual(times(plain.residual, 2 ** 20).data);
    expect(scaled.trust).toEqual({ ...plain.trust, noise: plain.trust.noise * 2 ** 20 });
  });
});

describe('a faulty result', () => {
  test('that lost a vial', () => {
    const warned = check(scan, draw(VIALS.slice(0, 2)));
    expectOneWarning(warned, 'lost', VIALS[2].from);
    expect(warned.trust.residualOverNoise).toBeGreaterThan(1.2);
    expect(warned.trust.warnings[0].message).toMatch(
      /^Tracer may have been lost\. .* near row = [\d.]+ mm, column = [\d.]+ mm/,
    );
  });

  test('that kept only a faint remnant of a vial', () => {
    expectOneWarning(check(scan, draw([...VIALS.slice(0, 2), { ...VIALS[2], level: 0.01 }])), 'lost', VIALS[2].from);
  });

  test('that gained a vial', () => {
    expectOneWarning(check(scan, draw([...VIALS, vial([7, -10], 0.3)])), 'invented', [7, -10]);
  });

  test('that narrows an even vessel, where a real narrowing draws no warning', () => {
    const even = draw([VESSEL]);
    const around = draw([vial([0, -1.5], 1, 2)]);
    const narrowed = withData(
      even,
      even.data.map((value, i) => value * (1 - 0.6 * around.data[i])),
    );
    expectOneWarning(check(scanOf(even), narrowed), 'invented', [0, -1.5]);
    expect(kindsOf(scanOf(narrowed), narrowed)).toEqual([]);
  });

  const messagesOf = (input, result) =>
    findTrustWarnings(input, result, contextWith())
      .map(({ message }) => message)
      .join();

  test('that dims the end of a vessel, where a really dim end draws no warning', () => {
    const even = draw([VESSEL]);
    const around = draw([vial(VESSEL.to, 1, 4.5)]);
    const dimmed = withData(
      even,
      even.data.map((value, i) => value * (1 - 0.7 * around.data[i])),
    );
    expect(messagesOf(scanOf(even), dimmed)).toMatch(/fades by/);
    expect(kindsOf(scanOf(dimmed), dimmed)).toEqual([]);
  });

  const ROUND = { family: 'isotropic', driveAxis: 1, scalePx: [1.2, 1.2] };

  test('that is wider than its scan', () => {
    expect(kindsOf(scan, withData(scan, gaussianSmooth(scan, [3, 3])))).toContain('distorted');
    const tubes = scanOf(draw([-3, 3].map((z) => ({ from: [-9, z], to: [9, z], radius: 1, level: 1 }))));
    expect(messagesOf(tubes, withData(tubes, gaussianSmooth(tubes, [0, 3])))).toMatch(/less distinct/);
  });

  test('that stretches a spot into a rod, where a real rod draws no warning', () => {
    const rod = draw([{ from: [-2, -2], to: [2, 2], radius: 1, level: 1 }]);
    expect(messagesOf(scanOf(draw([vial([0, 0])]), ROUND), rod)).toMatch(/times as long as it is wide/);
    expect(kindsOf(scanOf(rod, ROUND), rod)).toEqual([]);
  });

  test('that hollows a disc, where a real ring draws no warning', () => {
    const [disc, hole] = [4.5, 2.5].map((radius) => draw([vial([0, 0], 1, radius)]));
    const ring = withData(
      disc,
      disc.data.map((value, i) => value - 0.7 * hole.data[i]),
    );
    expect(messagesOf(scanOf(disc, ROUND), ring)).toMatch(/drawn as a ring/);
    expect(kindsOf(scanOf(ring, ROUND), ring)).toEqual([]);
  });

  test('that breaks an even tube into beads', () => {
    const tube = draw([{ from: [0, -11], to: [0, 11], radius: 1, level: 1 }]);
    const beads = withData(
      tube,
      tube.data.map((value, i) => value * (1 + 0.5 * Math.cos(((i % 60) * Math.PI) / 2))),
    );
    expect(messagesOf(scanOf(tube, ROUND), beads)).toMatch(/broken into beads/);
  });

  test('that piles tracer on the border', () => {
    const piled = withData(
      vials,
      vials.data.map((value, i) => (i < 120 ? 0.4 : value)),
    );
    expect(messagesOf(scan, piled)).toMatch(/piled up on the border/);
  });

  test('flags the widths at that place, and no others', () => {
    const image = draw([...VIALS, vial([-5, 2], 0.4)]);
    const result = { trust: check(scan, image).trust, recipe: { method: 'pocs' }, outcome: {} };
    const line = { kind: 'profile', name: '', plane: { axis: 0, index: 0 }, from: [14, 0], to: [14, 59], vials: [] };
    const table = measureLine([{ key: 'pocs', label: 'POCS', series: 'pocs', image, result }], line, {
      baseline: 'zero',
      fit: 'none',
    });
    expect(table.rows[0].cells.map(({ warnings }) => warnings)).toEqual([[], ['invented'], []]);
    expect(widthTable(table, 'along').rows[0].cells.map(({ text }) => text.includes('⚠'))).toEqual([
      false,
      false,
      true,
      false,
      true,
    ]);
    expect(vialCsv([table])).toContain('Structure invented');
  });

  test('that lost a vial in a volume', () => {
    const rods = [vial([-3, -3, -4]), vial([3, 3, 4], 0.4)];
    const shape = [24, 26, 30];
    const volume = scanOf(draw(rods, shape), { family: 'collinear', driveAxis: 2, scalePx: [0.6, 0.5, 1] });
    expectOneWarning(check(volume, draw(rods.slice(0, 1), shape)), 'lost', rods[1].from);
  });

  test('that is empty, or of another scan', () => {
    expect(kindsOf(scan, times(vials, 0))).toContain('unexplained');
    expect(kindsOf(scan, draw([VESSEL]))).toContain('unexplained');
    expect(() => check(scan, draw(VIALS, [40, 40]))).toThrow(InputError);
  });
});

test.each([1, 40])('a flat scan %d pixels wide draws no warning', (side) => {
  const flat = createImage(new Float32Array(side * side).fill(3), [side, side]);
  expect(trustSchema.parse(check(flat, flat).trust).warnings).toEqual([]);
});

test('a tiny scan, or noise that was only clipped, has nothing invented in it', () => {
  const box = createImage(Float32Array.of(0, 0, 10, 10, 10, 0, 0), [1, 7]);
  expect(kindsOf(box, times(box, 2))).toEqual([]);
  const noise = noisy(vials, -20);
  expect(
    kindsOf(
      noise,
      withData(
        noise,
        noise.data.map((value) => Math.max(value, 0)),
      ),
    ),
  ).toEqual([]);
});

test('lumps are parted by deep dips, not by ripples', () => {
  const lumps = findBasins({ data: Float32Array.of(10, 8, 9, 2, 6, 0, 4), shape: [1, 7] });
  expect(lumps.map(({ peak, saddle, pixels }) => [peak, saddle?.at, pixels.toSorted()])).toEqual([
    [0, undefined, [0, 1, 2, 3]],
    [4, 3, [4]],
    [6, undefined, [6]],
  ]);
});

describe.skipIf(!hasSharedData)('POCS on the reference files', () => {
  const pocsOn = (image, l1Ratio) =>
    deconvolve(image, { method: 'pocs', parameters: { l1Ratio } }, contextWith()).image;

  test('draws the warning on the measured ring at a ratio of 0.6, and none at 0.98', async () => {
    const ring = await readImage(sharedPath('measured', 'data_1.mat'));
    expect(kindsOf(ring, pocsOn(ring, 0.6))).toContain('invented');
    expect(kindsOf(ring, pocsOn(ring, 0.98))).toEqual([]);
  });

  test('draws it for the lumps that it makes at the ends of the three vials’ lines', async () => {
    const three = await readImage(fixturePath('vials', 'vials.npy'));
    // They are spots that the scan does not confirm, and hold a quarter of the tracer, which it does not need.
    expect(kindsOf(three, pocsOn(three, 0.98))).toEqual(['invented', 'invented']);
  });
});
