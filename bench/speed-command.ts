// The built `deconvolve` command from start to exit, each run in a process of its own.
import { join } from 'node:path';
import { formatShape } from '../src/core/image/image.ts';
import { measureCommand, type Usage } from './speed-program.ts';
import { printTable, saveNpy, sceneOf } from './speed-scenes.ts';

const BATCH_FILES = 16;

export function benchCommand(folder: string, runs: number): void {
  const rows: string[][] = [];
  function add(shape: number[], flags: string, files = 1): Usage {
    const { data, spacingMm } = sceneOf(shape);
    const paths = Array.from({ length: files }, (_, i) => saveNpy(join(folder, `scan-${i}.npy`), shape, data));
    const args = [...paths, '-o', join(folder, 'results/'), '--spacing', String(spacingMm), ...flags.split(' ')];
    const usage = measureCommand(['deconvolve', ...args], runs);
    const input = `${files > 1 ? `${files} files of ` : ''}${formatShape(shape)}`;
    rows.push([input, `\`${flags}\``, `${usage.seconds.toFixed(2)} s`, `${usage.megabytes.toFixed(0)} MB`]);
    return usage;
  }

  const shapes = [
    [201, 401],
    [201, 4001],
    [636, 12652],
  ];
  const sizes = shapes.map((shape) => add(shape, '--method pocs'));
  for (const flags of ['--no-trust', '--method lucy-richardson', '--method wiener']) add(shapes[1], flags);
  add([64, 64, 64], '--method pocs');
  for (const flags of ['--no-trust --threads 1', '--no-trust']) add([256, 256], flags, BATCH_FILES);
  printTable(['Input', 'Flags', 'Start to exit', 'Peak memory'], rows);

  const growth = (i: number, key: keyof Usage): string => `${(sizes[i + 1][key] / sizes[i][key]).toFixed(1)} ×`;
  printTable(
    ['Ten times the pixels', 'Time', 'Memory'],
    [0, 1].map((i) => [
      shapes
        .slice(i, i + 2)
        .map(formatShape)
        .join(' to '),
      growth(i, 'seconds'),
      growth(i, 'megabytes'),
    ]),
  );
}
