import { withWorkspace, type Workspace } from '../../engine/engine.ts';
import { pixelCount, withData, type Image } from '../../image/image.ts';
import { scaleBy, sumOfPositive } from '../../image/scale.ts';
import { describePsf } from '../../psf/describe.ts';
import { extendedShape } from '../extend.ts';
import type { Method, MethodOutput, RunContext } from '../method.ts';
import { POCS_FIELDS, pocsNeedsPsf, type PocsParameters } from './fields.ts';
import { paperPocs } from './paper.ts';
import { robustPocs } from './robust.ts';
import { settlingTest } from './settling.ts';
import { supportOf } from './support.ts';

const VARIANTS = { paper: paperPocs, robust: robustPocs };
const SUPPORT_NOTICE =
  'All of the scan’s signal was placed inside the support. Tracer outside it makes the values too high.';

/** Blind deconvolution by projections onto convex sets. paper.ts and robust.ts hold the projections. */
function run(workspace: Workspace, image: Image, parameters: PocsParameters, context: RunContext): MethodOutput {
  const support = supportOf(workspace, image.data, context.support);
  const { c, notices, step } = VARIANTS[parameters.variant](workspace, image, parameters, support, context);
  const hasSettled = settlingTest(c.length, parameters.tolerance);
  const signal = sumOfPositive(image.data);
  const current = (): Image => withData(image, scaleBy(c.slice(), signal / support.meanMagnitude(c) / support.size));

  let done = 0;
  do {
    step(done === 0);
    done++;
    context.onProgress?.({ done, total: parameters.iterations, current });
  } while (done < parameters.iterations && !hasSettled(c));

  const stop = done < parameters.iterations ? `after ${done} iterations` : `not within ${done} iterations`;
  return {
    image: current(),
    notices: [...notices, ...(context.support ? [SUPPORT_NOTICE] : [])],
    facts: parameters.tolerance === null ? [] : [{ label: 'Settled', value: stop }],
    psf: pocsNeedsPsf(parameters) ? describePsf(context.psf, image) : null,
    fit: null,
  };
}

const ROBUST = { variant: 'robust', l1Ratio: 0.7 };

export const pocs: Method<typeof POCS_FIELDS> = {
  label: 'POCS',
  labelOf: ({ variant }) => (variant === 'robust' ? 'Robust POCS' : undefined),
  summary: 'Blind: it sharpens from the Fourier phase alone',
  colour: '#e69f00',
  printColour: '#c98400',
  takesSupport: true,
  keepsPositiveSum: true,
  needsWorkingGrid: ({ variant }) => variant === 'robust',
  usesDriveAxis: ({ variant }) => variant === 'robust',
  firstParameters: ROBUST,
  references: [
    'Yorulmaz O, Demirel OB, Muslu Y, Çukur T, Saritas EU, Çetin AE. A blind deconvolution technique based on projection onto convex sets for magnetic particle imaging. arXiv:1705.07506.',
  ],
  sentence: ({ variant }) =>
    variant === 'robust'
      ? 'Robust POCS, ZeroPhase’s noise-aware variant of the blind deconvolution of Yorulmaz et al. (arXiv:1705.07506), was run'
      : 'Blind deconvolution by projection onto convex sets (POCS) followed Yorulmaz et al., arXiv:1705.07506',
  workingValues(shape, { variant, start, taper }) {
    const [grid, pixels] = [extendedShape(shape), shape].map(pixelCount);
    if (variant === 'robust') return { engine: 6 * grid + 8 * pixels, psf: 2 * grid };
    const psf = start === 'wiener' || taper === 'psf' ? grid : 0;
    return { engine: 3 * grid + 2 * psf + 2 * pixels, psf };
  },
  fields: POCS_FIELDS,
  presets: { Robust: ROBUST, Paper: { l1Ratio: 0.98 }, Strong: { l1Ratio: 0.8 } },
  needsPsf: pocsNeedsPsf,
  run: (image, parameters, context) =>
    withWorkspace(context.engine, (workspace) => run(workspace, image, parameters, context)),
};
