// The stenosis of seeded vessels: straight and curved, in every direction, with lesions of three forms.
import { max, median } from 'd3-array';
import type { Engine } from '../src/core/engine/engine.ts';
import type { Image } from '../src/core/image/image.ts';
import type { ObjectPsf } from '../src/core/measure/objects/object-psf.ts';
import { gradeVessel } from '../src/core/measure/vessel/grade.ts';
import { fitPsf } from '../src/core/psf/blind/estimate.ts';
import { simulate } from '../src/core/scanner/simulate/simulate.ts';
import { drawVessel, LESION_FORMS } from '../test/core/measure/vessel-cases.ts';
import { pointSourcePsf, type Scanner, seededScanner } from './objects-scanners.ts';
import { printTable } from './speed-scenes.ts';

const GRADES = [0, 0.3, 0.5, 0.7, 0.9];

function seededVessel({ shape, stepMm, fwhmMm, random }: Scanner, seed: number) {
  const fieldMm = shape[0] * stepMm;
  const turn = random(0, Math.PI);
  const sag = seed % 3 === 0 ? 0 : random(-0.16, 0.16) * fieldMm;
  const lengthMm = random(0.55, 0.65) * fieldMm;
  const placeAt = (share: number): number[] => {
    const along = (share - 0.5) * lengthMm;
    const aside = sag * (Math.sin(Math.PI * share) - 0.6);
    return [along * Math.sin(turn) + aside * Math.cos(turn), along * Math.cos(turn) - aside * Math.sin(turn)].map(
      (mm) => mm + fieldMm / 2,
    );
  };
  const diameterMm = random(0.35, 0.65) * Math.max(fwhmMm, 5);
  const forms = Object.keys(LESION_FORMS);
  const lesion = {
    share: random(0.42, 0.58),
    lengthMm: random(2, 3.5) * diameterMm,
    areaStenosis: GRADES[seed % GRADES.length],
    form: forms[(seed % 7) % forms.length],
  };
  const tracer = drawVessel(shape, stepMm, { placeAt, diameterMm, lesions: [lesion] });
  // The user clicks a little beside the vessel, and on its bend only if that is strong.
  const shares = Math.abs(sag) > 0.1 * fieldMm ? [0, 0.5, 1] : [0, 1];
  const points = shares.map((share) => placeAt(share).map((mm) => (mm + random(-0.3, 0.3) * diameterMm) / stepMm));
  return {
    tracer,
    points,
    truth: lesion.areaStenosis,
    about: `${(turn * 57.3).toFixed(0)}°, ${lesion.form} of ${lesion.lengthMm.toFixed(1)} mm`,
  };
}

function blindPsf(engine: Engine, image: Image): ObjectPsf | null {
  const model = fitPsf(image, { engine, gradientTPerM: null, onStep: () => undefined });
  return model && { origin: 'scan', model };
}

/** The paper's two phantoms are flat channels that narrow to half of their width, with two branches. */
function paperCases(engine: Engine) {
  return ['vertical-stenosis', 'horizontal-stenosis'].flatMap((phantom, axis) =>
    [
      ['blurred', null],
      ['scanned', 40],
      ['relaxed', 40],
      ['relaxed', 25],
      ['scanned', 10],
    ].map(([data, snrDb]) => {
      const [image] = simulate({ phantom, data, snrDb, samplingRateMsps: 3, pixelMm: 0.1 }, { engine }).scan.frames;
      const points = [0.14, 0.86].map((share) =>
        image.shape.map((length, each) => (length - 1) * (each === axis ? share : 0.5)),
      );
      return {
        mode: 'The paper’s phantoms, with no point scan',
        about: `${phantom}, ${data}, ${snrDb}`,
        image,
        points,
        truth: 0.5,
        psf: blindPsf(engine, image),
      };
    }),
  );
}

function* seededCases(engine: Engine, seeds: number[]) {
  for (const seed of seeds) {
    const scanner = seededScanner(engine, seed, true);
    const { tracer, about, ...vessel } = seededVessel(scanner, seed);
    const image = scanner.scan(tracer);
    const common = { ...vessel, image, about: `${seed} ${scanner.name}, ${about}` };
    yield { ...common, mode: 'Seeded, with a point scan', psf: pointSourcePsf(scanner) };
    yield { ...common, mode: 'Seeded, with none', psf: blindPsf(engine, image) };
  }
}

export function printVessels(engine: Engine, seeds: number[], isVerbose: boolean, withPaper = true): void {
  const rows = [];
  for (const cases of [seededCases(engine, seeds), withPaper ? paperCases(engine) : []]) {
    for (const { mode, about, truth, ...input } of cases) {
      const { areaStenosis, interval, problem } = gradeVessel(engine, { ...input, isSharp: false });
      rows.push({ mode, truth, areaStenosis, interval, error: Math.abs(areaStenosis - truth) });
      if (isVerbose)
        console.log(
          `${mode}: ${about}: ${truth} read as ${problem ?? areaStenosis.toFixed(2)}, ${interval.map((end) => end.toFixed(2)).join(' to ')}`,
        );
    }
  }
  const share = (list, holds): string => `${list.filter(holds).length} of ${list.length}`;
  const points = (value = NaN): string => (100 * value).toFixed(0);
  printTable(
    [
      'Vessels',
      'Declined',
      'Within 10 points',
      'Median and worst error, in points',
      'Interval holds the truth',
      'Even ones under 10 %',
    ],
    [...new Set(rows.map(({ mode }) => mode))].map((mode) => {
      const all = rows.filter((row) => row.mode === mode);
      const graded = all.filter(({ areaStenosis }) => areaStenosis !== null);
      return [
        mode,
        share(all, ({ areaStenosis }) => areaStenosis === null),
        share(graded, ({ error }) => error <= 0.1),
        `${points(median(graded, ({ error }) => error))}, ${points(max(graded, ({ error }): number => error))}`,
        share(graded, ({ interval, truth }) => interval[0] <= truth && truth <= interval[1]),
        share(
          graded.filter(({ truth }) => truth === 0),
          ({ areaStenosis }) => areaStenosis < 0.1,
        ),
      ];
    }),
  );
}
