import { leastIndex } from 'd3-array';
import { type Plane, planeAxes, planeGrid } from '../../core/image/planes.ts';
import { norm, subtract } from '../../core/image/vector.ts';
import { trustOf } from '../../core/measure/measured-image.ts';
import { pointAlong, rulerText } from '../../core/measure/profile/line.ts';
import { regionOutline } from '../../core/measure/regions/region-outline.ts';
import { isRegion, liesOn, type Point, seenAlong, type Vessel } from '../../core/study/annotations.ts';
import type { DrawnMark, Pane } from '../blocks.ts';
import type { ReportImage } from '../input.ts';
import type { MeasuredScan } from './measured-scan.ts';

/** A vessel's fitted centreline and its lesion, or else the user's own points. */
function vesselMarks({ id, name, points }: Vessel, vessels: MeasuredScan['vessels'], { axis }: Plane): DrawnMark[] {
  const graded = vessels.find(({ mark }) => mark.id === id);
  const places = graded?.centreline.length ? graded.centreline : points;
  const seen = places.map((place) => seenAlong(axis, place));
  const path: DrawnMark = { kind: 'path', points: seen, label: vessels.length > 1 ? name : '', dashed: true };
  if (!graded?.lesion || graded.problem) return [path];
  const { at } = graded.lesion;
  const nearest = leastIndex(places.slice(1), (place) => norm(subtract(place, at))) ?? 0;
  return [path, { kind: 'lesion', at: seenAlong(axis, at), from: seen[nearest], to: seen[nearest + 1], label: '' }];
}

export function annotationMarks(
  { annotations, grid, quantification, vessels }: MeasuredScan,
  plane: Plane,
): DrawnMark[] {
  const grown = new Map(quantification?.regions.map(({ region, pixels }) => [region.id, pixels]));
  return annotations.flatMap((annotation): DrawnMark[] => {
    if (annotation.kind === 'vessel') return vesselMarks(annotation, vessels, plane);
    const label = annotation.name;
    const dashed = isRegion(annotation) && (annotation.role === 'background' || annotation.role === 'support');
    if (isRegion(annotation) && ('at' in annotation || annotation.kind === 'sphere' || annotation.kind === 'outline')) {
      const segments = regionOutline(grid, grown.get(annotation.id) ?? [], plane);
      if (segments.length > 0) return [{ kind: 'outline', segments, label, dashed }];
    }
    if (grid.shape.length === 3 && !liesOn(annotation, plane)) return [];
    if ('at' in annotation) return [{ kind: annotation.kind === 'text' ? 'text' : 'seed', at: annotation.at, label }];
    const { kind, from, to } = annotation;
    if (kind === 'sphere' || kind === 'outline') return [];
    const length = kind === 'ruler' ? rulerText(grid, annotation) : '';
    return [{ kind, from, to, dashed, label: [label, length].filter(Boolean).join(': ') }];
  });
}

/** Each vial's number, and the two places where this image's own profile falls to half. */
export function vialMarks({ lines, grid }: MeasuredScan, plane: Plane, key: string): DrawnMark[] {
  const shown = lines.filter(({ line }) => grid.shape.length === 2 || liesOn(line, plane));
  return shown.flatMap(({ line, vials, rows }) => {
    const { from, to } = line;
    const pointAt = (position: number): Point => pointAlong(planeGrid(grid, plane.axis), line, position);
    const halves = (rows.find((row) => row.key === key)?.cells ?? []).flatMap(({ along }) => along?.halfMaximum ?? []);
    return [
      ...halves.map(({ left, right }): DrawnMark => ({
        kind: 'width',
        from: pointAt(left),
        to: pointAt(right),
        label: '',
      })),
      ...vials.map(({ at, number }): DrawnMark => ({ kind: 'vial', at, from, to, label: String(number) })),
    ];
  });
}

/** The places that the trust check warns of. */
export function warningMarks(shown: ReportImage, plane: Plane): DrawnMark[] {
  const { image } = shown;
  return (trustOf(shown)?.warnings ?? []).flatMap(({ at }): DrawnMark[] => {
    const isShown = at && (at.length === 2 || plane.index === 'mip' || Math.round(at[plane.axis]) === plane.index);
    return isShown
      ? [{ kind: 'warning', at: planeAxes(image, plane.axis).map((axis) => at[axis]) as Point, label: '' }]
      : [];
  });
}

/** What the marks in these panes mean, in sentences that each start with a space. */
export function keyText(panes: readonly Pane[]): string {
  const has = (kind: DrawnMark['kind']): boolean => panes.some(({ marks }) => marks.some((mark) => mark.kind === kind));
  return [
    has('vial') ? ' Numbers count the peaks, and a yellow bracket beside each spans its FWHM.' : '',
    has('path') ? ' The dashed line is the vessel’s centreline.' : '',
    has('lesion') ? ' Two yellow strokes point at the stenosis.' : '',
    has('warning') ? ' A ring marks the place of a warning.' : '',
  ].join('');
}
