import { extent, range } from 'd3-array';
import type { XY } from '../../core/display/drawing.ts';
import type { DrawnMark } from '../blocks.ts';
import type { Label } from './mark-labels.ts';

const TICK = 2.5;
const MOST_CLEARANCE_PT = 6;
/** A label that would cover tracer moves away from its mark by up to these distances. A vial's number stays level with its vial. */
const NAME_DISTANCES = [0, 5, 10, 16];
const NUMBER_DISTANCES = range(10, 160, 6).flatMap((distance) => [distance, -distance]);

type Span = readonly [XY, XY];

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

/** A line that is broken at each peak on it, since it would hide a small vial. */
function lineAround([x0, y0]: XY, [x1, y1]: XY, peaks: readonly Span[]): string {
  const length = Math.hypot(x1 - x0, y1 - y0) || 1;
  const across = (x1 - x0) / length;
  const down = (y1 - y0) / length;
  const along = ([x, y]: XY): number => (x - x0) * across + (y - y0) * down;
  const isOnLine = ([x, y]: XY): boolean => Math.abs((x - x0) * down - (y - y0) * across) < 0.1;
  const gaps = peaks
    .filter((ends) => ends.every(isOnLine))
    .map((ends) => [Math.min(...ends.map(along)) - 2, Math.max(...ends.map(along)) + 2])
    .sort((a, b) => a[0] - b[0]);
  const at = (distance: number): string =>
    `${(x0 + across * distance).toFixed(2)} ${(y0 + down * distance).toFixed(2)}`;
  let start = 0;
  let path = '';
  for (const [from, to] of [...gaps, [length, length]]) {
    if (from > start) path += `M${at(start)}L${at(Math.min(from, length))}`;
    start = Math.max(start, to);
  }
  return path;
}

function spanDrawing(
  kind: DrawnMark['kind'],
  [x0, y0]: XY,
  [x1, y1]: XY,
  [x, y]: XY,
  peaks: readonly Span[] = [],
): Drawn {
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
  if (kind === 'width') {
    // The bracket lies on the side that the vial's number does not prefer, clear of a round peak.
    const side = Math.cos(angle) < 0 ? -Math.PI / 2 : Math.PI / 2;
    const clearance = Math.min(MOST_CLEARANCE_PT, Math.hypot(x1 - x0, y1 - y0) / 2 + 1.5);
    return {
      path: `M${x0} ${y0}m${by(side, clearance)}l${by(side, 2)}l${x1 - x0} ${y1 - y0}l${by(side, -2)}`,
      places: () => [],
    };
  }
  if (kind === 'lesion') {
    const pointer = (turn: number): string => `M${x} ${y}m${by(turn, 5)}l${by(turn, 7)}`;
    return { path: pointer(Math.PI / 2) + pointer(-Math.PI / 2), places: () => [] };
  }
  if (kind === 'vial') return { path: '', places: (half) => aside(half, NUMBER_DISTANCES) };
  if (kind === 'ruler')
    return { path: line + tick(x0, y0) + tick(x1, y1), places: (half) => aside(half, [7, -7, 13, -13, 20, -20]) };
  if (kind === 'profile') return { path: lineAround([x0, y0], [x1, y1], peaks) + tick(x0, y0), places: atStart };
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

/** `peaks` are the half maxima of the pane's vials, on the page. */
export function drawingOf(mark: DrawnMark, toPage: (point: readonly number[]) => XY, peaks: readonly Span[]): Drawn {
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
  return spanDrawing(mark.kind, from, to, [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2], peaks);
}
