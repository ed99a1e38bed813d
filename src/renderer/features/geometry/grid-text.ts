import { formatValue } from '../../../core/display/numbers.ts';
import { formatShape, type Grid } from '../../../core/image/image.ts';

export function describeGrid({ shape, spacingMm }: Pick<Grid, 'shape' | 'spacingMm'>): string {
  const spacing = spacingMm ? `of ${spacingMm.map((step) => formatValue(step)).join(' × ')} mm` : 'with no spacing';
  return `${formatShape(shape)} pixels ${spacing}`;
}

/** What each axis is on the screen, whatever its file calls it. */
export function axisRoles({ shape }: Grid): string[] {
  return ['Slice', 'Row', 'Column'].slice(-shape.length);
}
