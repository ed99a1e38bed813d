import { least } from 'd3-array';
import type { Grid } from '../../image/image.ts';
import { placeInImage, planeAxes } from '../../image/planes.ts';
import type { ObjectPsf } from '../objects/object-psf.ts';
import type { SizeProblem } from './no-size.ts';
import type { Vial, VialTable } from './vial-table.ts';

/** One source's own size, in the scan's unit of length. */
export interface Size {
  /** Its centre in the scan's pixels, or the point that was given where no shape was fitted. */
  readonly at: readonly number[];
  readonly shape: 'disc' | 'ball' | 'rod' | null;
  /** It is null where the scan only bounds it from above, or where there is a problem. */
  readonly diameter: number | null;
  /** A 95 % interval. It starts at zero where the size is only bounded. */
  readonly interval: readonly [number, number] | null;
  readonly rodLength: number | null;
  /** Why it has no size at all. */
  readonly problem: SizeProblem | null;
}

export interface SizedSource extends Size {
  /** How far its peak reaches from its centre along each axis. */
  readonly reachPx: readonly number[];
}

/** The sizes of a scan's sources, and what they rest on. */
export interface SourceSizes {
  readonly sources: readonly SizedSource[];
  readonly psfOrigin: ObjectPsf['origin'];
  /** The diameter of the point source or the standards, if the user has given it. */
  readonly sourceDiameterMm: number | null;
}

/** The sizes of one line's vials, in their order. */
export interface VialSizes extends Omit<SourceSizes, 'sources'> {
  readonly vials: readonly Size[];
}

export function withoutSize(at: readonly number[], problem: SizeProblem): Size {
  return { at, shape: null, diameter: null, interval: null, rodLength: null, problem };
}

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
