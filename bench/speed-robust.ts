import { formatShape } from '../src/core/image/image.ts';
import { deconvolve } from '../src/core/methods/deconvolve.ts';
import { METHODS } from '../src/core/methods/table.ts';
import { loadEngine } from '../src/workers/engine.ts';
import { medianOf, printTable, PSF, sceneOf } from './speed-scenes.ts';

// What Robust POCS costs on all cores, beside the paper's POCS.
const SHAPES = [
  [256, 256],
  [201, 4001],
  [64, 64, 64],
];

export async function benchRobust(runs: number): Promise<void> {
  const engine = await loadEngine();
  const rows = SHAPES.map((shape) => {
    const { data, ...grid } = sceneOf(shape);
    const secondsOf = (preset: string): number => {
      const start = performance.now();
      // A new copy each time, since an image's noise model is cached.
      deconvolve(
        { ...grid, data: data.slice() },
        { method: 'pocs', parameters: METHODS.pocs.presets[preset] },
        { engine, psf: PSF },
      );
      return (performance.now() - start) / 1000;
    };
    const rounds = Array.from({ length: runs + 1 }, () => ['Paper', 'Robust'].map(secondsOf)).slice(1);
    const [paper, robust] = [0, 1].map((column) => medianOf(rounds.map((round) => round[column])));
    return [
      formatShape(shape),
      ...[paper, robust].map((time) => `${time.toPrecision(2)} s`),
      `${(robust / paper).toFixed(1)} ×`,
    ];
  });
  printTable(['100 iterations', 'POCS', 'Robust POCS', 'Ratio'], rows);
}
