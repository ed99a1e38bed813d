import { describe, expect, it } from 'vitest';
import { affineFrom } from '../../../src/core/image/affine.ts';
import { positionOf, withData } from '../../../src/core/image/image.ts';
import { transposeImage } from '../../../src/core/image/planes.ts';
import { calibrate, ironSdUg } from '../../../src/core/measure/iron/calibration.ts';
import { ironRowsCsv, quantitiesOf } from '../../../src/core/measure/iron/rows.ts';
import { timeCurveTable } from '../../../src/core/measure/iron/time-curve.ts';
import { trendRows, trendTable } from '../../../src/core/measure/iron/trend.ts';
import { drawnPixels } from '../../../src/core/measure/regions/region-pixels.ts';
import { segmentSources } from '../../../src/core/measure/sources/segment.ts';
import { regionOnOtherScan } from '../../../src/core/overlay/copy-region.ts';
import { placementOf } from '../../../src/core/overlay/placement.ts';
import { geometryOf, transposeMark } from '../../../src/core/study/geometry.ts';
import { outlineThrough } from '../../../src/core/study/annotations.ts';
import { loadEngine } from '../../../src/workers/engine.ts';
import { readCsv } from '../../renderer/read-csv.ts';
import { ironOf, ironScan, known, markedScan, PSFS, source } from './iron-cases.ts';

const engine = await loadEngine({ threads: 1 });
const PLANE = { shape: [32, 64], stepMm: 1, psf: PSFS.moffat, offset: 0.3 };
const STANDARDS = [20, 6, 1].map((ironUg, nth) => source([14, 11 + 21 * nth], 1.2, ironUg));
const scanOf = (number, sources, scanner = PLANE, more = {}) =>
  markedScan(number, ironScan({ ...scanner, sources, seed: number + 1 }), sources, more);
const kinds = ({ warnings }) => warnings.map(({ kind }) => kind);

function expectRight(rows, sources) {
  expect(rows).toHaveLength(sources.length);
  rows.forEach(({ ironUg, uncertaintyUg }, nth) => {
    const truth = sources[nth].ironUg;
    expect(Math.abs(ironUg - truth)).toBeLessThan(Math.min(3 * uncertaintyUg, Math.max(0.3, 0.1 * truth)));
  });
}

const KEPT = { ...(await ironOf(engine, [scanOf(0, known(STANDARDS))])).calibration, id: 'kept' };
const rowsOf = async (...scans) => (await ironOf(engine, scans, KEPT)).rows;

describe('the iron of a marked source', () => {
  it.each(Object.keys(PSFS))(
    'depends on neither its size nor a bright liver beside it, under a %s PSF',
    async (name) => {
      const scanner = { ...PLANE, psf: PSFS[name] };
      const sizes = [source([16, 14], 0.4, 5), source([15, 42], [5, 7], 10)];
      const liver = [source([16, 24], [4, 6], 50), source([16, 38], 1, 1.5)];
      const scans = [known(STANDARDS), sizes, liver].map((sources, nth) => scanOf(nth, sources, scanner));
      expectRight((await ironOf(engine, scans)).rows, [...sizes, ...liver]);
    },
  );

  it('is right in a volume', async () => {
    const scanner = { shape: [12, 14, 28], stepMm: 1.3, psf: PSFS.moffat };
    const standards = [source([6, 7, 7], 1.4, 20), source([6, 7, 20], 1.4, 5)];
    const samples = [source([6, 6, 8], [2, 3, 4], 15), source([5, 8, 21], 1, 6)];
    expectRight(
      (await ironOf(engine, [scanOf(0, known(standards), scanner), scanOf(1, samples, scanner)])).rows,
      samples,
    );
  });

  it('is the same wherever on it the click lies, and whether or not its neighbour is marked', async () => {
    const sources = [source([16, 20], [4, 6], 15), source([16, 40], 1, 3)];
    const image = ironScan({ ...PLANE, sources });
    const [liver, graft] = await rowsOf(markedScan(1, image, sources));
    const alone = async (at) => (await rowsOf(markedScan(1, image, [{ at }])))[0].ironUg;
    expect([await alone([19, 16]), await alone([15, 41])]).toEqual([
      expect.closeTo(liver.ironUg, 1),
      expect.closeTo(graft.ironUg, 1),
    ]);
  });

  it('is no number where it cannot be told from a bright neighbour', async () => {
    const sources = [source([16, 24], [4, 6], 50), source([16, 31], 1, 1)];
    const [liver, graft] = await rowsOf(scanOf(1, sources));
    expect([kinds(liver)[0], graft.ironUg, kinds(graft)]).toEqual(['touching', null, ['not-measured']]);
    expect(liver.ironUg / 51).toBeCloseTo(1, 1);
  });

  it('is not given a lobe of a bright neighbour that it has merged into, and a lone click there is warned of', () => {
    const tracer = Float32Array.from({ length: 60 }, (_, i) =>
      Math.max(0, 1 - Math.abs(i - 20) / 12, 0.9 - Math.abs(i - 30) / 10),
    );
    const segments = (...points) => segmentSources(tracer, { shape: [1, 60], fwhmPx: [1, 2] }, points, 0).marked;
    const [whole] = segments([0, 20]);
    const [liver, graft] = segments([0, 20], [0, 37]);
    expect([liver.pixels.length, graft.pixels]).toEqual([whole.pixels.length, []]);
    expect([whole.isOnRim, segments([0, 37])[0].isOnRim]).toEqual([false, true]);
  });

  it('takes no notice of the offset that x-space reconstruction loses on each line, nor of the scale of the values', async () => {
    const sources = [source([16, 30], [3, 4], 8)];
    const image = ironScan({ ...PLANE, sources });
    const lines = image.data.map((value, i) => value - image.data[i - (i % 64)] + 0.2 * Math.sin(Math.floor(i / 64)));
    expectRight(await rowsOf(markedScan(1, withData(image, lines), sources)), sources);
    const [plain, tiny] = await rowsOf(
      markedScan(1, image, sources),
      markedScan(
        2,
        withData(
          image,
          image.data.map((value) => value * 1e-12),
        ),
        sources,
      ),
    );
    expect(tiny.signal / plain.signal / 1e-12).toBeCloseTo(1, 3);
  });

  it('is given as a limit where there is none, and flagged outside the standards’ range, at the border and when clipped', async () => {
    const sources = [source([16, 16], 2, 40), source([20, 50], 1, 0), source([0, 36], 2, 5)];
    const image = ironScan({ ...PLANE, sources });
    const [much, none, cut, clipped] = await rowsOf(
      markedScan(1, image, sources),
      markedScan(
        2,
        withData(
          image,
          image.data.map((value) => Math.min(value, 12)),
        ),
        sources,
      ),
    );
    expect(none).toMatchObject({
      ironUg: null,
      isBelowLimit: true,
      detectionLimitUg: expect.toSatisfy((limit) => limit > 0 && limit < 0.3),
    });
    expect([much, none, cut].map(kinds)).toEqual([['out-of-range'], ['below-limit'], ['border']]);
    expect(kinds(clipped)).toContain('saturated');
  });

  it('warns of another spacing, mode or tracer, and gives a volume no iron from a plane’s standards', async () => {
    const sources = [source([32, 60], 3, 8)];
    const conditions = { tracer: 'Synomag', mode: '2-D, 3 T/m', spacingMm: [0.5, 0.5] };
    const scan = scanOf(1, sources, { ...PLANE, shape: [64, 128], stepMm: 0.5 }, { conditions });
    const { rows } = await ironOf(engine, [scan], { ...KEPT, tracer: 'VivoTrax', mode: '2-D, 5.7 T/m' });
    expectRight(rows, sources);
    expect(kinds(rows[0])).toEqual(['spacing', 'mode', 'tracer']);
    const [volume] = await rowsOf(scanOf(1, [source([4, 4, 4], 1, 5)], { ...PLANE, shape: [8, 8, 8] }));
    expect([volume.ironUg, kinds(volume)[0]]).toEqual([null, 'not-measured']);
  });

  it('takes its standards from several scans', async () => {
    const samples = [source([16, 30], [3, 5], 8)];
    const { calibration, rows } = await ironOf(engine, [
      ...STANDARDS.map((one, nth) => scanOf(nth, known([one]))),
      scanOf(9, samples),
    ]);
    expect(calibration.standards.map(({ scan }) => scan)).toEqual(['Scan 0', 'Scan 1', 'Scan 2']);
    expectRight(rows, samples);
  });

  it('has an uncertainty that grows with the standards’ scatter and their PSF’s error', () => {
    const standards = [9, 11, 9, 11].map((signal) => ({ ironUg: 10, signal }));
    // The mean of four with an SD of 11.5 % is good to 5.8 %, and the fit itself to 3 %.
    for (const signalError of [0, 0.04]) {
      const calibration = calibrate({ ...KEPT, standards, psf: { ...KEPT.psf, signalError } });
      expect(ironSdUg(calibration, 5, 0)).toBeCloseTo(5 * Math.hypot(0.03, Math.sqrt(0.04 / 3) / 2, signalError), 9);
    }
  });
});

describe('over time', () => {
  it('the trend is in date order, with days and percentages of the first scan', async () => {
    const days = [
      ['2026-03-04', 4],
      ['2026-02-25', 16],
      ['2026-02-28', 8],
    ];
    const rows = await rowsOf(
      ...days.map(([date, ironUg], nth) => scanOf(nth + 1, [source([16, 30], 2, ironUg)], PLANE, { date })),
    );
    expect(rows.map(({ day, percentOfFirst }) => [day, Math.round(percentOfFirst)])).toEqual([
      [0, 100],
      [3, 50],
      [7, 25],
    ]);
    expect(trendTable(trendRows(rows)).rows[2].cells.map(({ text }) => text)).toEqual([
      'Source 1',
      '2026-03-04',
      '7',
      expect.stringMatching(/^[34]\.\d\d ± 0\.1\d$/),
      expect.stringMatching(/^2[45]\.\d$/),
    ]);
    expect(readCsv(Buffer.from(ironRowsCsv(rows)))[1]).toMatchObject({
      subject: 'Mouse',
      scan: 'Scan 3',
      date: '2026-02-28',
      frame: '0',
      region: 'Source 1',
    });
  });

  it('a trend in which nothing could be measured is still one of the signal', () => {
    const blank = { counted: { signal: null, iron: null, cells: null, percent: null, dose: null } };
    expect(quantitiesOf([blank, blank])).toEqual(['signal']);
  });

  it('a curve has its time to peak and its area', async () => {
    const frames = [0, 6, 12, 4].map((ironUg, seed) =>
      ironScan({ ...PLANE, seed, sources: [source([16, 30], 2, ironUg)] }),
    );
    const rows = await rowsOf(
      markedScan(1, frames, [{ at: [16, 30] }], { timing: { frameSeconds: 2.5 }, keyFrame: 2 }),
    );
    const [, peak, time, area] = timeCurveTable(rows).rows[0].cells.map(({ value }) => value);
    expect([peak / 12, time, area / 50]).toEqual([expect.closeTo(1, 1), 5, expect.closeTo(1, 1)]);
  });
});

describe('regions', () => {
  const GRID = { shape: [30, 60, 40], axes: ['slice', 'row', 'column'], driveAxis: 2, spacingMm: [1, 0.5, 0.75] };
  const voxels = (grid, region) =>
    drawnPixels(grid, region).flatMap(([start, end]) => Array.from({ length: end - start }, (_, i) => start + i));

  it.each([0, 1, 2])('a sphere that is drawn across axis %i holds the voxels within its radius', (axis) => {
    const centre = [14, 31, 20];
    const [from, to] = [-1, 1].map((side) =>
      centre.map((at, i) => at + (side * 6.1) / GRID.spacingMm[i]).toSpliced(axis, 1),
    );
    const inside = (index) =>
      Math.hypot(...positionOf(index, GRID.shape).map((at, i) => (at - centre[i]) * GRID.spacingMm[i])) <= 6.1;
    expect(voxels(GRID, { kind: 'sphere', plane: { axis, index: centre[axis] }, from, to })).toEqual(
      [...Array(72_000).keys()].filter(inside),
    );
  });

  it('an outline holds the pixels inside it, also where it is concave, and through a transpose', () => {
    const points = [
      [0.5, 0.5],
      [0.5, 6.5],
      [4.5, 6.5],
      [4.5, 4.5],
      [2.5, 4.5],
      [2.5, 2.5],
      [5.5, 2.5],
      [5.5, 0.5],
    ];
    const region = { kind: 'outline', plane: { axis: 0, index: 0 }, extraSlices: 0, ...outlineThrough(points) };
    const mask = (grid, own) =>
      withData(
        grid,
        new Float32Array(63).map((_, i) => Number(voxels(grid, own).includes(i))),
      );
    const grid = { shape: [7, 9], axes: ['row', 'column'], driveAxis: 1, spacingMm: null };
    expect(voxels(grid, region)).toHaveLength(12 + 4 + 6);
    const transposed = transposeImage(mask(grid, region));
    expect(mask(transposed, transposeMark(region)).data).toEqual(transposed.data);
  });

  it('are copied to the same millimetres of a scan that is turned, shifted and finer', () => {
    const laid = (shape, steps, origin) => {
      const grid = {
        ...GRID,
        shape,
        spacingMm: steps.map((step) => Math.hypot(...step)),
        affineLps: affineFrom(steps, origin),
      };
      return { origin: { grid }, geometry: geometryOf(grid) };
    };
    const placement = placementOf(
      laid(
        [20, 20, 20],
        [
          [0, 0, 1],
          [0, 1, 0],
          [1, 0, 0],
        ],
        [0, 0, 0],
      ),
      laid(
        [40, 40, 40],
        [
          [0.5, 0, 0],
          [0, 0, -0.5],
          [0, 0.5, 0],
        ],
        [2, 1, 19],
      ),
    );
    const box = { kind: 'rectangle', plane: { axis: 0, index: 4 }, from: [3, 6], to: [5, 12], extraSlices: 1 };
    expect(regionOnOtherScan(box, placement)).toMatchObject({
      plane: { axis: 1, index: 30 },
      from: [8, 4],
      to: [20, 8],
      extraSlices: 2,
    });
    expect(regionOnOtherScan({ kind: 'source', plane: box.plane, at: [5, 0] }, placement)).toBeNull();
  });
});
