// How often the trust check warns of a good result, and how often it misses a fault that was planted.
import { type Image, positionOf, statisticsOf, stridesOf, withData } from '../src/core/image/image.ts';
import { resample } from '../src/core/image/resample.ts';
import { gaussianSmooth } from '../src/core/numerics/smoothing.ts';
import { findBasins } from '../src/core/numerics/watershed.ts';
import { psfFwhmPx } from '../src/core/psf/function.ts';
import type { Trust } from '../src/core/trust/verdict.ts';
import type { Case } from './quality-scans.ts';

type Warning = Trust['warnings'][number];
export type Check = (scan: Image, result: Image) => Warning[];

/** For each question, how often the answer was yes and how often it was asked. */
export type Tally = Map<string, [number, number]>;

function count(tally: Tally, question: string, yes: boolean): void {
  const [yeses, asked] = tally.get(question) ?? [0, 0];
  tally.set(question, [yeses + Number(yes), asked + 1]);
}

/** Blurred by a Gaussian whose σ is this share of the PSF's FWHM, and scaled to a peak of one. */
function softened(image: Image, { psf }: Case, share: number): Image {
  const data = gaussianSmooth(
    image,
    psfFwhmPx(psf).map((width) => width * share),
  );
  const { max } = statisticsOf(data);
  return withData(
    image,
    data.map((value) => value / max),
  );
}

function millimetresBetween(a: readonly number[], b: readonly number[], { scan }: Case): number {
  return Math.hypot(...a.map((index, axis) => (index - b[axis]) * (scan.spacingMm?.[axis] ?? 1)));
}

interface Fault {
  name: string;
  kind: Warning['kind'];
  at: number[];
  result: Image;
}

/** The truth without its dimmest object, with a vial added where it is emptiest, and with a vessel cut by 70 %. */
function plantFaults(truth: Image, subject: Case): Fault[] {
  const { shape } = truth;
  const positions = Array.from(truth.data, (_, i) => positionOf(i, shape));
  const changedAround = (at: number[], change: (value: number, mm: number) => number): Image =>
    withData(
      truth,
      truth.data.map((value, i) => change(value, millimetresBetween(positions[i], at, subject))),
    );
  const faults: Fault[] = [];
  const objects = findBasins(truth).filter(({ saddle }) => !saddle);
  if (objects.length > 1) {
    const { peak, pixels } = objects[objects.length - 1];
    const data = truth.data.slice();
    for (const i of pixels) data[i] = 0;
    const at = shape.map((_, axis) => pixels.reduce((sum, i) => sum + positions[i][axis], 0) / pixels.length);
    if (pixels.every((i) => millimetresBetween(positions[i], positions[peak], subject) < 8)) {
      faults.push({ name: 'Erased vial', kind: 'lost', at, result: withData(truth, data) });
    }
  }
  const coarse = resample(
    truth,
    shape.map(() => 5),
  );
  const inner = [...coarse.keys()].filter((i) =>
    positionOf(
      i,
      shape.map(() => 5),
    ).every((index) => index % 4 > 0),
  );
  const emptiest = inner.reduce((best, i) => (coarse[i] < coarse[best] ? i : best));
  const spot = positionOf(
    emptiest,
    shape.map(() => 5),
  ).map((index, axis) => ((index + 0.5) * shape[axis]) / 5);
  faults.push({
    name: 'Added vial',
    kind: 'invented',
    at: spot,
    result: changedAround(spot, (value, mm) => value + (mm < 1.2 ? 0.3 : 0)),
  });
  if (/^(vessels|ring|tree|ladder)/.test(subject.name)) {
    const full = [...truth.data.keys()].filter((i) => truth.data[i] > 0.9);
    const at = positions[full[full.length >> 2]];
    faults.push({
      name: 'Added stenosis',
      kind: 'invented',
      at,
      result: changedAround(at, (value, mm) => value * (1 - 0.7 * Math.exp(-((mm / 2.5) ** 4)))),
    });
  }
  return faults;
}

/** Whether the truth differs from the result at a warning's place, in the way that the warning says. */
function isBorneOut({ kind, at }: Warning, result: Image, truth: Image): boolean {
  const index = stridesOf(truth.shape).reduce((sum, stride, axis) => sum + stride * (at?.[axis] ?? 0), 0);
  const found = Math.max(result.data[index], 0);
  const real = truth.data[index];
  return kind === 'lost' ? real > 0.01 && found < 0.6 * real : Math.min(found, real) < 0.7 * Math.max(found, real);
}

export function judgeTrust(tally: Tally, subject: Case, results: Record<string, Image>, check: Check): void {
  const { scan } = subject;
  const truth = softened(subject.truth, subject, 0.05);
  count(tally, 'False alarms on the truth', check(scan, truth).length > 0);
  const half = softened(subject.truth, subject, 0.25);
  count(tally, 'False alarms on the truth, half deblurred', check(scan, half).length > 0);
  for (const { name, kind, at, result } of plantFaults(truth, subject)) {
    const isFound = (warning: Warning): boolean =>
      warning.kind === kind && warning.at !== null && millimetresBetween(warning.at, at, subject) < 4;
    count(tally, `${name}: found`, check(scan, result).some(isFound));
  }
  for (const [method, result] of Object.entries(results)) {
    const warnings = check(scan, result);
    count(tally, `${method}: results with a warning`, warnings.length > 0);
    for (const warning of warnings.filter(({ at }) => at)) {
      const isRight = isBorneOut(warning, softened(result, subject, 0.25), half);
      count(tally, `“${warning.kind}” warnings on all methods: borne out by the truth`, isRight);
    }
  }
}
