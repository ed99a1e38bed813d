import type { ReactElement } from 'react';
import { formatValue } from '../../../core/display/numbers.ts';
import type { Grid } from '../../../core/image/image.ts';
import { planeGrid } from '../../../core/image/planes.ts';
import { followsScan } from '../../../core/overlay/beside.ts';
import { sameLattice } from '../../../core/study/geometry.ts';
import type { Point } from '../../../core/study/annotations.ts';
import type { Layer } from '../../state/layers/use-layers.ts';
import { useGrid, useView } from '../../state/study/study-store.ts';
import { perAxis, type Projection, toSpot } from '../../state/view/projection.ts';
import { planeAlong } from '../../state/view/three-planes.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { planeOfLayer } from './shots.ts';
import styles from './viewer.module.css';

/** The pixel that a point lies in, or null outside the plane. */
export function pixelAt(point: Point, { shape }: Pick<Grid, 'shape'>): Point | null {
  const pixel = perAxis((axis) => Math.round(point[axis]) + 0);
  return pixel.every((index, axis) => index >= 0 && index < shape[axis]) ? pixel : null;
}

/** Marks in every pane where the mouse is in any. */
export function CursorMark({
  projection,
  grid,
  axis,
}: {
  projection: Projection;
  grid: Grid;
  axis: number;
}): ReactElement | null {
  const cursor = useViewer((viewer) => viewer.cursor);
  if (cursor?.plane.axis !== axis || !sameLattice(cursor.grid, grid) || !pixelAt(cursor.point, grid)) return null;
  const [y, x] = toSpot(projection, cursor.point);
  return <div className={styles.cursor} style={{ transform: `translate(${x}px, ${y}px)` }} />;
}

/** The value under the mouse. `axis` names one of a volume's three planes. */
export function CursorValue({ layer, axis }: { layer: Layer; axis?: number }): ReactElement | null {
  const cursor = useViewer((viewer) => viewer.cursor);
  const own = useView('plane');
  const crosshair = useView('crosshair');
  const scanGrid = useGrid();
  const at = axis === undefined ? own : planeAlong({ plane: own, crosshair }, scanGrid.shape, axis);
  const { image } = layer;
  if (!image || cursor?.plane.axis !== at.axis) return null;
  const grid = planeGrid(followsScan(image, scanGrid) ? scanGrid : image, at.axis);
  const plane = sameLattice(cursor.grid, grid) && planeOfLayer(layer, at);
  const pixel =
    plane &&
    pixelAt(
      perAxis((i) => ((cursor.point[i] + 0.5) * plane.shape[i]) / grid.shape[i] - 0.5),
      plane,
    );
  if (!pixel) return null;
  return (
    <span className={styles.value} title="The value under the cursor">
      {formatValue(plane.data[pixel[0] * plane.shape[1] + pixel[1]])}
    </span>
  );
}
