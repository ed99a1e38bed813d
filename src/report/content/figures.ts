import { leastIndex } from 'd3-array';
import { norm, subtract } from '../../core/image/vector.ts';
import { COLOUR_MAPS, type ColourMapId } from '../../core/display/colour-maps.ts';
import { alignmentText } from '../../core/overlay/alignment.ts';
import { planeThrough } from '../../core/overlay/plane.ts';
import { anatomyWindow, defaultWindow } from '../../core/display/window.ts';
import { formatShape } from '../../core/image/image.ts';
import { FIRST_PLANE, planeAxes, planeGrid, type Plane } from '../../core/image/planes.ts';
import { cautionsOn, planeOf, planeOnGrid, trustOf } from '../../core/measure/measured-image.ts';
import { pointAlong, rulerText } from '../../core/measure/profile/line.ts';
import { regionOutline } from '../../core/measure/regions/region-outline.ts';
import { isRegion, liesOn, type Point, seenAlong, type Vessel } from '../../core/study/annotations.ts';
import { coloursOf } from '../../core/study/series.ts';
import { whenText } from '../../core/study/subjects.ts';
import type { Block, DrawnMark, Pane } from '../blocks.ts';
import { isResidual, type ReportImage } from '../input.ts';
import { planeText, type MeasuredScan } from './measured-scan.ts';

/** A volume gets a figure for the plane on show and for each that was annotated, up to this many. */
const MOST_PLANES = 12;
/** The key figure takes this share of the first page, and leaves the rest to the numbers and the warnings. */
const KEY_SHARE = 0.36;
const MOST_KEY_SCANS = 6;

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

function annotationMarks({ annotations, grid, quantification, vessels }: MeasuredScan, plane: Plane): DrawnMark[] {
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
function vialMarks({ lines, grid }: MeasuredScan, plane: Plane, key: string): DrawnMark[] {
  const shown = lines.filter(({ line }) => grid.shape.length === 2 || liesOn(line, plane));
  return shown.flatMap(({ line, vials, rows }) => {
    const { from, to } = line;
    const halves = (rows.find((row) => row.key === key)?.cells ?? [])
      .flatMap(({ along }) => (along?.halfMaximum ? [along.halfMaximum.left, along.halfMaximum.right] : []))
      .map((position) => pointAlong(planeGrid(grid, plane.axis), line, position));
    return [
      ...halves.map((at): DrawnMark => ({ kind: 'half', at, from, to, label: '' })),
      ...vials.map(({ at, number }): DrawnMark => ({ kind: 'vial', at, from, to, label: String(number) })),
    ];
  });
}

/** The places that the trust check warns of. */
function warningMarks(shown: ReportImage, plane: Plane): DrawnMark[] {
  const { image } = shown;
  return (trustOf(shown)?.warnings ?? []).flatMap(({ at }): DrawnMark[] => {
    const isShown = at && (at.length === 2 || plane.index === 'mip' || Math.round(at[plane.axis]) === plane.index);
    return isShown
      ? [{ kind: 'warning', at: planeAxes(image, plane.axis).map((axis) => at[axis]) as Point, label: '' }]
      : [];
  });
}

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

export function overlayText({ anatomy, grid }: MeasuredScan, plane: Plane): string {
  if (!anatomy) return '';
  const { overlay } = anatomy;
  const isProjected = anatomy.image.shape.length === 3 && (grid.shape.length === 2 || plane.index === 'mip');
  const what = isProjected ? `a maximum-intensity projection of ${anatomy.name}` : anatomy.name;
  return ` In grey is ${what}, and tracer below ${Math.round(100 * overlay.threshold)} % of the colour bar is not drawn. ${alignmentText(overlay, anatomy.placement)}`;
}

function paneOf(
  scan: MeasuredScan,
  shown: ReportImage,
  plane: Plane,
  colour: string,
  marks: readonly DrawnMark[],
): Pane {
  const { image, label, window, result } = shown;
  const residual = isResidual(shown);
  const remarks = [
    ...cautionsOn(shown).map((caution) => caution.label.replace(/^./, (letter) => letter.toLowerCase())),
    trustOf(shown)?.warnings.length && 'see warning',
  ];
  return {
    title: label,
    remark: residual ? '' : remarks.filter(Boolean).join(', '),
    colour,
    plane: residual ? planeOnGrid(image, scan.grid, plane) : planeOf(image, plane),
    window:
      window && window.high > window.low
        ? window
        : defaultWindow(image, { isResidual: residual, result }, scan.record.origin),
    isResidual: residual,
    colourMap: residual ? 'diverging' : scan.view.colourMap,
    anatomy: residual ? undefined : anatomyUnder(scan, plane),
    marks: [...marks, ...warningMarks(shown, plane)],
  };
}

export function planesOf({ grid, view, annotations }: MeasuredScan): Plane[] {
  if (grid.shape.length === 2) return [FIRST_PLANE];
  const planes = [view.plane, ...annotations.map(({ plane }) => plane)];
  const inside = planes.filter(({ axis, index }) => index === 'mip' || index < grid.shape[axis]);
  const distinct = [...new Map(inside.map((plane) => [`${plane.axis}/${plane.index}`, plane])).values()];
  return distinct.length > 0 ? distinct : [FIRST_PLANE];
}

export function whereText({ grid, record, frame }: MeasuredScan, plane: Plane): string {
  const { shape, axes, spacingMm } = planeGrid(grid, plane.axis);
  const steps = spacingMm?.map((step) => Number(step.toPrecision(4)));
  const parts = [
    record.origin.frames > 1 && `frame ${frame}`,
    planeText(grid, plane),
    `${formatShape(shape)} pixels ${steps ? `of ${formatShape(steps)} mm` : 'of unknown size'}`,
    !['row', 'slice'].includes(axes[0]) && `${axes[0]} down and ${axes[1]} across`,
  ];
  return parts.filter(Boolean).join(', ');
}

export function keyText(panes: readonly Pane[]): string {
  const has = (kind: DrawnMark['kind']): boolean => panes.some(({ marks }) => marks.some((mark) => mark.kind === kind));
  return [
    has('vial') ? ' Numbers count the peaks, and yellow ticks mark each half maximum.' : '',
    has('path') ? ' The dashed line is the vessel’s centreline.' : '',
    has('lesion') ? ' Two yellow strokes point at the stenosis.' : '',
    has('warning') ? ' A ring marks the place of a warning.' : '',
  ].join('');
}

/** Some of a scan's images in one plane, with all that is marked there. */
export function panesOn(scan: MeasuredScan, images: readonly ReportImage[], plane: Plane): Pane[] {
  const marks = annotationMarks(scan, plane);
  const colours = coloursOf(images);
  return images.map((image, nth) =>
    paneOf(scan, image, plane, colours[nth], [...marks, ...vialMarks(scan, plane, image.key)]),
  );
}

/** The panes under one window that takes in all of theirs, and one colour map. A residual keeps its own. */
export function onOneScale(panes: readonly Pane[]): Pane[] {
  const joined = panes.filter((pane) => !pane.isResidual);
  const window = {
    low: Math.min(...joined.map((pane) => pane.window.low)),
    high: Math.max(...joined.map((pane) => pane.window.high)),
  };
  return panes.map((pane) => (pane.isResidual ? pane : { ...pane, window, colourMap: joined[0].colourMap }));
}

function planeFigure(scan: MeasuredScan, plane: Plane, share: number): Block {
  const { compared, record } = scan;
  const { colourMap, smooth } = scan.view;
  const map = COLOUR_MAPS[Object.hasOwn(COLOUR_MAPS, colourMap) ? (colourMap as ColourMapId) : 'grey'].label;
  const subject = `${record.origin.details.simulated ? 'Simulated scan' : 'The scan'}${scan.results.length > 0 ? ' and its deconvolutions' : ''}`;
  const panes = panesOn(scan, compared, plane);
  const shown = `Each colour bar gives that image's window, in arbitrary units (${map.toLowerCase()}, linear${smooth ? ', pixels interpolated' : ''}).`;
  const caption = `${subject}: ${whereText(scan, plane)}. ${shown}${panes[0].anatomy ? overlayText(scan, plane) : ''}${keyText(panes)}`;
  return { kind: 'panes', panes, smooth, share, caption };
}

/** For the first page: one scan with its results, or each of several scans, on one scale. */
export function keyFigure(scans: readonly MeasuredScan[]): Block[] {
  const [first] = scans;
  if (scans.length === 1) return [planeFigure(first, planesOf(first)[0], KEY_SHARE)];
  const sizeOf = ({ grid }: MeasuredScan): string => String([grid.shape, grid.spacingMm]);
  const alike = scans.filter(
    (scan) =>
      sizeOf(scan) === sizeOf(first) &&
      scan.record.subjectId === first.record.subjectId &&
      planesOf(scan)[0].axis === planesOf(first)[0].axis,
  );
  const panes = alike.slice(0, MOST_KEY_SCANS).flatMap((scan) =>
    panesOn(scan, scan.compared.slice(0, 1), planesOf(scan)[0]).map((pane) => ({
      ...pane,
      title:
        whenText(
          scan.identity,
          alike.map(({ identity }) => identity),
        ) || scan.record.name,
    })),
  );
  const which =
    panes.length === scans.length
      ? 'The scans'
      : alike.length > panes.length
        ? `The first ${panes.length} scans`
        : `The scans of ${first.identity.subject || 'the first subject'}`;
  const caption = `${which}, on one scale in arbitrary units: ${whereText(first, planesOf(first)[0])}.${panes[0].anatomy ? overlayText(first, planesOf(first)[0]) : ''}`;
  return [
    {
      kind: 'panes',
      panes: onOneScale(panes),
      smooth: first.view.smooth,
      share: KEY_SHARE,
      isOnOneScale: true,
      caption,
    },
  ];
}

/** A figure for each plane, but for the first if that is the key figure. */
export function imageFigures(scan: MeasuredScan, hasKeyFigure: boolean): Block[] {
  const planes = planesOf(scan);
  const figures = planes.slice(Number(hasKeyFigure), MOST_PLANES).map((plane) => planeFigure(scan, plane, 0.6));
  const more = planes.length - MOST_PLANES;
  return more > 0 ? [...figures, { kind: 'note', text: `Annotated planes that are not shown: ${more}.` }] : figures;
}

export function residualFigures(scan: MeasuredScan): Block[] {
  if (scan.residuals.length === 0) return [];
  const [plane] = planesOf(scan);
  const colours = coloursOf(scan.residuals);
  const panes = scan.residuals.map((image, nth) => paneOf(scan, image, plane, colours[nth], []));
  const caption = `What each result, blurred again, leaves of the scan unexplained: ${whereText(scan, plane)}. A result that explains the scan leaves only noise.`;
  return [{ kind: 'panes', panes, smooth: scan.view.smooth, share: 0.4, caption: caption + keyText(panes) }];
}
