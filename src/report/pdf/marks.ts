import { extent, range } from 'd3-array';
import type { Frame, Shape, XY } from '../../core/display/drawing.ts';
import { clamp } from '../../core/numerics/statistics.ts';
import type { DrawnMark, Pane } from '../blocks.ts';
import { type Label, labelShapes, sideLabels } from './mark-labels.ts';
import type { Typeface } from './typeface.ts';

const MARK = '#5ee6d0';
const COLOURS: Partial<Record<DrawnMark['kind'], string>> = {
  vial: '#ffe14d',
  half: '#ffe14d',
  lesion: '#ffe14d',
  warning: '#ff8a66',
};
/** These are nothing without their labels, and so choose their places first. */
const PRECEDENCE: Partial<Record<DrawnMark['kind'], number>> = { vial: 2, text: 1 };
const TICK = 2.5;
/** A label that would cover tracer moves away from its mark by up to these distances. A vial's number stays level with its vial. */
const NAME_DISTANCES = [0, 5, 10, 16];
const NUMBER_DISTANCES = range(10, 160, 6).flatMap((distance) => [distance, -distance]);
/** In a figure, a label is left out rather than cover tracer above this share of the colour bar. */
const MOST_COVERED_SHARE = 0.4;

interface Drawn {
  /** An SVG path. */
  readonly path: string;
  readonly places: Label['places'];
}

/** Places above, below and to each side of a box, the nearest first. */
function placesAround([left, top]: XY, [right, bottom]: XY, half: number): XY[] {
  const x = (left + right) / 2;
  const y = (top + bottom) / 2;
  return NAME_DISTANCES.flatMap((distance): XY[] => [
    [x, top - 5 - distance],
    [x, bottom + 5 + distance],
    [right + half + 1 + distance, y],
    [left - half - 1 - distance, y],
  ]);
}

function pointDrawing(kind: DrawnMark['kind'], [x, y]: XY): Drawn {
  const beside = (half: number): XY[] => placesAround([x - 4, y - 3], [x + 4, y + 3], half);
  if (kind === 'text') return { path: '', places: (half) => [[x + half, y], ...beside(half)] };
  const ring = `M${x - 5} ${y}a5 5 0 1 0 10 0a5 5 0 1 0 -10 0`;
  const cross = `M${x - TICK} ${y}h${2 * TICK}M${x} ${y - TICK}v${2 * TICK}`;
  return { path: kind === 'warning' ? ring : cross, places: beside };
}

function spanDrawing(kind: DrawnMark['kind'], [x0, y0]: XY, [x1, y1]: XY, [x, y]: XY): Drawn {
  const angle = Math.atan2(y1 - y0, x1 - x0);
  const step = (turn: number, length: number): XY => [length * Math.cos(angle + turn), length * Math.sin(angle + turn)];
  const by = (turn: number, length: number): string =>
    step(turn, length)
      .map((part) => part.toFixed(3))
      .join(' ');
  const tick = (tickX: number, tickY: number): string =>
    `M${tickX} ${tickY}m${by(Math.PI / 2, TICK)}l${by(Math.PI / 2, -2 * TICK)}`;
  const line = `M${x0} ${y0}L${x1} ${y1}`;
  const left = Math.min(x0, x1);
  const right = Math.max(x0, x1);
  const top = Math.min(y0, y1);
  const bottom = Math.max(y0, y1);
  const arc = `A${(right - left) / 2} ${(bottom - top) / 2} 0 0 0`;
  const aside = (half: number, distances: number[]): XY[] =>
    distances.map((distance) => {
      const [across, down] = step(Math.cos(angle) < 0 ? Math.PI / 2 : -Math.PI / 2, Math.sign(distance));
      return [x + across * (Math.abs(distance) - 4 + half), y + down * Math.abs(distance)];
    });
  const atStart = (half: number): XY[] =>
    [1, -1, 2, -2, 3, -3].map((rows) => [x0 + (x1 < x0 ? -half : half), y0 + 8 * rows]);
  const around = (half: number): XY[] => placesAround([left, top], [right, bottom], half);
  if (kind === 'half') return { path: tick(x, y), places: () => [] };
  if (kind === 'lesion') {
    const pointer = (turn: number): string => `M${x} ${y}m${by(turn, 5)}l${by(turn, 7)}`;
    return { path: pointer(Math.PI / 2) + pointer(-Math.PI / 2), places: () => [] };
  }
  if (kind === 'vial') return { path: '', places: (half) => aside(half, NUMBER_DISTANCES) };
  if (kind === 'ruler')
    return { path: line + tick(x0, y0) + tick(x1, y1), places: (half) => aside(half, [7, -7, 13, -13, 20, -20]) };
  if (kind === 'profile') return { path: line + tick(x0, y0), places: atStart };
  if (kind === 'arrow') {
    const behind = (half: number): XY => [x0 - Math.cos(angle) * (half + 2), y0 - Math.sin(angle) * 6];
    return {
      path: `${line}l${by(0.45, -6)}M${x1} ${y1}l${by(-0.45, -6)}`,
      places: (half) => [behind(half), ...atStart(half)],
    };
  }
  const ellipse = `M${left} ${y}${arc} ${right} ${y}${arc} ${left} ${y}Z`;
  return { path: kind === 'ellipse' ? ellipse : `M${x0} ${y0}H${x1}V${y1}H${x0}Z`, places: around };
}

function drawingOf(mark: DrawnMark, toPage: (point: readonly number[]) => XY): Drawn {
  if (mark.kind === 'outline') {
    const ends = mark.segments.map((segment) => [toPage(segment), toPage(segment.slice(2))]);
    const [left = 0, right = 0] = extent(ends.flat(), ([x]) => x);
    const [top = 0, bottom = 0] = extent(ends.flat(), ([, y]) => y);
    const path = ends.map(([from, to]) => `M${from.join(' ')}L${to.join(' ')}`).join('');
    return { path, places: (half) => placesAround([left, top], [right, bottom], half) };
  }
  if (mark.kind === 'path') {
    const points = mark.points.map(toPage);
    const [[x, y]] = points;
    return { path: `M${points.join('L')}`, places: (half) => placesAround([x - 4, y - 4], [x + 4, y + 4], half) };
  }
  if (!('from' in mark)) return pointDrawing(mark.kind, toPage(mark.at));
  const from = toPage(mark.from);
  const to = toPage(mark.to);
  if ('at' in mark) return spanDrawing(mark.kind, from, to, toPage(mark.at));
  return spanDrawing(mark.kind, from, to, [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2]);
}

/** The pixel that a mark's label belongs to. */
function anchorOf(mark: DrawnMark): readonly number[] {
  if (mark.kind === 'outline') return mark.segments[mark.segments.length >> 1];
  if (mark.kind === 'path') return mark.points[0];
  return 'at' in mark ? mark.at : mark.from;
}

interface MarkChoices {
  /** A report's tables refer to the labels, so there they cover tracer rather than be left out. */
  readonly mayCoverTracer?: boolean;
  readonly showsSides?: boolean;
}

export interface MarkShapes {
  readonly shapes: Shape[];
  readonly labelsShown: string[];
  readonly labelsLeftOut: string[];
}

/** A pane's marks as vectors, with the labels for which there was room. */
export function markShapes(type: Typeface, pane: Pane, frame: Frame, choices: MarkChoices = {}): MarkShapes {
  const { plane, marks, firstPixel } = pane;
  const [firstRow, firstColumn] = firstPixel ?? [0, 0];
  // An end may lie any distance outside the image, but a PDF's numbers have a limit.
  const place = (start: number, length: number, pixel: number, count: number): number =>
    Number(clamp(start + (length * (pixel + 0.5)) / count, -1e7, 1e7).toFixed(2));
  const toPage = ([row, column]: readonly number[]): XY => [
    place(frame.x, frame.width, column - firstColumn, plane.shape[1]),
    place(frame.y, frame.height, row - firstRow, plane.shape[0]),
  ];
  const drawn = marks.map((mark) => ({ ...mark, ...drawingOf(mark, toPage) }));
  const lines = drawn
    .filter(({ path }) => path)
    .flatMap((mark): Shape[] => [
      { kind: 'outline', d: mark.path, clip: frame, colour: '#000000', width: 1.4, opacity: 0.5 },
      {
        kind: 'outline',
        d: mark.path,
        clip: frame,
        colour: COLOURS[mark.kind] ?? MARK,
        width: 0.6,
        dashed: 'dashed' in mark && mark.dashed,
      },
    ]);
  const isInCrop = ([row, column]: readonly number[]): boolean =>
    [row - firstRow, column - firstColumn].every((index, axis) => index >= -0.5 && index <= plane.shape[axis] - 0.5);
  const labels = drawn
    .filter((mark) => mark.label.trim() && (!firstPixel || isInCrop(anchorOf(mark))))
    .sort((a, b) => (PRECEDENCE[b.kind] ?? 0) - (PRECEDENCE[a.kind] ?? 0))
    .map(({ label, kind, places }): Label => ({ text: label, colour: COLOURS[kind] ?? MARK, places }));
  const sides = choices.showsSides ? sideLabels(pane, frame) : [];
  const placed = labelShapes(
    type,
    pane,
    frame,
    [...labels, ...sides],
    choices.mayCoverTracer ? Infinity : MOST_COVERED_SHARE,
  );
  return {
    shapes: [...lines, ...placed.flatMap((label) => label ?? [])],
    labelsShown: labels.filter((_, nth) => placed[nth]).map(({ text }) => text),
    labelsLeftOut: labels.filter((_, nth) => !placed[nth]).map(({ text }) => text),
  };
}

/** The labels that none of these panes had room for. */
export function labelsNowhere(panes: readonly Omit<MarkShapes, 'shapes'>[]): string[] {
  const shown = new Set(panes.flatMap(({ labelsShown }) => labelsShown));
  return [...new Set(panes.flatMap(({ labelsLeftOut }) => labelsLeftOut))].filter((text) => !shown.has(text));
}
