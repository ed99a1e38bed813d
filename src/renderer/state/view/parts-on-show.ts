import type { Crop } from '../../../core/display/crop.ts';
import { clamp } from '../../../core/numerics/statistics.ts';
import { LEGEND_HEIGHT, perAxis, type Projection, type Spot, toPoint } from './projection.ts';

/** The projection of each pane, with the axis that its plane cuts. */
const panes = new Set<{ axis: number; projection: Projection }>();

/** Gives the function that forgets the pane again. */
export function notePartOnShow(axis: number, projection: Projection): () => void {
  const pane = { axis, projection };
  panes.add(pane);
  return () => panes.delete(pane);
}

/** The part of a plane that the panes show. It is null if they show all of it. */
export function partOnShow(axis: number): Crop | null {
  const projection = [...panes].find((pane) => pane.axis === axis)?.projection;
  if (!projection || projection.size.width === 0) return null;
  const { size, shape } = projection;
  const shareAt = (spot: Spot): [number, number] =>
    perAxis((side) => clamp((toPoint(projection, spot)[side] + 0.5) / shape[side], 0, 1));
  const from = shareAt([0, 0]);
  const to = shareAt([size.height - LEGEND_HEIGHT, size.width]);
  return from.every((share) => share === 0) && to.every((share) => share === 1) ? null : { from, to };
}
