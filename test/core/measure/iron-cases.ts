// Scans with known iron, blurred by direct sums with PSFs that are written out here and share no code with the product.
import { measureIron } from '../../../src/core/analysis/iron.ts';
import { stepsOnEngine } from '../../../src/core/analysis/steps.ts';
import { createImage, gridOf, pixelCount, positionOf, statisticsOf } from '../../../src/core/image/image.ts';
import { drawNoise } from '../../../src/core/noise/draw.ts';
import { sourceAt } from '../../../src/core/study/annotations.ts';
import { inTimeOrder } from '../../../src/core/moment.ts';

const langevin = (r) =>
  r < 1e-3 ? [1 / 3, 1 / 3] : [1 / r ** 2 - 1 / Math.sinh(r) ** 2, (1 / Math.tanh(r) - 1 / r) / r];

/** Of an offset in millimetres, with the drive axis last. Each is about 3 mm wide. */
export const PSFS = {
  moffat: (offset) => (1 + Math.hypot(...offset) ** 2 / 3) ** -1.3,
  gaussian: (offset) => Math.exp(-(Math.hypot(...offset) ** 2) / 3.2),
  collinear(offset) {
    const r = Math.hypot(...offset);
    const [along, across] = langevin(r / 0.5);
    return 3 * (across + (along - across) * (r ? (offset.at(-1) / r) ** 2 : 1));
  },
  twoGaussians: (offset) =>
    0.8 * Math.exp(-(Math.hypot(...offset) ** 2) / 2.5) + 0.2 * Math.exp(-(Math.hypot(...offset) ** 2) / 30),
};

/** Sources are { at, radiiMm, ironUg }. One microgram in a point has a height of one. */
export function ironScan({ shape, stepMm, psf, sources, noise = 0.02, smoothPx = 0, seed = 1, offset = 0 }) {
  const reach = shape.map((length) => 2 * length - 1);
  const kernel = Float32Array.from({ length: pixelCount(reach) }, (_, i) =>
    psf(positionOf(i, reach).map((index, axis) => (index - shape[axis] + 1) * stepMm)),
  );
  const places = Array.from({ length: pixelCount(shape) }, (_, i) => positionOf(i, shape));
  const inKernel = (place) => place.reduce((index, at, axis) => index * reach[axis] + at, 0);
  const targets = Int32Array.from(places, inKernel);
  const model = {
    sd: noise,
    whiteSd: smoothPx ? 0 : noise,
    correlationPx: shape.map(() => smoothPx),
    streakSd: [0, 0, 0],
    drift: { axis: null },
  };
  const data = drawNoise(model, shape, seed).map((value) => value + offset);
  for (const { at, radiiMm, ironUg } of sources) {
    const inside = places.filter(
      (place) =>
        Math.hypot(...place.map((index, axis) => ((index - at[axis]) * stepMm) / (radiiMm[axis] ?? radiiMm[0]))) <= 1,
    );
    for (const place of inside) {
      const shift = (kernel.length >> 1) - inKernel(place);
      for (let i = 0; i < data.length; i++) data[i] += (ironUg / inside.length) * kernel[targets[i] + shift];
    }
  }
  return createImage(data, shape, { spacingMm: shape.map(() => stepMm) });
}

export const source = (at, radiiMm, ironUg) => ({ at, radiiMm: [radiiMm].flat(), ironUg });

/** A scan of a study, with a source marked at each point. One that is known is a standard. */
export function markedScan(number, frames, marks, more = {}) {
  const id = String(number);
  const images = [frames].flat();
  return {
    id,
    name: `Scan ${number}`,
    subjectId: 'mouse',
    subject: 'Mouse',
    group: null,
    doseUg: null,
    timeZero: null,
    givenHours: null,
    date: '',
    time: '',
    timing: {},
    keyFrame: 0,
    conditions: { tracer: '', mode: '', spacingMm: images[0].spacingMm },
    grid: gridOf(images[0]),
    largestValue: Math.max(...images.map(({ data }) => statisticsOf(data).max)),
    regions: marks.map(({ at, ironUg, isKnown }, nth) =>
      sourceAt(String(nth), `Source ${nth + 1}`, at, isKnown ? ironUg : null),
    ),
    calibrationId: 'shared',
    pointSource: null,
    summedOn: { series: 'reconstruction', label: 'Reconstruction' },
    summedAddresses: images.map((_, frame) => ({ kind: 'frame', scan: id, frame })),
    images,
    ...more,
  };
}

/** The calibration and the rows of marked scans, which use a kept calibration or else their own standards. */
export async function ironOf(engine, scans, kept = null) {
  const host = {
    runStep: stepsOnEngine(engine),
    read: ({ scan, frame }) => scans.find(({ id }) => id === scan).images[frame],
    cached: (_scan, _key, make) => make(),
    latestCalibration: () => null,
  };
  const calibration = kept
    ? { kind: 'copy', id: 'shared', record: kept }
    : { kind: 'standards', id: 'shared', kept: null };
  const { calibrations, rows } = await measureIron(host, {
    scans: inTimeOrder(scans),
    doubts: [],
    calibrations: [calibration],
    correctedCopyIds: [],
  });
  return { calibration: calibrations.shared.record, rows };
}

export const known = (sources) => sources.map((each) => ({ ...each, isKnown: true }));
