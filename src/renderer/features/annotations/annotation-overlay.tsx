import { useMemo, type ReactElement } from 'react';
import type { Grid } from '../../../core/image/image.ts';
import { type Plane, planeGrid } from '../../../core/image/planes.ts';
import { pointAlong, rulerText } from '../../../core/measure/profile/line.ts';
import { regionOutline } from '../../../core/measure/regions/region-outline.ts';
import type { VialRow, VialTable } from '../../../core/measure/vials/vial-table.ts';
import { isVessel, liesOn, type Annotation } from '../../../core/study/annotations.ts';
import { screenColour } from '../../charts/screen-colour.ts';
import { useMeasured, useQuantification, useVialTable } from '../../state/layers/measurement-context.tsx';
import type { Layer } from '../../state/layers/use-layers.ts';
import { useGrid, useShown } from '../../state/study/study-store.ts';
import { useAnnotations } from '../../state/view/annotation-edits.ts';
import { toSpot, type Projection, type Spot } from '../../state/view/projection.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { ACTIVE_COLOUR, AnnotationShape, Label, labelSpots } from './annotation-shape.tsx';
import { VesselShape } from './vessel-shape.tsx';

interface OverlayProps {
  projection: Projection;
  /** The layer on show at a distance across the pane. A wipe has two. */
  layerAt: (across: number) => Layer;
}

/** A step of 5 pixels at right angles to a line, towards the top of the pane. */
function aside({ from, to }: VialTable['line'], projection: Projection): Spot {
  const start = toSpot(projection, from);
  const end = toSpot(projection, to);
  const angle = Math.atan2(end[0] - start[0], end[1] - start[1]);
  const side = Math.cos(angle) > 0 ? -5 : 5;
  return [side * Math.cos(angle), -side * Math.sin(angle)];
}

function numberSpots({ line, vials }: VialTable, projection: Projection): Spot[] {
  const [down, across] = aside(line, projection);
  return vials.map(({ at }) => toSpot(projection, at)).map(([y, x]) => [y + 4 + 2.8 * down, x + 2.8 * across]);
}

/** Each vial's number, and the two places where this pane's own profile falls to half. */
function VialMarks({
  table,
  grid,
  projection,
  layerAt,
}: OverlayProps & { table: VialTable; grid: Grid }): ReactElement {
  const { line } = table;
  const [down, across] = aside(line, projection);
  const marksOf = ({ key, cells }: VialRow): string =>
    cells
      .flatMap(({ along }) => (along?.halfMaximum ? [along.halfMaximum.left, along.halfMaximum.right] : []))
      .map((position) => toSpot(projection, pointAlong(planeGrid(grid, line.plane.axis), line, position)))
      .filter(([, x]) => layerAt(x).content.key === key)
      .map(([y, x]) => `M${x - 0.8 * across} ${y - 0.8 * down}l${-1.4 * across} ${-1.4 * down}`)
      .join('');
  const keys = [0, projection.size.width].map((x) => layerAt(x).content.key);
  return (
    <g pointerEvents="none">
      {table.rows
        .filter(({ key }) => keys.includes(key))
        .map((row) => (
          <g key={row.key}>
            <path d={marksOf(row)} stroke="#000" strokeOpacity={0.6} strokeWidth={3} />
            <path d={marksOf(row)} stroke={screenColour(row.colour)} strokeWidth={1.5} />
          </g>
        ))}
      {numberSpots(table, projection).map((spot, index) => (
        <Label
          key={index}
          text={String(table.vials[index].number)}
          at={spot}
          colour={ACTIVE_COLOUR}
          projection={projection}
          isCentred
        />
      ))}
    </g>
  );
}

/** The annotations that lie on the plane on show. */
export function AnnotationOverlay({ plane, projection, layerAt }: OverlayProps & { plane: Plane }): ReactElement {
  const all = useAnnotations();
  const annotations = all.filter((annotation) => annotation.kind !== 'vessel');
  const { vessels } = useMeasured();
  const grid = useGrid();
  const measured = useVialTable();
  // The places of the half maxima hold only on the frame that was measured.
  const table = useShown(({ analysis }, _, { frame }) => frame === analysis.frame) ? measured : null;
  const quantification = useQuantification();
  const selectedId = useViewer((viewer) => viewer.selectedId);
  const isSolid = useViewer((viewer) => viewer.tool === 'select');
  const outlines = useMemo(() => {
    const grown =
      quantification?.regions.filter(
        ({ region }) => 'at' in region || (region.kind === 'sphere' && !liesOn(region, plane)),
      ) ?? [];
    const pathOf = ([row0, column0, row1, column1]: readonly number[]): string => {
      const [y0, x0] = toSpot(projection, [row0, column0]);
      const [y1, x1] = toSpot(projection, [row1, column1]);
      return `M${x0.toFixed(1)} ${y0.toFixed(1)}L${x1.toFixed(1)} ${y1.toFixed(1)}`;
    };
    return new Map(
      grown.map(({ region, pixels }) => [region.id, regionOutline(grid, pixels, plane).map(pathOf).join('')]),
    );
  }, [quantification, grid, plane, projection]);

  const labelOf = (annotation: Annotation): string =>
    annotation.kind === 'ruler'
      ? `${annotation.name}: ${rulerText(grid, annotation)}`.replace(/^: /, '')
      : annotation.name;
  const labelled = annotations
    .filter((annotation) => liesOn(annotation, plane))
    .sort((a, b) => Number(b.id === selectedId) - Number(a.id === selectedId))
    .map((annotation) => ({ annotation, label: labelOf(annotation) }));
  const spots = labelSpots(
    labelled,
    table && liesOn(table.line, plane) ? numberSpots(table, projection) : [],
    projection,
  );
  const spotOf = new Map(labelled.map(({ annotation }, nth) => [annotation, spots[nth]]));
  return (
    <>
      {annotations.map((annotation) => {
        const outline = outlines.get(annotation.id);
        if (!liesOn(annotation, plane)) {
          return (
            outline && <path key={annotation.id} d={outline} fill="none" stroke={ACTIVE_COLOUR} strokeOpacity={0.7} />
          );
        }
        const [labelY, labelX] = spotOf.get(annotation) ?? [];
        const shape = { annotation, projection, outline, isSolid, labelX, labelY, label: labelOf(annotation) };
        return <AnnotationShape key={annotation.id} {...shape} isSelected={annotation.id === selectedId} />;
      })}
      {all.filter(isVessel).map((vessel) => (
        <VesselShape
          key={vessel.id}
          vessel={vessel}
          graded={vessels.find(({ mark }) => mark.id === vessel.id && String(mark.points) === String(vessel.points))}
          axis={plane.axis}
          projection={projection}
          isSelected={vessel.id === selectedId}
        />
      ))}
      {table && liesOn(table.line, plane) && (
        <VialMarks table={table} grid={grid} projection={projection} layerAt={layerAt} />
      )}
    </>
  );
}
