// The methods alone, on the SIMD engine, on fft.js and in SciPy.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import type { Engine } from '../src/core/engine/engine.ts';
import { portableEngine } from '../src/core/engine/portable/engine.ts';
import { formatShape, statisticsOf, type Image } from '../src/core/image/image.ts';
import { deconvolve } from '../src/core/methods/deconvolve.ts';
import { extendedShape } from '../src/core/methods/extend.ts';
import type { MethodId } from '../src/core/methods/table.ts';
import { psfOnGrid } from '../src/core/psf/given/prepare.ts';
import { SERIES } from '../src/core/study/series.ts';
import { loadEngine } from '../src/workers/engine.ts';
import { readImage } from './quality-scans.ts';
import { medianOf, printTable, PSF, saveNpy, sceneOf } from './speed-scenes.ts';

const CASES: [MethodId, number[]][] = [
  ['pocs', [201, 4001]],
  ['lucy-richardson', [201, 4001]],
  ['pocs', [256, 256]],
  ['pocs', [64, 64, 64]],
];
const ITERATIONS = 100;
/** fft.js would take minutes over all of them, so it runs these, and its median iteration stands for the rest. */
const PORTABLE_ITERATIONS = 6;
/** Rounding grows with Lucy-Richardson's acceleration, so the results are compared early on. */
const COMPARED_ITERATIONS = 10;
/** Has glibc keep freed memory. Otherwise SciPy takes each large array from the system anew, and waits for its pages. */
const KEEP_MEMORY = { MALLOC_MMAP_THRESHOLD_: '1000000000', MALLOC_TRIM_THRESHOLD_: '4000000000' };

function timeRun(image: Image, method: MethodId, engine: Engine, iterations = ITERATIONS) {
  const marks = [performance.now()];
  const onProgress = (): void => void marks.push(performance.now());
  const { data } = deconvolve(image, { method, parameters: { iterations } }, { engine, psf: PSF, onProgress }).image;
  const stepMs = medianOf(marks.slice(2).map((mark, i) => mark - marks[i + 1]));
  return { data, seconds: (performance.now() - marks[0] + (ITERATIONS - iterations) * stepMs) / 1000 };
}

export function findScipy(): { python: string; version: string } | null {
  for (const python of [process.env.PYTHON ?? 'python3', '/usr/bin/python3', 'python']) {
    const { status, stdout } = spawnSync(python, ['-c', 'import scipy; print(scipy.__version__)'], {
      encoding: 'utf8',
    });
    if (status === 0) return { python, version: stdout.trim() };
  }
  return null;
}

/** Returns a function that runs SciPy's version and gives its seconds. The result is left in `out`. */
function prepareScipy(python: string, image: Image, method: MethodId, out: string) {
  const shape = extendedShape(image.shape);
  const files = [
    saveNpy(`${out}.image.npy`, image.shape, image.data),
    saveNpy(`${out}.psf.npy`, shape, psfOnGrid(PSF, image, shape).data),
  ];
  const script = join(import.meta.dirname, 'speed-scipy.py');
  return (iterations: number, env = {}): number =>
    Number(
      execFileSync(python, [script, method, String(iterations), ...files, out], { env: { ...process.env, ...env } }),
    );
}

function difference(ours: Float32Array, theirs: Float32Array): number {
  return statisticsOf(ours.map((value, i) => Math.abs(value - theirs[i]))).max / statisticsOf(theirs).max;
}

export async function benchMethods(folder: string, runs: number): Promise<void> {
  const engine = await loadEngine();
  const oneThread = await loadEngine({ threads: 1 });
  if (engine.notice) throw new Error(engine.notice);
  const scipy = findScipy();
  const out = join(folder, 'scipy.npy');
  const rows: string[][] = [];
  for (const [method, shape] of CASES) {
    const image = sceneOf(shape);
    const runScipy = scipy && prepareScipy(scipy.python, image, method, out);
    const early = timeRun(image, method, engine, COMPARED_ITERATIONS).data;
    runScipy?.(COMPARED_ITERATIONS);
    const apart = runScipy ? difference(early, (await readImage(out)).data) : NaN;
    if (apart > 1e-3) throw new Error(`SciPy's ${method} differs from ours by ${apart} of its maximum.`);
    // The contenders take turns, so that a busy spell falls on all of them.
    const rounds = Array.from({ length: runs }, () => [
      timeRun(image, method, engine).seconds,
      timeRun(image, method, oneThread).seconds,
      runScipy?.(ITERATIONS) ?? NaN,
      runScipy?.(ITERATIONS, KEEP_MEMORY) ?? NaN,
    ]);
    const [all, one, ...theirs] = [0, 1, 2, 3].map((column) => medianOf(rounds.map((round) => round[column])));
    const portable = timeRun(image, method, portableEngine, PORTABLE_ITERATIONS).seconds;
    const seconds = (value: number): string => `${Number(value.toPrecision(2))} s`;
    const against = [
      ...theirs.map((time) => `${seconds(time)} (${(time / all).toFixed(1)} ×)`),
      apart.toExponential(0),
    ];
    const ours = [all, one, portable].map(seconds);
    rows.push([
      `${SERIES[method].label}, ${formatShape(shape)}`,
      ...ours,
      ...against.map((cell) => (runScipy ? cell : '')),
    ]);
  }
  const theirName = scipy ? `SciPy ${scipy.version}` : 'SciPy (not found; set PYTHON)';
  const ours = [`SIMD, ${engine.threads} threads`, 'SIMD, 1 thread', 'fft.js'];
  printTable([`${ITERATIONS} iterations`, ...ours, theirName, 'SciPy, memory kept', 'Difference'], rows);
}
