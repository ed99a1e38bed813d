import type { FigureOptions } from '../../core/study/figure-options.ts';
import { buildFigure, type Figure } from '../../report/figure/figure.ts';
import type { ReportInput } from '../../report/input.ts';
import type { JobControl } from '../protocol.ts';

export function run(
  { input, options }: { input: ReportInput; options: FigureOptions },
  control: JobControl,
): Promise<Figure> {
  return buildFigure(input, options, ({ done, total }) => control.progress(done, total));
}
