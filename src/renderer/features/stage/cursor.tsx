import type { ReactElement } from 'react';
import { formatValue } from '../../../core/display/numbers.ts';
import type { Grid } from '../../../core/image/image.ts';
import { planeOf } from '../../../core/measure/measured-image.ts';
import { sameLattice } from '../../../core/study/geometry.ts';
import type { Point } from '../../../core/study/review.ts';
import type { Layer } from '../../state/layers/use-layers.ts';
import { useView } from '../../state/study/study-store.ts';
import { perAxis, type Projection, toSpot } from '../../state/view/projection.ts';
import { useViewer } from '../../state/viewer-store.ts';
import styles from './viewer.module.css';

/** The pixel that a point lies in, or null outside the plane. */
export function pixelAt(point: Point, { shape }: Grid): Point | null {
  const pixel = perAxis((axis) => Math.round(point[axis]) + 0);
  return pixel.every((index, axis) => index >= 0 && index < shape[axis]) ? pixel : null;
}

/** Marks in every pane where the mouse is in any. */
export function CursorMark({ projection, grid }: { projection: Projection; grid: Grid }): ReactElement | null {
  const cursor = useViewer((viewer) => viewer.cursor);
  if (!cursor || !sameLattice(cursor.grid, grid) || !pixelAt(cursor.point, grid)) return null;
  const [y, x] = toSpot(projection, cursor.point);
  return <div className={styles.cursor} style={{ transform: `translate(${x}px, ${y}px)` }} />;
}

export function CursorValue({ layer: { image } }: { layer: Layer }): ReactElement | null {
  const cursor = useViewer((viewer) => viewer.cursor);
  const at = useView('plane');
  const hasPlane = image && (image.shape.length === 2 || at.index === 'mip' || at.index < image.shape[at.axis]);
  const plane = cursor && hasPlane && planeOf(image, at);
  const pixel = plane && sameLattice(cursor.grid, plane) && pixelAt(cursor.point, plane);
  if (!pixel) return null;
  return (
    <span className={styles.value} title="The value under the cursor">
      {formatValue(plane.data[pixel[0] * plane.shape[1] + pixel[1]])}
    </span>
  );
}
