import { join } from 'node:path';
import { mean, range } from 'd3-array';
import type { Engine } from '../src/core/engine/engine.ts';
import { createImage, type Image } from '../src/core/image/image.ts';
import { extractPlane } from '../src/core/image/planes.ts';
import { deconvolve } from '../src/core/methods/deconvolve.ts';
import { type MethodId, METHODS } from '../src/core/methods/table.ts';
import type { Parameters } from '../src/core/parameters.ts';
import { fitPsf } from '../src/core/psf/blind/estimate.ts';
import { findTrustWarnings } from '../src/core/trust/check.ts';
import { readImage } from './quality-scans.ts';
import { UNKNOWN_PSF } from './quality-scores.ts';
import { printTable } from './speed-scenes.ts';

// Five measured scans of two parallel tubes, 9 to 5 mm apart. They have no truth, so each result is judged by its shape.

export async function readTubes(folder: string): Promise<Image[]> {
  const stack = await readImage(join(folder, 'CollectedResData_2VShift.mat'), 'IRimgCompile');
  const axis = stack.shape.indexOf(5);
  return range(5).map((index) => {
    const { data, shape } = extractPlane(stack, { axis, index });
    return createImage(data, shape, { spacingMm: [0.56, 0.56] });
  });
}

const rowOf = ({ data, shape }: Image, row: number): Float32Array =>
  data.subarray(row * shape[1], (row + 1) * shape[1]);

/** How far the mean of the middle rows falls between its two highest peaks, as a share of the lower one. */
export function dipOf(image: Image): number {
  const profile = range(image.shape[1]).map((column) => mean(range(62, 69), (row) => rowOf(image, row)[column]) ?? 0);
  const peaks = range(1, profile.length - 1).filter((i) => profile[i] > profile[i - 1] && profile[i] >= profile[i + 1]);
  const [first, ...others] = peaks.sort((a, b) => profile[b] - profile[a]);
  // The tubes are at least nine pixels apart, so a nearer peak is noise on the same tube.
  const second = others.find((i) => Math.abs(i - first) >= 5 && profile[i] > 0.1 * profile[first]);
  if (second === undefined) return 0;
  return Math.min(
    1 - Math.min(...profile.slice(Math.min(first, second), Math.max(first, second))) / profile[second],
    1,
  );
}

/** The smallest over the largest of the row maxima along the longer tube. */
export function evennessOf(image: Image): number {
  const maxima = range(40, 95).map((row) => Math.max(...rowOf(image, row)));
  return Math.min(...maxima) / Math.max(...maxima);
}

/** Prints each method's dips and evenness, and returns whether Robust POCS keeps every pair apart and even. */
export function checkTubes(tubes: readonly Image[], engine: Engine): boolean {
  const run = (method: MethodId, parameters: Parameters = {}): Image[] =>
    tubes.map((scan) => {
      const model =
        METHODS[method].needsPsf(parameters) && fitPsf(scan, { engine, gradientTPerM: null, onStep: () => undefined });
      return deconvolve(scan, { method, parameters }, { engine, psf: model ? { kind: 'fitted', model } : UNKNOWN_PSF })
        .image;
    });
  const results = {
    Input: tubes,
    Wiener: run('wiener'),
    'Lucy-Richardson': run('lucy-richardson'),
    POCS: run('pocs'),
    'Robust POCS': run('pocs', METHODS.pocs.presets.Robust),
    Auto: run('auto'),
  };
  printTable(
    ['Image', 'Dip, 9 to 5 mm apart', 'Evenness', 'With a warning'],
    Object.entries(results).map(([name, images]) => [
      name,
      ...[dipOf, evennessOf].map((measure) => images.map((image) => measure(image).toFixed(2)).join(', ')),
      `${images.filter((image, nth) => findTrustWarnings(tubes[nth], image, { engine }).length > 0).length} of ${images.length}`,
    ]),
  );
  return results['Robust POCS'].every((image) => dipOf(image) >= 0.6 && evennessOf(image) >= 0.5);
}
