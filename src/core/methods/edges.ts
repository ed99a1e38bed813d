import type { Workspace } from '../engine/engine.ts';
import { pixelCount } from '../image/image.ts';
import type { ChoiceField } from '../parameters.ts';
import { cosineTaper, extend, extendedShape } from './extend.ts';
import type { Method } from './method.ts';

export type Edges = 'fade' | 'periodic';

export const EDGES_FIELD = {
  kind: 'choice',
  label: 'Edges',
  help: 'Fade continues the image past its border; periodic, the textbook form, wraps it round.',
  default: 'fade',
  choices: { fade: 'Fade', periodic: 'Periodic' },
} as const satisfies ChoiceField;

/** The periodic grid on which Wiener and Lucy-Richardson work. The scan lies at its origin. */
export function workingShape(shape: readonly number[], edges: Edges): readonly number[] {
  return edges === 'fade' ? extendedShape(shape) : shape;
}

export function onWorkingGrid(
  workspace: Workspace,
  values: Float32Array,
  shape: readonly number[],
  edges: Edges,
): Float32Array {
  const target = workspace.array(pixelCount(workingShape(shape, edges)));
  if (edges === 'fade') extend(values, shape, cosineTaper, target);
  else target.set(values);
  return target;
}

/** The memory of a method that holds this many arrays of its working grid, and a PSF. */
export function arraysOfGrid(count: number): Method['workingValues'] {
  return (shape, { edges }) => {
    const grid = pixelCount(workingShape(shape, edges === 'periodic' ? edges : 'fade'));
    return { engine: count * grid, psf: grid };
  };
}
