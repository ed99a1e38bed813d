import type { Workspace } from '../../engine/engine.ts';
import type { Spectrum } from '../../engine/spectrum.ts';
import { type Image, pixelCount, withData } from '../../image/image.ts';
import { toUnitPeak } from '../../image/scale.ts';
import { cosineTaper, crop, extend, extendedShape, gaussianTaper } from '../extend.ts';
import type { RunContext } from '../method.ts';
import { wienerFilter } from '../wiener/wiener.ts';
import type { PocsParameters } from './fields.ts';
import { fadeLikePsf } from './psf-fade.ts';

/** Turns a spectrum into exp(iΦ). A bin of zero has the phase zero. */
function keepPhase(spectrum: Spectrum): Spectrum {
  const { re, im } = spectrum;
  for (let i = 0; i < re.length; i++) {
    const magnitude = Math.sqrt(re[i] * re[i] + im[i] * im[i]);
    re[i] = magnitude > 0 ? re[i] / magnitude : 1;
    im[i] = magnitude > 0 ? im[i] / magnitude : 0;
  }
  return spectrum;
}

/** Extends the scan, and takes from it the phase Φ and the first estimate `c`. */
export function setUp(
  workspace: Workspace,
  image: Image,
  { taper, start }: PocsParameters,
  context: RunContext,
): { c: Float32Array; phase: Spectrum; notices: string[] } {
  const scan = withData(image, toUnitPeak(image.data).values);
  const shape = extendedShape(scan.shape);
  const notices: string[] = [];

  const extended = workspace.array(pixelCount(shape));
  if (taper === 'psf') notices.push(...fadeLikePsf(workspace, scan, context.psf, extended));
  else extend(scan.data, scan.shape, taper === 'gaussian' ? gaussianTaper : cosineTaper, extended);

  const c = workspace.array(scan.data.length);
  if (start === 'wiener') {
    const first = wienerFilter(workspace, scan, context, { nsr: null, edges: 'fade', psfScale: 'sum' });
    c.set(first.data);
    notices.push(...first.notices);
  } else c.set(crop(extended, shape, scan.shape));

  const phase = keepPhase(workspace.transform(extended, shape));
  workspace.release(extended);
  return { c, phase, notices };
}
