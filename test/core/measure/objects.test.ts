import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { discTracer } from '../../../bench/commercial-scanner.ts';
import { drawRods } from '../../../bench/quality-phantoms.ts';
import { blurWith } from '../../../bench/quality-scans.ts';
import { withData } from '../../../src/core/image/image.ts';
import { fitDiameters } from '../../../src/core/measure/diameter/diameters.ts';
import { sizeSources } from '../../../src/core/measure/diameter/scan-diameters.ts';
import { ballPoints, sectionPoints } from '../../../src/core/measure/objects/round-shapes.ts';
import { ballTransform } from '../../../src/core/measure/objects/transfers.ts';
import { nearestOn, splineThrough } from '../../../src/core/measure/vessel/centreline.ts';
import { gradeVessel } from '../../../src/core/measure/vessel/grade.ts';
import { diameterStenosisOf } from '../../../src/core/measure/vessel/vessel-grade.ts';
import { diameterTable } from '../../../src/core/measure/vials/size-text.ts';
import { withSizes } from '../../../src/core/measure/vials/vial-sizes.ts';
import { fitPsf } from '../../../src/core/psf/blind/estimate.ts';
import { addNoise } from '../../../src/core/scanner/simulate/noise.ts';
import { simulate } from '../../../src/core/scanner/simulate/simulate.ts';
import { engine } from '../methods/auto/scenes.ts';
import { imageOf, lineOf, spots, tableOf } from './scenes.ts';
import { drawVessel } from './vessel-cases.ts';

/** Its FWHM is 4 mm along the drive axis, on pixels of 1 mm. */
const MODEL = { family: 'collinear', driveAxis: 1, scalePx: [0.6, 1] };
const KNOWN = { origin: 'point-source', model: MODEL, sourceDiameterMm: 0.01 };

function scanOf(tracer, model = MODEL, snrDb = 50) {
  const scan = blurWith(engine, tracer, model);
  addNoise(scan.data, snrDb, 1);
  return scan;
}

const holds = ([low, high], truth) => low <= truth && truth <= high;

describe('shapes', () => {
  it('have the second moments of a disc, a ball and a round section, at any fineness', () => {
    const meanSquare = (points) => points.reduce((sum, { at, weight }) => sum + weight * at[0] ** 2, 0);
    fc.assert(
      fc.property(fc.double({ min: 0, max: 6, noNaN: true }), (radiusPx) => {
        expect(meanSquare(ballPoints(2, radiusPx))).toBeCloseTo(1 / 4, 9);
        expect(meanSquare(ballPoints(3, radiusPx))).toBeCloseTo(1 / 5, 9);
        expect(meanSquare(sectionPoints(2, radiusPx))).toBeCloseTo(1 / 4, 9);
      }),
      { numRuns: 20 },
    );
  });

  it('have the transforms of the tables', () => {
    expect(ballTransform(2, 2)).toBeCloseTo(0.5767248, 6);
    expect(ballTransform(3.831706, 2)).toBeCloseTo(0, 6);
    expect(ballTransform(5, 3)).toBeCloseTo((3 * (Math.sin(5) - 5 * Math.cos(5))) / 125, 9);
  });

  it('include a spline that follows a half circle', () => {
    const line = splineThrough(
      [0, 1, 2, 3, 4, 5, 6].map((nth) => [Math.cos, Math.sin].map((part) => 10 * part((nth * Math.PI) / 6))),
    );
    expect(line.length).toBeCloseTo(10 * Math.PI, 0);
    expect(nearestOn(line, [0, 12]).position).toBeCloseTo(line.length / 2, 1);
  });
});

describe('diameters', () => {
  const SHAPE = [40, 80];
  const disc = (column, diameterMm) => ({ at: [19.6, column], diameterMm, ironUg: 1 });
  const sized = (image, psf, ...points) => fitDiameters(engine, { image, psf, points });
  const twoDiscs = scanOf(discTracer(SHAPE, 1, [disc(22.3, 4), disc(55, 9)]));

  it('are those of the discs, in any unit of brightness', () => {
    const [small, large] = sized(twoDiscs, KNOWN, [20, 22], [18, 57]);
    // The drawn edge is a pixel wide, which adds a little.
    expect(small.diameter).toBeCloseTo(4.2, 0.6);
    expect(large.diameter).toBeCloseTo(9.05, 0.6);
    expect(small.at[1]).toBeCloseTo(22.3, 1);
    const brighter = withData(
      twoDiscs,
      twoDiscs.data.map((value) => 1e6 * value),
    );
    expect(sized(brighter, KNOWN, [20, 22], [18, 57])[1].diameter).toBeCloseTo(large.diameter, 2);
  });

  it('add the point source’s own size in quadrature', () => {
    const [bare, wide] = [0.01, 3].map(
      (sourceDiameterMm) => sized(twoDiscs, { ...KNOWN, sourceDiameterMm }, [20, 22], [20, 55])[0],
    );
    expect(wide.diameter).toBeCloseTo(Math.hypot(bare.diameter, 3), 3);
  });

  it('are only bounded for a lone small disc with no point scan', () => {
    const image = scanOf(discTracer(SHAPE, 1, [disc(40, 2)]));
    const { sources, psfOrigin } = sizeSources(engine, { image, psf: null, points: [], replacesSpots: false });
    expect([psfOrigin, sources.length, sources[0].diameter, sources[0].interval[0]]).toEqual(['scan', 1, null, 0]);
    expect(sources[0].interval[1]).toBeGreaterThan(2);
    const [table] = withSizes(
      [tableOf({ reconstruction: image })],
      { sources, psfOrigin, sourceDiameterMm: null },
      image,
    );
    expect(diameterTable(table).rows[0].cells[1].text).toMatch(/^under \d\.\d mm$/);
  });

  it('are refused for a ring, whose neighbour keeps its own', () => {
    const ring = (row, column) => Number(Math.abs(Math.hypot(row - 20, column - 24) - 5) < 1) / 30;
    const vial = discTracer(SHAPE, 1, [disc(58, 5)]);
    const image = scanOf(imageOf(SHAPE, (row, column) => ring(row, column) + vial.data[row * 80 + column], [1, 1]));
    const [ofRing, ofVial] = sized(image, KNOWN, [20, 19], [20, 58]);
    expect(ofRing).toMatchObject({ diameter: null, interval: null, problem: 'uneven' });
    expect(ofVial.diameter).toBeCloseTo(5.1, 0.3);
  });

  it('are refused for a clipped peak, an empty place and a profile', () => {
    const top = 0.7 * Math.max(...twoDiscs.data);
    const clipped = withData(
      twoDiscs,
      twoDiscs.data.map((value) => Math.min(value, top)),
    );
    expect(sized(clipped, KNOWN, [20, 22], [5, 40]).map(({ problem }) => problem)).toEqual(['saturated', 'noTracer']);
    expect(sized(spots([1, 50], [{ at: [0, 25], fwhm: 5 }]), KNOWN, [0, 25])[0].problem).toBe('thinScan');
  });

  it('tell a ball from a rod in a volume', () => {
    const shape = [20, 20, 36];
    const model = { family: 'collinear', driveAxis: 2, scalePx: [0.5, 0.5, 0.8] };
    const isInRod = (z, y, x) => Math.hypot(y - 9.5, x - 26) < 2.5 && Math.abs(z - 9.5) < 6;
    const ball = drawRods([{ from: [0, 0, -8], to: [0, 0, -8], radius: 3, level: 1 }], shape, [1, 1, 1]);
    const tracer = imageOf(shape, (z, y, x) => Number(isInRod(z, y, x)) + ball.data[(z * 20 + y) * 36 + x], [1, 1, 1]);
    const [first, second] = sized(scanOf(tracer, model), { ...KNOWN, model }, [10, 10, 9], [10, 10, 26]);
    expect([first.shape, second.shape]).toEqual(['ball', 'rod']);
    expect(first.diameter).toBeCloseTo(6, 0);
    expect(second.diameter).toBeCloseTo(4.8, 0);
    expect(second.rodLength).toBeCloseTo(12, 0);
  });

  it('are refused for vials of different tracers, which blur differently', () => {
    const edit = (column, tracer) => ({ at: [20, column], state: 'found', name: '', tracer, knownDiameterMm: null });
    const table = tableOf(
      { reconstruction: twoDiscs },
      lineOf([20, 0], [20, 79], { vials: [edit(22, 'A'), edit(55, 'B')] }),
    );
    const sizes = sizeSources(engine, { image: twoDiscs, psf: KNOWN, points: [], replacesSpots: false });
    expect(withSizes([table], sizes, twoDiscs)[0].sizes.vials.map(({ problem }) => problem)).toEqual([
      'tracers',
      'tracers',
    ]);
  });
});

describe('stenosis', () => {
  const SHAPE = [56, 72];
  const straight = (from, to) => (share) => from.map((start, axis) => start + share * (to[axis] - start));
  const bent = (share) => [40 - 24 * Math.sin(Math.PI * share), 12 + 48 * share];
  const vesselOf = (placeAt, ...lesions) => drawVessel(SHAPE, 1, { placeAt, diameterMm: 4, lesions });
  const lesion = (areaStenosis, more) => ({ share: 0.5, lengthMm: 8, areaStenosis, ...more });
  const graded = (tracer, points, psf = KNOWN) =>
    gradeVessel(engine, { image: scanOf(tracer), psf, points, isSharp: false });
  const joined = (a, b) =>
    withData(
      a,
      a.data.map((value, i) => Math.max(value, b.data[i])),
    );
  const along = straight([28, 12], [28, 60]);

  it.each([
    ['a bent vessel from its two ends', bent, lesion(0.6, { share: 0.4 })],
    ['a slanted one with a flat lesion', straight([8, 14], [48, 56]), lesion(0.85, { form: 'flat' })],
    ['one that runs out across the drive axis', straight([-4, 34], [60, 38]), lesion(0.4, { form: 'bell' })],
  ])('is right for %s', (_, placeAt, truth) => {
    const points = [0.12, 0.88].map((share) => placeAt(placeAt(0)[0] < 0 ? share : Math.round(share)));
    const { areaStenosis, interval, lesion: found, centreline } = graded(vesselOf(placeAt, truth), points);
    expect(Math.abs(areaStenosis - truth.areaStenosis)).toBeLessThan(0.06);
    expect(holds(interval, truth.areaStenosis)).toBe(true);
    expect(Math.hypot(...found.at.map((at, axis) => at - placeAt(truth.share)[axis]))).toBeLessThan(1);
    expect(found.length).toBeCloseTo(9, -0.6);
    const course = splineThrough(Array.from({ length: 21 }, (_, nth) => placeAt(nth / 20)));
    for (const place of centreline) expect(Math.hypot(...nearestOn(course, place, [3, 3]).offset)).toBeLessThan(0.7);
  });

  it('is right with a blur that is fitted from a poor start', () => {
    const psf = { origin: 'scan', model: { ...MODEL, scalePx: [0.9, 1.4] } };
    expect(graded(vesselOf(along, lesion(0.6)), [along(0), along(1)], psf).areaStenosis).toBeCloseTo(0.6, 1);
  });

  it('is right in a volume', () => {
    const model = { family: 'collinear', driveAxis: 2, scalePx: [0.5, 0.5, 0.8] };
    const placeAt = (share) => [4 + 3 * share, 4 + 4 * Math.sin(Math.PI * share), 6 + 27 * share];
    const image = scanOf(
      drawVessel([12, 14, 40], 1, { placeAt, diameterMm: 3.5, lesions: [lesion(0.7, { lengthMm: 6 })] }),
      model,
    );
    const grade = gradeVessel(engine, {
      image,
      psf: { ...KNOWN, model },
      points: [placeAt(0), placeAt(1)],
      isSharp: false,
    });
    expect(grade.areaStenosis).toBeCloseTo(0.7, 1);
  });

  it('is right for the paper’s phantom along the drive axis, whose branches could bend an even vessel into its place', () => {
    const settings = { phantom: 'horizontal-stenosis', data: 'blurred', snrDb: 45, lines: 101, pixelMm: 0.4 };
    const [image] = simulate(settings, { engine }).scan.frames;
    const psf = { origin: 'scan', model: fitPsf(image, { engine, gradientTPerM: null, onStep: () => undefined }) };
    const points = [0.14, 0.86].map((share) => [50, share * (image.shape[1] - 1)]);
    expect(Math.abs(gradeVessel(engine, { image, psf, points, isSharp: false }).areaStenosis - 0.5)).toBeLessThan(0.1);
  });

  it('is zero for an even vessel', () => {
    const grade = graded(vesselOf(bent), [bent(0), bent(1)]);
    expect(grade).toMatchObject({ areaStenosis: 0, lesion: null, problem: null });
    expect(grade.interval[1]).toBeLessThan(0.15);
  });

  it.each([
    ['blur', () => vesselOf(along, lesion(0.9, { lengthMm: 1 })), [along(0), along(1)]],
    [
      'branch',
      () => joined(vesselOf(along, lesion(0.6)), vesselOf(straight([28, 40], [50, 44]))),
      [along(0), along(1)],
    ],
    [
      'runsOut',
      () => vesselOf(straight([26, 12], [30, 80]), lesion(0.6, { share: 0.35 })),
      [
        [26, 12],
        [29, 58],
      ],
    ],
    [
      'noVessel',
      () => vesselOf(straight([8, 12], [8, 60])),
      [
        [46, 14],
        [46, 58],
      ],
    ],
    [
      'short',
      () => vesselOf(along),
      [
        [28, 30],
        [28, 36],
      ],
    ],
  ])('is declined with the reason “%s”', (problem, tracer, points) => {
    expect(graded(tracer(), points)).toMatchObject({ areaStenosis: null, problem });
  });

  it('implies half the diameter for three quarters of the area', () => {
    expect(diameterStenosisOf(0.75)).toBe(0.5);
  });
});
