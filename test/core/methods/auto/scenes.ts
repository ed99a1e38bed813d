import { drawRods } from '../../../../bench/quality-phantoms.ts';
import { blurWith } from '../../../../bench/quality-scans.ts';
import { withData } from '../../../../src/core/image/image.ts';
import { deconvolve } from '../../../../src/core/methods/deconvolve.ts';
import { addNoise } from '../../../../src/core/scanner/simulate/noise.ts';
import { loadEngine } from '../../../../src/workers/engine.ts';

export const engine = await loadEngine({ threads: 1 });

export const contextWith = (gradientTPerM = null) => ({
  engine,
  psf: { kind: 'scanner', gradientTPerM, diameterNm: null },
});

export const runAuto = (scan, gradientTPerM = null) =>
  deconvolve(scan, { method: 'auto', parameters: {} }, contextWith(gradientTPerM));

export const vial = (at, level = 1, radius = 1.5) => ({ from: at, to: at, radius, level });

/** Rods on half-millimetre pixels, with positions from the centre. */
export const draw = (rods, shape = [48, 60]) =>
  drawRods(
    rods,
    shape,
    shape.map(() => 0.5),
  );

export const VIALS = [vial([-5, -8]), vial([6, 0], 0.5), vial([-4, 9], 0.2)];
export const VESSEL = { from: [-8, -9], to: [8, 6], radius: 1.1, level: 1 };
export const COLLINEAR = { family: 'collinear', driveAxis: 1, scalePx: [0.5, 1] };

export function noisy(image, snrDb, seed = 1) {
  const data = image.data.slice();
  addNoise(data, snrDb, seed);
  return withData(image, data);
}

export const scanOf = (truth, model = COLLINEAR, snrDb = 40) => noisy(blurWith(engine, truth, model), snrDb);
