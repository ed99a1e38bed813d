import { binningOf } from '../band/grids.ts';
import { reduceScan } from '../band/reduce.ts';
import { type Image, withData } from '../image/image.ts';
import { hasShapeOf, onScanGrid, sumOnScanGrid } from '../image/interpolate.ts';
import { withMaskOf } from '../image/left-out.ts';
import { resample } from '../image/resample.ts';
import { scaleBy, sumOfPositive } from '../image/scale.ts';
import type { Parameters } from '../parameters.ts';
import { describePsf } from '../psf/describe.ts';
import { scaled } from '../psf/fit/parameters.ts';
import type { PsfSource } from '../psf/source.ts';
import type { Method, MethodOutput, RunContext } from './method.ts';

/** A scan on a working grid, with all that a method needs to run on it. */
export interface Reduced extends Pick<RunContext, 'psf' | 'support' | 'binning'> {
  readonly image: Image;
}

/** The scanner's PSF is in millimetres, so it holds on any grid. */
function psfOnBinned(psf: PsfSource, binning: readonly number[]): PsfSource {
  if (psf.kind === 'scanner') return psf;
  if (psf.kind === 'measured') return { ...psf, binning };
  return { kind: 'fitted', model: scaled(psf.model, (axis) => 1 / binning[axis]) };
}

/** A working pixel is in the support if any of the scan's pixels within it is. */
function supportOn(shape: readonly number[], support: Uint8Array, scan: Image): Uint8Array {
  const shares = resample({ data: Float32Array.from(support), shape: scan.shape }, shape);
  return Uint8Array.from(shares, (share) => Number(share > 0));
}

export function reduceRun(
  scan: Image,
  shape: readonly number[],
  { psf, support }: Pick<RunContext, 'psf' | 'support'>,
): Reduced {
  if (hasShapeOf(scan, { shape })) return { image: scan, psf, support };
  const binning = binningOf(scan, shape);
  return {
    image: reduceScan(scan, shape),
    psf: psfOnBinned(psf, binning),
    support: support && supportOn(shape, support, scan),
    binning,
  };
}

/** Only the scan's own pixels can follow a support's outline, so such a result does not stay on its working grid. */
function withinSupport(result: Image, scan: Image, support: Uint8Array): Image {
  const { data } = onScanGrid(result, scan);
  for (let i = 0; i < data.length; i++) data[i] *= support[i] ? 1 : 0;
  return withData(scan, data);
}

/** Runs a method on a working grid of this shape. Its values and its words are those of a run on the scan. */
export function runReduced(
  scan: Image,
  shape: readonly number[],
  run: { method: Method; parameters: Parameters },
  context: RunContext,
): MethodOutput {
  const { image, ...given } = reduceRun(scan, shape, context);
  const onProgress: RunContext['onProgress'] = ({ current, ...count }) =>
    context.onProgress?.({ ...count, current: current && (() => onScanGrid(current(), scan)) });
  const output = run.method.run(image, run.parameters, { ...context, ...given, onProgress });
  if (image === scan) return output;
  withMaskOf(image.data, output.image.data);
  return { ...output, psf: output.psf && describePsf(context.psf, scan) };
}

/** A result from a working grid, confined to the support, and with the scan's sum if its method keeps that. */
export function withSupportAndSum(result: Image, scan: Image, method: Method, support?: Uint8Array): Image {
  if (hasShapeOf(result, scan)) return result;
  const confined = support ? withinSupport(result, scan, support) : result;
  if (!method.keepsPositiveSum) return confined;
  const total = sumOnScanGrid(confined, scan);
  return withData(confined, scaleBy(confined.data, sumOfPositive(scan.data) / total));
}
