// Runs every method on a set of scans, and prints how close each comes to the truth.
import { mean } from 'd3-array';
import type { Engine } from '../src/core/engine/engine.ts';
import type { Image } from '../src/core/image/image.ts';
import { psnrDb } from '../src/core/image/psnr.ts';
import { deconvolve } from '../src/core/methods/deconvolve.ts';
import type { MethodOutput } from '../src/core/methods/method.ts';
import { type MethodId, METHODS } from '../src/core/methods/table.ts';
import type { Parameters } from '../src/core/parameters.ts';
import type { PsfSource } from '../src/core/psf/source.ts';
import type { Case } from './quality-scans.ts';
import { printTable } from './speed-scenes.ts';

export const UNKNOWN_PSF: PsfSource = { kind: 'scanner', gradientTPerM: null, diameterNm: null };

export interface Scored {
  subject: Case;
  outputs: Record<string, MethodOutput>;
  /** PSNR of the input and of each output. */
  db: Record<string, number>;
}

export function score(subject: Case, engine: Engine): Scored {
  const { scan, truth, gradientTPerM } = subject;
  const truePsf: PsfSource = { kind: 'fitted', model: subject.psf };
  const run = (method: MethodId, psf: PsfSource, parameters: Parameters = {}): MethodOutput =>
    deconvolve(scan, { method, parameters }, { engine, psf });
  const outputs = {
    Wiener: run('wiener', truePsf),
    'Lucy-Richardson': run('lucy-richardson', truePsf),
    POCS: run('pocs', UNKNOWN_PSF),
    'POCS 0.8': run('pocs', UNKNOWN_PSF, { l1Ratio: 0.8 }),
    'Robust POCS': run('pocs', UNKNOWN_PSF, METHODS.pocs.presets.Robust),
    Auto: run('auto', { kind: 'scanner', gradientTPerM, diameterNm: null }),
    ...(subject.pointScan
      ? {
          'Auto, point source': run(
            'auto',
            { kind: 'measured', name: 'point', image: subject.pointScan },
            { usePsf: true },
          ),
        }
      : { 'Auto, no gradients': run('auto', UNKNOWN_PSF) }),
  };
  const images: [string, Image][] = [
    ['Input', scan],
    ...Object.entries(outputs).map(([name, { image }]): [string, Image] => [name, image]),
  ];
  return { subject, outputs, db: Object.fromEntries(images.map(([name, image]) => [name, psnrDb(image, truth)])) };
}

export const meanOf = (scores: Scored[], value: (scored: Scored) => number): number => mean(scores, value) ?? NaN;

/** The largest relative error of the fitted diameter, over single-size tracers at 25 dB and above. */
export function diameterErrors(scores: Scored[]): number[] {
  return scores
    .filter(({ subject }) => subject.diametersNm.length === 1 && (subject.snrDb ?? Infinity) >= 25)
    .map(({ subject, outputs }) => Math.abs((outputs.Auto.fit?.diameterNm ?? Infinity) / subject.diametersNm[0] - 1));
}

export function printScores(scores: Scored[]): void {
  const columns = Object.keys(scores[0].db);
  const rows = scores.map(({ subject, outputs, db }) => {
    const best = Math.max(...Object.values(db));
    const cells = columns.map((name) => (db[name] === best ? `**${best.toFixed(1)}**` : db[name].toFixed(1)));
    return [
      subject.name,
      ...cells,
      subject.diametersNm.join(', ') || '–',
      outputs.Auto.fit?.diameterNm?.toFixed(1) ?? '–',
    ];
  });
  const means = columns.map((name) => meanOf(scores, ({ db }) => db[name]).toFixed(1));
  printTable(['Scan', ...columns, 'True nm', 'Fitted nm'], [...rows, ['Mean', ...means, '', '']]);
  if (scores[0].subject.pointScan) return;
  const errors = diameterErrors(scores);
  console.log(
    `Diameters within 10 %, single size, 25 dB and above: ${errors.filter((error) => error <= 0.1).length} of ${errors.length}.`,
  );
  for (const name of ['Auto', 'Auto, no gradients']) {
    const right = scores.filter(({ subject: { psf }, outputs }) => {
      const model = outputs[name].fit?.model;
      return model?.family === psf.family && (psf.family !== 'collinear' || model.driveAxis === psf.driveAxis);
    });
    console.log(`${name}: the right kind of PSF in ${right.length} of ${scores.length}.`);
  }
  console.log();
}
