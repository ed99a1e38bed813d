import { withWorkspace } from '../engine/engine.ts';
import { withData, type Image } from '../image.ts';
import { candidateModels } from '../methods/auto/candidates.ts';
import { dot, withoutDrift } from '../methods/auto/drift.ts';
import { evenGrid } from '../methods/auto/grids.ts';
import { createLevel } from '../methods/auto/level.ts';
import { estimateNoise } from '../methods/auto/noise.ts';
import { resample } from '../methods/auto/resample.ts';
import type { RunContext } from '../methods/method.ts';
import { toUnitPeak } from '../methods/scale.ts';
import type { Trust } from '../study/outcome.ts';
import { fitReblur } from './reblur.ts';

/** Blurs a result again with the PSF that fits best, and compares it with its scan. */
export function checkTrust(original: Image, result: Image, context: RunContext): { trust: Trust; residual: Image } {
  const { values, peak } = toUnitPeak(original.data);
  const scan = withData(original, values);
  const noise = estimateNoise(scan);
  const shape = evenGrid(scan.shape, 16_000);
  const best = withWorkspace(context.engine, (workspace) => {
    const level = createLevel(workspace, scan, noise, shape);
    const sharp = resample(withData(result, toUnitPeak(result.data).values), shape);
    const fits = candidateModels(
      scan,
      level.binning.map((binning) => 4 * binning),
    ).map((model, done, all) => {
      context.onProgress?.({ done, total: all.length });
      return fitReblur(level, sharp, model, 8);
    });
    return fits.reduce((a, b) => (b.misfit < a.misfit ? b : a));
  });
  const blurred = resample({ data: best.blurred, shape }, scan.shape);
  const residual = withoutDrift(
    values.map((value, i) => value - blurred[i]),
    scan.shape,
    noise.drift,
  );
  const sigma = Math.max(noise.sigma, 1e-3);
  const residualOverNoise = Math.sqrt(dot(residual, residual) / residual.length) / sigma;
  return {
    trust: { residualOverNoise, noise: sigma * peak, psf: best.model, warnings: [] },
    residual: withData(
      original,
      residual.map((value) => value * peak),
    ),
  };
}
