import type { Workspace } from '../engine/engine.ts';
import { withMaskFilled } from '../image/fill.ts';
import { type Image, pixelCount } from '../image/image.ts';
import type { ChoiceField } from '../parameters.ts';
import { psfOnGrid } from '../psf/given/prepare.ts';
import { extendByModel, type ExtendedModel } from './extend-by-model.ts';
import { cosineTaper, extend, extendedShape } from './extend.ts';
import type { Method, RunContext } from './method.ts';

export type Edges = 'fade' | 'periodic';

export const EDGES_FIELD = {
  kind: 'choice',
  label: 'Edges',
  help: 'Fade continues the image past its border; periodic, the textbook form, wraps it round.',
  default: 'fade',
  choices: { fade: 'Fade', periodic: 'Periodic' },
} as const satisfies ChoiceField;

/** The periodic grid on which Wiener and Lucy-Richardson work. The scan lies at its origin. */
export function periodicShape(shape: readonly number[], edges: Edges): readonly number[] {
  return edges === 'fade' ? extendedShape(shape) : shape;
}

/**
 * A scan and its PSF on that grid. A PSF that was measured or fitted is the scanner's own, so it also says how the scan goes
 * on past its border.
 */
export function onPeriodicGrid(
  workspace: Workspace,
  image: Image,
  edges: Edges,
  { engine, psf: source }: Pick<RunContext, 'engine' | 'psf'>,
): ExtendedModel & { scan: Float32Array } {
  const shape = periodicShape(image.shape, edges);
  const scan = workspace.array(pixelCount(shape));
  const model = edges === 'fade' && source.kind !== 'scanner' && extendByModel(engine, workspace, image, source, scan);
  if (model) return { ...model, scan };
  if (edges === 'fade') extend(image.data, image.shape, cosineTaper, scan);
  else scan.set(withMaskFilled(image));
  return { scan, psf: psfOnGrid(source, image, shape), tracer: null };
}

/** The memory of a method that holds this many arrays of its working grid, and a PSF. */
export function arraysOfGrid(count: number): Method['workingValues'] {
  return (shape, { edges }) => {
    const grid = pixelCount(periodicShape(shape, edges === 'periodic' ? edges : 'fade'));
    return { engine: count * grid, psf: grid };
  };
}
