import type { ReactElement } from 'react';
import type { GradedVessel } from '../../../core/measure/vessel/vessel-text.ts';
import { seenAlong, type Vessel } from '../../../core/study/annotations.ts';
import { type Projection, type Spot, toSpot } from '../../state/view/projection.ts';
import { ACTIVE_COLOUR, HandleDot, MARK_COLOUR } from './annotation-shape.tsx';

const LESION_RADIUS_PX = 9;

interface VesselShapeProps {
  vessel: Vessel;
  /** It is absent until the vessel has been fitted. */
  graded: GradedVessel | undefined;
  /** The axis along which a volume is seen. */
  axis: number;
  projection: Projection;
  isSelected: boolean;
}

/** A vessel's fitted centreline with a ring around its stenosis, or until then a dashed line through the user's points. */
export function VesselShape({ vessel, graded, axis, projection, isSelected }: VesselShapeProps): ReactElement {
  const spotOf = (place: readonly number[]): Spot => toSpot(projection, seenAlong(axis, place));
  const isFitted = Boolean(graded?.centreline.length);
  const d = `M${(graded && isFitted ? graded.centreline : vessel.points).map((place) => spotOf(place).toReversed()).join('L')}`;
  const colour = isSelected ? ACTIVE_COLOUR : MARK_COLOUR;
  const [lesionY, lesionX] = graded?.lesion && !graded.problem ? spotOf(graded.lesion.at) : [];
  return (
    <g data-kind="vessel" data-fitted={isFitted}>
      <g data-annotation={vessel.id} cursor="move" fill="none">
        <path d={d} stroke="transparent" strokeWidth={10} />
        <path d={d} stroke="#000" strokeOpacity={0.45} strokeWidth={2.5} />
        <path d={d} stroke={colour} strokeWidth={1.1} strokeDasharray={isFitted ? undefined : '4 3'} />
        {lesionX !== undefined && (
          <circle cx={lesionX} cy={lesionY} r={LESION_RADIUS_PX} stroke={colour} strokeWidth={1.5} />
        )}
      </g>
      {(isSelected || vessel.points.length === 1) &&
        vessel.points.map((place, nth) => (
          <HandleDot key={nth} id={vessel.id} handle={String(nth)} spot={spotOf(place)} />
        ))}
    </g>
  );
}
