import { memo, type ReactElement } from 'react';
import type { XY } from '../../../core/display/drawing.ts';
import { type LabelRequest, placeLabels } from '../../../core/display/labels.ts';
import { clamp } from '../../../core/numerics/statistics.ts';
import { type PlaneAnnotation, isRegion, outlinePoints } from '../../../core/study/annotations.ts';
import { LEGEND_HEIGHT, type Projection, type Spot, toSpot } from '../../state/view/projection.ts';
import type { Handle } from './annotation-drag.ts';

// Styles are attributes, so that a copy of the overlay looks the same in a saved picture.

export const MARK_COLOUR = '#5ee6d0';
export const ACTIVE_COLOUR = '#ffe14d';
/** A profile line runs through the very peaks that the user wants to see. */
const PROFILE_OPACITY = 0.55;
const ARROW_HEAD_PX = 9;
const TICK_PX = 4;
const CHARACTER_PX = 6.3;
/** A label's height, and how far its middle lies above its baseline. */
const LINE_PX = 13;
const RISE_PX = 4;
const LONGEST_LABEL = 60;

interface LabelProps {
  text: string;
  /** The middle of the text's baseline, or its start. */
  at: Spot;
  colour: string;
  projection: Projection;
  isCentred?: boolean;
}

function isInView([y, x]: Spot, { size }: Projection): boolean {
  return x > -8 && x < size.width + 8 && y > -20 && y < size.height + 20;
}

/** Text with a dark edge, kept inside the pane while its place is. */
export function Label({ text, at, colour, projection, isCentred }: LabelProps): ReactElement | null {
  const { size } = projection;
  const letters = [...text];
  const short = letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join('')}…` : text;
  const width = CHARACTER_PX * short.length;
  if (!isInView(at, projection)) return null;
  const [before, after] = isCentred ? [width / 2, width / 2] : [0, width];
  const x = clamp(at[1], before + 2, Math.max(before + 2, size.width - after - 2));
  const y = clamp(at[0], 11, size.height - LEGEND_HEIGHT - 3);
  return (
    <text
      x={x}
      y={y}
      textAnchor={isCentred ? 'middle' : 'start'}
      fill={colour}
      stroke="#000"
      strokeWidth={3}
      strokeLinejoin="round"
      paintOrder="stroke"
    >
      {short}
    </text>
  );
}

function pathOf(annotation: PlaneAnnotation, projection: Projection): string {
  if ('at' in annotation) {
    const [y, x] = toSpot(projection, annotation.at);
    return annotation.kind === 'text' ? '' : `M${x - TICK_PX} ${y}h${2 * TICK_PX}M${x} ${y - TICK_PX}v${2 * TICK_PX}`;
  }
  if (annotation.kind === 'outline')
    return `M${outlinePoints(annotation)
      .map((point) => toSpot(projection, point).toReversed())
      .join('L')}Z`;
  const [y0, x0] = toSpot(projection, annotation.from);
  const [y1, x1] = toSpot(projection, annotation.to);
  const angle = Math.atan2(y1 - y0, x1 - x0);
  const stroke = (turn: number, length: number): string =>
    `${length * Math.cos(angle + turn)} ${length * Math.sin(angle + turn)}`;
  const tick = (x: number, y: number): string =>
    `M${x} ${y}m${stroke(Math.PI / 2, TICK_PX)}l${stroke(Math.PI / 2, -2 * TICK_PX)}`;
  const line = `M${x0} ${y0}L${x1} ${y1}`;
  const arc = `A${Math.abs(x1 - x0) / 2} ${Math.abs(y1 - y0) / 2} 0 0 0`;
  const middle = (y0 + y1) / 2;
  return {
    profile: line + tick(x0, y0),
    ruler: line + tick(x0, y0) + tick(x1, y1),
    arrow: `${line}l${stroke(0.45, -ARROW_HEAD_PX)}M${x1} ${y1}l${stroke(-0.45, -ARROW_HEAD_PX)}`,
    rectangle: `M${x0} ${y0}H${x1}V${y1}H${x0}Z`,
    ellipse: `M${x0} ${middle}${arc} ${x1} ${middle}${arc} ${x0} ${middle}Z`,
  }[annotation.kind === 'sphere' ? 'ellipse' : annotation.kind];
}

/** The start of a label's baseline where it is best placed, or for a ruler its middle. */
function labelSpot(annotation: PlaneAnnotation, projection: Projection): Spot {
  if ('at' in annotation) {
    const [y, x] = toSpot(projection, annotation.at);
    return annotation.kind === 'text' ? [y + 4, x] : [y - 7, x + 6];
  }
  const [y0, x0] = toSpot(projection, annotation.from);
  const [y1, x1] = toSpot(projection, annotation.to);
  if (isRegion(annotation)) return [Math.min(y0, y1) - 4, Math.min(x0, x1)];
  if (annotation.kind === 'ruler') return [(y0 + y1) / 2 - 7, (x0 + x1) / 2];
  // Before its start where there is room, so that it covers nothing of what the line measures or the arrow points at.
  const before = x0 - 8 - CHARACTER_PX * annotation.name.length;
  return before > 0 && x1 - x0 > Math.abs(y1 - y0) ? [y0 + 4, before] : [y0 + (y1 > y0 + 10 ? -6 : 15), x0];
}

/** Where each label goes so that it covers no other, as the middle of its baseline. Null where there is no room. */
export function labelSpots(
  labelled: readonly { annotation: PlaneAnnotation; label: string }[],
  /** Short labels that have their places already. */
  fixed: readonly Spot[],
  projection: Projection,
): (Spot | null)[] {
  const { width, height } = projection.size;
  const requests = labelled.map(({ annotation, label }): LabelRequest => {
    const halfWidth = (CHARACTER_PX * Math.min(label.length, LONGEST_LABEL)) / 2 + 2;
    const [y, x] = labelSpot(annotation, projection);
    const middle = annotation.kind === 'ruler' ? x : x + halfWidth;
    const places =
      label && isInView([y, x], projection)
        ? [0, -1, 1, -2, 2, 3].map((lines): XY => [middle, y - RISE_PX + lines * LINE_PX])
        : [];
    return { halfWidth, places };
  });
  const first = fixed.map(([y, x]): LabelRequest => ({ halfWidth: CHARACTER_PX, places: [[x, y - RISE_PX]] }));
  return placeLabels([...first, ...requests], LINE_PX, { x: 0, y: 0, width, height: height - LEGEND_HEIGHT })
    .slice(first.length)
    .map((at) => at && [at[1] + RISE_PX, at[0]]);
}

/** A point of an annotation that can be dragged. */
export function HandleDot({ id, handle, spot: [y, x] }: { id: string; handle: string; spot: Spot }): ReactElement {
  return (
    <g data-annotation={id} data-handle={handle} cursor="pointer">
      <circle cx={x} cy={y} r={8} fill="transparent" />
      <circle cx={x} cy={y} r={3.5} fill={ACTIVE_COLOUR} stroke="#000" />
    </g>
  );
}

function Handles({ annotation, projection }: Pick<ShapeProps, 'annotation' | 'projection'>): ReactElement | null {
  if ('at' in annotation) return null;
  const from = toSpot(projection, annotation.from);
  const to = toSpot(projection, annotation.to);
  const corners: [Handle, Spot][] = [
    ['from-to', [from[0], to[1]]],
    ['to-from', [to[0], from[1]]],
  ];
  const handles: [Handle, Spot][] = [['from', from], ['to', to], ...(isRegion(annotation) ? corners : [])];
  return (
    <>
      {handles.map(([handle, spot]) => (
        <HandleDot key={handle} id={annotation.id} handle={handle} spot={spot} />
      ))}
    </>
  );
}

interface ShapeProps {
  annotation: PlaneAnnotation;
  projection: Projection;
  label: string;
  /** Of the label's middle. They are two numbers, so that a shape whose label stays is not drawn again. */
  labelX?: number;
  labelY?: number;
  /** A threshold region's edge, as a path. */
  outline?: string;
  isSelected: boolean;
  /** It can be picked up by its inside, and not only by its edge. */
  isSolid: boolean;
}

export const AnnotationShape = memo(function AnnotationShape(props: ShapeProps): ReactElement {
  const { annotation, projection, label, labelX, labelY, outline = '', isSelected, isSolid } = props;
  const colour = isSelected ? ACTIVE_COLOUR : MARK_COLOUR;
  const d = pathOf(annotation, projection) + outline;
  const isMeasured = !isRegion(annotation) || annotation.role === 'sample' || annotation.role === 'standard';
  return (
    <g data-kind={annotation.kind}>
      <g data-annotation={annotation.id} cursor="move">
        <path
          d={d}
          fill={isSolid && isRegion(annotation) ? 'transparent' : 'none'}
          stroke="transparent"
          strokeWidth={10}
        />
        <g fill="none" opacity={annotation.kind === 'profile' ? PROFILE_OPACITY : 1}>
          <path d={d} stroke="#000" strokeOpacity={0.45} strokeWidth={2.5} />
          <path d={d} stroke={colour} strokeWidth={1.1} strokeDasharray={isMeasured ? undefined : '4 3'} />
        </g>
        {labelX !== undefined && labelY !== undefined && (
          <Label text={label} at={[labelY, labelX]} colour={colour} projection={projection} isCentred />
        )}
      </g>
      {isSelected && <Handles annotation={annotation} projection={projection} />}
    </g>
  );
});
