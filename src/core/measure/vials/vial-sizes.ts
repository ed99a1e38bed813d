import { least } from 'd3-array';
import type { Grid } from '../../image/image.ts';
import { placeInImage, planeAxes } from '../../image/planes.ts';
import { type SizedSource, type SourceSizes, withoutSize } from './size.ts';
import type { Vial, VialTable } from './vial-table.ts';

function sourceUnder(
  { line }: VialTable,
  { at }: Vial,
  sources: readonly SizedSource[],
  grid: Grid,
): SizedSource | null {
  const place = placeInImage(grid, line.plane, at);
  const axes = place ? [...place.keys()] : planeAxes(grid, line.plane.axis);
  const distanceOf = (source: SizedSource): number => {
    const reachOf = (axis: number): number =>
      source.reachPx[axis] + (source.rodLength ?? 0) / 2 / (grid.spacingMm?.[axis] ?? 1);
    return Math.hypot(...axes.map((axis, nth) => ((place ?? at)[nth] - source.at[axis]) / reachOf(axis)));
  };
  const nearest = least(sources, distanceOf);
  return nearest && distanceOf(nearest) <= 1 ? nearest : null;
}

/** Gives each vial of a scan's lines the size of the source that it lies on. */
export function withSizes(tables: readonly VialTable[], { sources, ...basis }: SourceSizes, grid: Grid): VialTable[] {
  const tracers = new Set(
    tables.flatMap(({ vials }) => vials.map(({ edit }) => edit?.tracer.trim().toLowerCase() ?? '')),
  );
  tracers.delete('');
  return tables.map((table) => {
    const matches = table.vials.map((vial) => sourceUnder(table, vial, sources, grid));
    const vials = matches.map((source, nth) => {
      const { at } = table.vials[nth];
      if (tracers.size > 1) return withoutSize(at, 'tracers');
      if (!source) return withoutSize(at, 'noTracer');
      const isShared = matches.some((other, index) => other === source && index !== nth);
      return isShared && !source.problem ? withoutSize(at, 'shared') : source;
    });
    return { ...table, sizes: { ...basis, vials } };
  });
}
