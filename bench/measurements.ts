import { range } from 'd3-array';
import type { Image } from '../src/core/image/image.ts';
import { findVials } from '../src/core/measure/vials/find-vials.ts';
import { METHODS } from '../src/core/methods/table.ts';
import { statedAndObserved } from '../test/core/analysis/repeats.ts';
import { imageOf, peaksOf, spots, withNoise } from '../test/core/measure/scenes.ts';

// Repeats measurements with fresh noise: how often a peak is missed or invented, and whether ± is the true scatter.

/** Apart from the tests' seeds. */
const seeds = (count: number): number[] => range(10_000, 10_000 + count);
const printRow = (...cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`);

function falsePeaks(): void {
  printRow('Noise alone', 'Lines with a peak, of 300', 'Images with a vial, of 300');
  for (const [rows, columns, blur] of [
    [1, 64, 0],
    [1, 300, 0],
    [64, 64, 0],
    [64, 64, 1],
    [1, 300, 1],
    [1, 64, 1],
  ]) {
    const empty = imageOf([rows, columns], () => 0);
    const images: Image[] = seeds(300).map((seed) => withNoise(empty, 1, seed, blur));
    const name = `${rows} × ${columns}, ${blur ? `blurred by ${blur} px` : 'white'}`;
    printRow(
      name,
      images.filter((image) => peaksOf(image).length > 0).length,
      images.filter((image) => findVials(image)).length,
    );
  }
}

function faintVial(): void {
  printRow('Vials of 1 : 0.5 : 0.1', 'Noise', 'Fewer than three, of 100', 'More');
  for (const [form, shape, fwhm] of [
    ['gaussian', [48, 96], 6],
    ['lorentzian', [9, 600], 40],
  ] as const) {
    const list = [1, 0.5, 0.1].map((height, nth) => ({
      at: [shape[0] >> 1, (shape[1] * (nth + 1)) / 4],
      fwhm,
      height,
    }));
    const clean = spots(shape, list, { form });
    for (const [sd, blur] of [
      [0.01, 0],
      [0.02, 0],
      [0.03, 0],
      [0.01, 1],
      [0.02, 1],
    ]) {
      const counts = seeds(100).map((seed) => peaksOf(withNoise(clean, sd, seed, blur)).length);
      const noise = `${100 * sd} %, ${blur ? `blurred by ${blur} px` : 'white'}`;
      printRow(`${form}, ${fwhm} px`, noise, counts.filter((n) => n < 3).length, counts.filter((n) => n > 3).length);
    }
  }
}

function scatter(): void {
  const runs = {
    Reconstruction: null,
    Wiener: { method: 'wiener', parameters: {} },
    'Lucy-Richardson': { method: 'lucy-richardson', parameters: {} },
    POCS: { method: 'pocs', parameters: {} },
    'Robust POCS': { method: 'pocs', parameters: METHODS.pocs.presets.Robust },
    Auto: { method: 'auto', parameters: {} },
  };
  const noises = {
    'White, 1 %': { blur: 0, share: 0.01 },
    'Smooth, 1 %': { blur: 2, share: 0.01 },
    'Smooth, 2 %': { blur: 1, share: 0.02 },
  };
  printRow('Image', ...Object.keys(noises).flatMap((noise) => [`${noise}: stated / observed (mm)`, 'Ratio']));
  for (const [name, request] of Object.entries(runs)) {
    const cells = Object.values(noises).flatMap(({ blur, share }) => {
      const { stated, observed } = statedAndObserved(request, blur, {
        repeats: 40,
        stating: 5,
        firstSeed: 10_000,
        share,
      });
      return [`${stated.toFixed(3)} / ${observed.toFixed(3)}`, (stated / observed).toFixed(2)];
    });
    printRow(name, ...cells);
  }
}

for (const part of [falsePeaks, faintVial, scatter]) {
  part();
  console.log();
}
