import type { ReactElement } from 'react';
import { invert, transformPoint } from '../../../core/image/affine.ts';
import type { Plane } from '../../../core/image/planes.ts';
import type { Vector } from '../../../core/image/vector.ts';
import type { Anatomy } from '../../state/layers/use-anatomy.ts';
import { perAxis, type Projection, toSpot } from '../../state/view/projection.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { ACTIVE_COLOUR, Label } from '../annotations/annotation-shape.tsx';

interface MarkerProps {
  anatomy: Anatomy;
  plane: Plane;
  projection: Projection;
}

/** While markers are placed: a cross where each lies in the tracer, and a ring where it lies in the anatomy. */
export function MarkerMarks({ anatomy: { overlay, placement }, plane, projection }: MarkerProps): ReactElement {
  const pending = useViewer((viewer) => viewer.pendingMarker);
  const toIndex = invert(placement.tracer);
  const mark = (place: Vector, nth: number, isRing: boolean): ReactElement | null => {
    const index = transformPoint(toIndex, place);
    if (!placement.normal && plane.index !== 'mip' && Math.abs(index[plane.axis] - plane.index) > 1.5) return null;
    const [y, x] = toSpot(
      projection,
      perAxis((axis) => index.toSpliced(plane.axis, 1)[axis]),
    );
    return (
      <g key={`${nth} ${isRing}`}>
        {isRing ? <circle cx={x} cy={y} r={6} /> : <path d={`M${x - 4} ${y}h8M${x} ${y - 4}v8`} />}
        {!isRing && <Label text={String(nth + 1)} at={[y - 7, x + 7]} colour={ACTIVE_COLOUR} projection={projection} />}
      </g>
    );
  };
  return (
    <g pointerEvents="none" fill="none" stroke={ACTIVE_COLOUR} strokeWidth={1.5}>
      {overlay.markers.flatMap(({ tracer, anatomy }, nth) => [
        mark(tracer, nth, false),
        mark(transformPoint(overlay.correction, anatomy), nth, true),
      ])}
      {pending && mark(pending, overlay.markers.length, false)}
    </g>
  );
}
