import { group } from 'd3-array';
import { type Crop, cutOut, pixelBoxOf } from '../../core/display/crop.ts';
import { tellApart } from '../../core/display/names.ts';
import { anatomyWindow, windowOver } from '../../core/display/window.ts';
import { durationText } from '../../core/duration.ts';
import { formatShape } from '../../core/image/image.ts';
import { axisNames, FIRST_PLANE, type Plane, planeAxes, planeGrid, planeText } from '../../core/image/planes.ts';
import { cautionsOn, planeOf, planeOnGrid, trustOf } from '../../core/measure/measured-image.ts';
import { alignmentText } from '../../core/overlay/alignment.ts';
import { planeBeside } from '../../core/overlay/beside.ts';
import { planeThrough } from '../../core/overlay/plane.ts';
import { whenText } from '../../core/study/subjects.ts';
import type { DrawnMark, Pane } from '../blocks.ts';
import { type ImageBeside, isResidual, type ReportImage } from '../input.ts';
import { annotationMarks, vialMarks, warningMarks } from './drawn-marks.ts';
import { listOf, type MeasuredScan } from './measured-scan.ts';

function anatomyUnder({ anatomy }: MeasuredScan, at: Plane): Pane['anatomy'] {
  if (!anatomy) return undefined;
  const { overlay } = anatomy;
  const plane = planeThrough(anatomy.image, anatomy.placement, overlay.correction, at);
  if (!plane) return undefined;
  return {
    plane,
    window: anatomyWindow(anatomy.image, overlay.window),
    opacity: overlay.opacity,
    threshold: overlay.threshold,
  };
}

export function paneOf(scan: MeasuredScan, shown: ReportImage, plane: Plane, marks: readonly DrawnMark[]): Pane {
  const { image, label, colour, window } = shown;
  const residual = isResidual(shown);
  const remarks = [
    ...cautionsOn(shown).map((caution) => caution.label.replace(/^./, (letter) => letter.toLowerCase())),
    trustOf(shown)?.warnings.length && 'see warning',
  ];
  return {
    kind: residual ? 'residual' : 'tracer',
    title: label,
    remark: residual ? '' : remarks.filter(Boolean).join(', '),
    colour,
    plane: residual ? planeOnGrid(image, scan.grid, plane) : planeOf(image, plane),
    window,
    colourMap: residual ? 'diverging' : scan.view.colourMap,
    anatomy: residual ? undefined : anatomyUnder(scan, plane),
    marks: [...marks, ...warningMarks(shown, plane)],
  };
}

/** Some of a scan's images in one plane, with all that is marked there. */
export function panesOn(scan: MeasuredScan, images: readonly ReportImage[], plane: Plane): Pane[] {
  const marks = annotationMarks(scan, plane);
  return images.map((image) => paneOf(scan, image, plane, [...marks, ...vialMarks(scan, plane, image.key)]));
}

/** It is null where the other image does not reach the scan's plane. */
export function paneBeside({ view }: MeasuredScan, other: ImageBeside, at: Plane): Pane | null {
  const { kind, label, colour, window, image } = other;
  const plane = planeBeside(image, at, other);
  const colourMap = kind === 'anatomy' ? 'grey' : view.colourMap;
  return plane && { kind, title: label, remark: '', colour, plane, window, colourMap, marks: [] };
}

export function cropped(pane: Pane, crop: Crop | null): Pane {
  if (!crop) return pane;
  const { plane, anatomy } = pane;
  const box = pixelBoxOf(crop, plane.shape);
  // The anatomy has a whole multiple of the plane's pixels.
  const finer = (pixels: readonly number[]): number[] =>
    pixels.map((count, axis) => (count * (anatomy?.plane.shape[axis] ?? 0)) / plane.shape[axis]);
  return {
    ...pane,
    firstPixel: box.first,
    plane: { ...plane, ...cutOut(plane, box) },
    anatomy: anatomy && {
      ...anatomy,
      plane: cutOut(anatomy.plane, { first: finer(box.first), shape: finer(box.shape) }),
    },
  };
}

/** Of several scans, the one whose colours and threshold they all take. */
export const leadOf = (scans: readonly MeasuredScan[]): MeasuredScan =>
  scans.find(({ isOnShow }) => isOnShow) ?? scans[0];

/** Scans that are pictured together get one colour map, one threshold and one opacity, or their sources' sizes would mislead. */
export function drawnAlike(scans: readonly MeasuredScan[]): MeasuredScan[] {
  const { colourMap, smooth } = leadOf(scans).view;
  const laid = scans.filter(({ anatomy }) => anatomy);
  const lead = laid.length > 0 ? leadOf(laid).anatomy?.overlay : undefined;
  return scans.map((scan) => {
    const view = { ...scan.view, colourMap, smooth };
    if (!scan.anatomy || !lead) return { ...scan, view };
    const own = scan.anatomy.overlay;
    const overlay = {
      ...own,
      threshold: lead.threshold,
      opacity: lead.opacity,
      window: own.id === lead.id ? lead.window : own.window,
    };
    return { ...scan, view, anatomy: { ...scan.anatomy, overlay } };
  });
}

/** The panes of tracer under one window that takes in all of theirs. */
export function onOneScale(panes: readonly Pane[]): Pane[] {
  const window = windowOver(panes.filter(({ kind }) => kind === 'tracer').map((pane) => pane.window));
  return panes.map((pane) => (pane.kind === 'tracer' ? { ...pane, window } : pane));
}

export function planesOf({ grid, view, annotations }: MeasuredScan): Plane[] {
  if (grid.shape.length === 2) return [FIRST_PLANE];
  const planes = [view.plane, ...annotations.map(({ plane }) => plane)];
  const inside = planes.filter(({ axis, index }) => index === 'mip' || index < grid.shape[axis]);
  const distinct = [...new Map(inside.map((plane) => [`${plane.axis}/${plane.index}`, plane])).values()];
  return distinct.length > 0 ? distinct : [FIRST_PLANE];
}

/** For scans that are pictured together, the shortest titles that tell them apart. */
export function scanTitles(scans: readonly MeasuredScan[]): string[] {
  const moments = scans.map(({ identity }) => identity);
  const times = scans.map(({ record, identity }) =>
    record.givenHours === null ? whenText(identity, moments) : durationText(record.givenHours),
  );
  const ofSubjects = scans.map(({ identity }, nth) => [identity.subject, times[nth]].filter(Boolean).join(', '));
  const names = tellApart(scans.map(({ record }) => record.name));
  const isOfOneSubject = new Set(scans.map(({ record }) => record.subjectId)).size === 1;
  const titles = isOfOneSubject ? times : ofSubjects;
  return titles.every(Boolean) && new Set(titles).size === titles.length ? titles : names;
}

export function whereText({ grid, record, frame }: MeasuredScan, plane: Plane): string {
  const { shape, spacingMm } = planeGrid(grid, plane.axis);
  const [down, across] = planeAxes(grid, plane.axis).map((axis) => axisNames(grid)[axis]);
  const steps = spacingMm?.map((step) => Number(step.toPrecision(4)));
  const parts = [
    record.origin.frames > 1 && `frame ${frame}`,
    planeText(grid, plane),
    `${formatShape(shape)} pixels ${steps ? `of ${formatShape(steps)} mm` : 'of unknown size'}`,
    !['row', 'slice'].includes(down) && `${down} down and ${across} across`,
  ];
  return parts.filter(Boolean).join(', ');
}

/** A text that holds for all the panels, or else each text after the names of the panels that it holds for. */
export function textByPanel(panels: readonly { name: string; text: string }[]): string {
  const groups = [...group(panels, ({ text }) => text)];
  if (groups.length === 1) return groups[0][0];
  return groups.map(([text, own]) => `${listOf([...new Set(own.map(({ name }) => name))])}: ${text}`).join('; ');
}

/** What lies under these panels, which `drawnAlike` has given one threshold. It is empty where none has anatomy. */
export function overlayText(panels: readonly { name: string; scan: MeasuredScan; plane: Plane }[]): string {
  const laid = panels.flatMap(({ name, scan: { anatomy, grid }, plane }) => {
    if (!anatomy) return [];
    const isProjected = anatomy.image.shape.length === 3 && (grid.shape.length === 2 || plane.index === 'mip');
    return { ...anatomy, name, what: isProjected ? `a maximum-intensity projection of ${anatomy.name}` : anatomy.name };
  });
  if (laid.length === 0) return '';
  const whats = [...new Set(laid.map(({ what }) => what))];
  const alignments = [...new Set(laid.map(({ overlay, placement }) => alignmentText(overlay, placement)))];
  const where = laid.length < panels.length ? ` in ${listOf([...new Set(laid.map(({ name }) => name))])}` : '';
  const threshold = `tracer below ${Math.round(100 * laid[0].overlay.threshold)} % of the colour bar is not drawn${where}`;
  const alignment = alignments.length === 1 ? alignments[0] : 'Each scan has an alignment of its own.';
  return ` In grey is ${whats.length === 1 ? whats[0] : 'each scan’s own anatomy'}, and ${threshold}. ${alignment}`;
}
