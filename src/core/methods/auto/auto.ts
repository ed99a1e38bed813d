import { withWorkspace } from '../../engine/engine.ts';
import { statisticsOf, withData, type Image } from '../../image.ts';
import { psfFwhmPx } from '../../psf/model.ts';
import { diameterNmFor } from '../../psf/langevin.ts';
import { gradientsByAxis } from '../../psf/source.ts';
import type { Method, MethodOutput, RunContext } from '../method.ts';
import { plainBlur, scaled, T } from './blur.ts';
import { gridFor } from './grids.ts';
import { createLevel } from './level.ts';
import { estimateNoise } from './noise.ts';
import { resample } from './resample.ts';
import { findBlur } from './search.ts';
import { Solver } from './solver.ts';

function run(image: Image, _parameters: unknown, context: RunContext): MethodOutput {
  const { min, max } = statisticsOf(image.data);
  const scan = withData(
    image,
    image.data.map((value) => value / Math.max(max, -min)),
  );
  const noise = estimateNoise(scan);
  const { psf, engine } = context;
  const { spacingMm } = image;
  const gradients = psf.kind === 'scanner' ? psf.gradientTPerM : null;
  const scalesPerMt =
    gradients && spacingMm
      ? (driveAxis: number): number[][] =>
          [image, { ...image, driveAxis }].map((grid) =>
            gradientsByAxis(gradients, grid).map((g, axis) => 1 / g / spacingMm[axis]),
          )
      : null;
  const onStep = (): void => {};
  const estimate = T.cache?.e ?? findBlur({ engine, scan, noise, scalesPerMt, onStep });
  if (T.cache) T.cache.e = estimate;
  const gentle = estimate.misfitOverNoise > 3 && estimate.unexplained > 0.1;
  const blur = gentle ? plainBlur(scaled(estimate.blur.model, () => 0.5)) : estimate.blur;
  const fwhmPx = psfFwhmPx(blur.model);
  const shape = gridFor(scan.shape, fwhmPx, { perFwhm: T.pf ?? 8, leastPerFwhm: 3, pixels: 120_000 });
  const data = withWorkspace(engine, (workspace) => {
    const level = createLevel(workspace, scan, noise, shape);
    const solver = new Solver(level, blur, resample(estimate.tracer, shape));
    const sigma = Math.max(level.sigma, T.fl ?? 0.002);
    for (let round = 0; round < (T.r ?? 6); round++) {
      solver.run(
        {
          sigma,
          sparsity: T.sp ?? 1,
          flatness: T.tv ?? 0.5,
          tracerAbove: T.ta ?? 0.05,
          edgeAbove: round < (T.r0 ?? 1) ? Infinity : (T.ea ?? 0.5),
        },
        [],
        T.st ?? 10,
        onStep,
      );
    }
    return resample({ data: solver.tracer(), shape }, scan.shape);
  });
  const diameterNm = estimate.tied && scalesPerMt ? diameterNmFor(blur.model.scalePx[1] / scalesPerMt(1)[0][1]) : null;
  return {
    image: withData(image, data),
    notices: [],
    facts: [],
    psf: null,
    fit: { model: blur.model, fwhmPx, diameterNm },
    estimate,
  };
}

export const auto: Method = { fields: {}, presets: {}, needsPsf: () => false, run };
