// The diameters of seeded discs, with a point scan, with standards and with neither.
import { median, range } from 'd3-array';
import type { Engine } from '../src/core/engine/engine.ts';
import { type Image, positionOf } from '../src/core/image/image.ts';
import { fitDiameters } from '../src/core/measure/diameter/diameters.ts';
import { fitPsfToSources } from '../src/core/measure/sources/fit-psf.ts';
import { discTracer } from './commercial-scanner.ts';
import { pointSourcePsf, type Scanner, seededScanner, standardsPsf, withIron } from './objects-scanners.ts';
import { printTable } from './speed-scenes.ts';

function seededDiscs({ shape, random }: Scanner) {
  const count = Math.floor(random(1, 4));
  return range(count).map((nth) => ({
    at: [shape[0] * random(0.38, 0.62), shape[1] * (0.5 + 0.26 * (nth - (count - 1) / 2) + random(-0.02, 0.02))],
    diameterMm: 2 * 5 ** random(0, 1),
    ironUg: random(6, 20),
  }));
}

/** Sources that are no discs, each about twice as wide as the PSF or more, and the point at which each is marked. */
function otherShapes({ shape, stepMm, fwhmMm, random }: Scanner): Record<string, Image> {
  const radiusPx = Math.max(4, random(1, 1.5) * fwhmMm) / stepMm;
  const turn = random(0, Math.PI);
  const drawn = (isInside: (u: number, v: number) => boolean): Image => {
    const empty = discTracer(shape, stepMm, []);
    const data = empty.data.map((_, pixel) => {
      const [y, x] = positionOf(pixel, shape).map((index, axis) => (index - shape[axis] / 2) / radiusPx);
      return Number(isInside(x * Math.cos(turn) + y * Math.sin(turn), y * Math.cos(turn) - x * Math.sin(turn)));
    });
    return withIron({ ...empty, data }, 30);
  };
  return {
    ring: drawn((u, v) => Math.abs(Math.hypot(u, v) - 0.9) < 0.15),
    liver: drawn((u, v) => Math.hypot(u / 1.3, v / 0.6) < 1 || Math.hypot(u - 0.6, v - 0.5) < 0.5),
  };
}

export function printDiameters(
  engine: Engine,
  seeds: number[],
  isVerbose: boolean,
  modes = ['Point scan', 'Standards', 'Neither'],
): void {
  const rows = [];
  const others = [];
  for (const seed of seeds) {
    const scanner = seededScanner(engine, seed);
    const { shape, stepMm } = scanner;
    const discs = seededDiscs(scanner);
    const image = scanner.scan(discTracer(shape, stepMm, discs));
    const shapes = Object.entries(otherShapes(scanner)).map(([name, tracer]) => ({
      name,
      image: scanner.scan(tracer),
    }));
    const given = {
      'Point scan': pointSourcePsf(scanner),
      Standards: modes.includes('Standards') && standardsPsf(engine, scanner),
    };
    const psfFor = (mode: string, scan: Image) => {
      const fitted = given[mode] ?? fitPsfToSources(engine, [{ image: scan, points: [] }], () => undefined);
      return fitted && { origin: 'scan', ...fitted };
    };
    for (const mode of modes) {
      const found = fitDiameters(engine, { image, psf: psfFor(mode, image), points: discs.map(({ at }) => at) });
      const own = found.map((each, nth) => ({ ...each, mode, truth: discs[nth].diameterMm }));
      rows.push(...own);
      for (const { name, image: scan } of shapes) {
        const points = [shape.map((length) => length / 2)];
        const [{ diameter, problem }] = fitDiameters(engine, { image: scan, psf: psfFor(mode, scan), points });
        others.push({ mode, name, hasDiameter: diameter !== null });
        if (isVerbose) console.log(seed, scanner.name, mode, name, problem ?? diameter);
      }
      if (isVerbose)
        for (const { truth, diameter, interval, problem } of own)
          console.log(
            seed,
            scanner.name,
            mode,
            truth.toFixed(2),
            problem ?? diameter?.toFixed(2),
            interval?.map((end) => end.toFixed(2)).join(' to '),
          );
    }
  }
  const share = (list, holds): string => `${list.filter(holds).length} of ${list.length}`;
  printTable(
    [
      'PSF from',
      'Within 10 % or 0.5 mm',
      'Only bounded',
      'Refused',
      'Interval holds the truth',
      'Median width',
      'Rings and livers with no diameter',
    ],
    modes.map((mode) => {
      const all = rows.filter((row) => row.mode === mode);
      const sized = all.filter(({ interval }) => interval);
      return [
        mode,
        share(
          sized.filter(({ diameter }) => diameter !== null),
          ({ diameter, truth }) => Math.abs(diameter - truth) <= Math.max(0.5, 0.1 * truth),
        ),
        share(all, ({ diameter, interval }) => interval && diameter === null),
        share(all, ({ interval }) => !interval),
        share(sized, ({ interval, truth }) => interval[0] <= truth && truth <= interval[1]),
        `${median(sized, ({ interval }) => interval[1] - interval[0]).toFixed(1)} mm`,
        share(
          others.filter((row) => row.mode === mode),
          ({ hasDiameter }) => !hasDiameter,
        ),
      ];
    }),
  );
}
