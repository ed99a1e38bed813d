import { planeGrid, type Plane } from '../../../core/image/planes.ts';
import { pointAlong, type Line } from '../../../core/measure/profile/line.ts';
import { findVials, findVialsInPlane, whyNoVials } from '../../../core/measure/vials/find-vials.ts';
import { addVial } from '../../../core/measure/vials/vial-edits.ts';
import type { VialTable } from '../../../core/measure/vials/vial-table.ts';
import {
  isProfileLine,
  MAX_VIAL_EDITS,
  type PlaneAnnotation,
  type ProfileLine,
  type VialEdit,
} from '../../../core/study/annotations.ts';
import { gridOfScan } from '../../../core/study/scans.ts';
import { tell } from '../../controls/messages.ts';
import { endGesture } from '../../state/study/editing.ts';
import { loadImage } from '../../state/study/pixels.ts';
import { shown } from '../../state/study/study-store.ts';
import { jumpTo, newAnnotation, putAnnotation } from '../../state/view/annotation-edits.ts';

/** Adds profile lines as one step of the history. One that is there already is not added again. */
function addLines(plane: Plane, lines: readonly (Line & { name?: string; plane?: Plane })[]): PlaneAnnotation[] {
  const placeOf = (line: Line, on: Plane): string => String([line.from, line.to, on.axis, on.index]);
  const placed = lines.map((line) => {
    const same = shown()
      .scan.marks.filter(isProfileLine)
      .find((old) => placeOf(old, old.plane) === placeOf(line, line.plane ?? plane));
    if (same) return same;
    const added = newAnnotation('profile', line.plane ?? plane, line.from, line.to);
    const named = { ...added, name: line.name ?? added.name };
    putAnnotation(named, 'add lines');
    return named;
  });
  endGesture();
  return placed;
}

/** Draws lines through the vials of the frame that is measured. In a volume each lies in its own slice. */
export async function placeVialLines(): Promise<void> {
  const { study, scan, view } = shown();
  const { plane } = view;
  const image = await loadImage(study, { kind: 'frame', scan: scan.id, frame: scan.analysis.frame });
  if (shown().scan.id !== scan.id || shown().scan.geometry !== scan.geometry) return;
  const found = plane.index === 'mip' ? findVialsInPlane(image, plane) : findVials(image, plane.axis);
  if (!found) return tell('warning', `${whyNoVials(image)} Drag a line across what you want to measure.`);
  jumpTo(addLines(plane, found.lines)[0]);
  if (found.missed > 0)
    tell('warning', `Found ${found.vials} vials. ${found.missed} more lie off these lines: draw lines through them.`);
  else if (found.lines.length > 1)
    tell(
      'note',
      `Found ${found.vials} vials on ${found.lines.length} lines. Choose a line above the plot to see its widths.`,
    );
}

export function setVials(line: ProfileLine, vials: VialEdit[], gesture?: string): void {
  if (vials.length > MAX_VIAL_EDITS)
    throw new Error(`A line takes up to ${MAX_VIAL_EDITS} named or added vials. Use a second line.`);
  putAnnotation({ ...line, vials }, gesture);
}

export function addVialAt({ line, origin }: VialTable, position: number): void {
  setVials(
    line,
    addVial(line, pointAlong(planeGrid(gridOfScan(shown().scan), line.plane.axis), line, position - origin)),
  );
}
