import { InputError } from '../../core/errors.ts';
import { type FigurePanel, figureSizeProblem } from '../../core/figure/grid.ts';
import type { FigureOptions } from '../../core/study/figure-options.ts';

/** Refuses a figure of too many panels or pixels. It needs no image, so call it before any work. */
export function checkFigureSize(options: FigureOptions, panels: readonly FigurePanel[]): void {
  const problem = figureSizeProblem(options, panels);
  if (problem) throw new InputError(problem);
}
