import type { Size, XY } from '../../core/display/drawing.ts';
import { clamp } from '../../core/numerics/statistics.ts';
import type { Mark, Pane } from '../blocks.ts';
import type { Sheet } from './sheet.ts';

/** Where a pane's image lies on the page. */
export interface Frame extends Size {
  readonly x: number;
  readonly y: number;
}

const MARK = '#5ee6d0';
const COLOURS: Partial<Record<Mark['kind'], string>> = { vial: '#ffe14d', half: '#ffe14d', warning: '#ff8a66' };
/** These are nothing without their labels, and so choose their places first. */
const PRECEDENCE: Partial<Record<Mark['kind'], number>> = { vial: 2, text: 1 };
const TICK = 2.5;
const LABEL = { size: 6, height: 8, longest: 150 };

interface Drawn {
  /** An SVG path. */
  readonly path: string;
  /** The middle of its label, best first, given the label's half width. */
  readonly places: (half: number) => XY[];
}

function pointDrawing(kind: Mark['kind'], [x, y]: XY): Drawn {
  const beside = (half: number): XY[] =>
    [-1, 1].flatMap((up): XY[] => [1, -1].map((to) => [x + to * (half + 5), y + up * 7]));
  if (kind === 'text') return { path: '', places: (half) => [0, 9, -9].map((down) => [x + half, y + down]) };
  const ring = `M${x - 5} ${y}a5 5 0 1 0 10 0a5 5 0 1 0 -10 0`;
  const cross = `M${x - TICK} ${y}h${2 * TICK}M${x} ${y - TICK}v${2 * TICK}`;
  return { path: kind === 'warning' ? ring : cross, places: beside };
}

function spanDrawing(kind: Mark['kind'], [x0, y0]: XY, [x1, y1]: XY, [x, y]: XY): Drawn {
  const angle = Math.atan2(y1 - y0, x1 - x0);
  const step = (turn: number, length: number): XY => [length * Math.cos(angle + turn), length * Math.sin(angle + turn)];
  const by = (turn: number, length: number): string =>
    step(turn, length)
      .map((part) => part.toFixed(3))
      .join(' ');
  const tick = (tickX: number, tickY: number): string =>
    `M${tickX} ${tickY}m${by(Math.PI / 2, TICK)}l${by(Math.PI / 2, -2 * TICK)}`;
  const line = `M${x0} ${y0}L${x1} ${y1}`;
  const [left, right, top, bottom] = [Math.min(x0, x1), Math.max(x0, x1), Math.min(y0, y1), Math.max(y0, y1)];
  const arc = `A${(right - left) / 2} ${(bottom - top) / 2} 0 0 0`;
  const aside = (half: number, distances: number[]): XY[] =>
    distances.map((distance) => {
      const [across, down] = step(Math.cos(angle) < 0 ? Math.PI / 2 : -Math.PI / 2, Math.sign(distance));
      return [x + across * (Math.abs(distance) - 4 + half), y + down * Math.abs(distance)];
    });
  const atStart = (half: number): XY[] => [1, -1, 2, -2].map((rows) => [x0 + (x1 < x0 ? -half : half), y0 + 8 * rows]);
  const around = (half: number): XY[] => [top - 5, bottom + 5, top + 5, bottom - 5].map((at) => [left + half, at]);
  if (kind === 'half') return { path: tick(x, y), places: () => [] };
  if (kind === 'vial') return { path: '', places: (half) => aside(half, [10, -10, 19, -19]) };
  if (kind === 'ruler') return { path: line + tick(x0, y0) + tick(x1, y1), places: (half) => aside(half, [7, -7]) };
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

function drawingOf(mark: Mark, toPage: (point: readonly number[]) => XY): Drawn {
  if (mark.kind === 'outline') {
    const ends = mark.segments.map((segment) => [toPage(segment), toPage(segment.slice(2))]);
    const top = ends.flat().reduce((best, end) => (end[1] < best[1] ? end : best), ends[0][0]);
    const path = ends.map(([from, to]) => `M${from.join(' ')}L${to.join(' ')}`).join('');
    return { path, places: () => [-5, -14, 6].map((down) => [top[0], top[1] + down]) };
  }
  if (!('from' in mark)) return pointDrawing(mark.kind, toPage(mark.at));
  const [from, to] = [toPage(mark.from), toPage(mark.to)];
  if ('at' in mark) return spanDrawing(mark.kind, from, to, toPage(mark.at));
  return spanDrawing(mark.kind, from, to, [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2]);
}

/** Each label takes the first of its places that is free. One with no free place is left out, and counted. */
function drawLabels({ document, type }: Sheet, frame: Frame, marks: readonly (Mark & Drawn)[]): number {
  const taken: { at: XY; half: number }[] = [];
  let leftOut = 0;
  const labelled = marks.filter(({ label }) => label.trim());
  for (const mark of labelled.sort((a, b) => (PRECEDENCE[b.kind] ?? 0) - (PRECEDENCE[a.kind] ?? 0))) {
    const style = { size: LABEL.size, colour: COLOURS[mark.kind] ?? MARK };
    const text = type.fitted(mark.label, Math.min(LABEL.longest, frame.width - 4), style);
    const half = type.width(text, style) / 2 + 1;
    const isFree = ([x, y]: XY): boolean =>
      taken.every(
        (other) => Math.abs(other.at[0] - x) >= other.half + half || Math.abs(other.at[1] - y) > LABEL.height - 0.9,
      );
    const places = mark.places(half);
    const at = [
      ...places,
      ...places.flatMap(([x, y]): XY[] => [
        [x + half, y],
        [x - half, y],
      ]),
    ]
      .map(([x, y]): XY => [
        clamp(x, frame.x + half, frame.x + frame.width - half),
        clamp(y, frame.y + LABEL.height / 2, frame.y + frame.height - LABEL.height / 2),
      ])
      .find(isFree);
    if (!at) {
      leftOut++;
      continue;
    }
    taken.push({ at, half });
    document.save().fillOpacity(0.7);
    document.rect(at[0] - half, at[1] - LABEL.height / 2, 2 * half, LABEL.height).fill('#000000');
    document.restore();
    type.draw(text, [at[0], at[1] + 0.36 * LABEL.size], style, 'middle');
  }
  return leftOut;
}

/** Draws a pane's marks as vectors, and gives the number of labels for which there was no room. */
export function drawMarks(sheet: Sheet, { plane, marks }: Pane, frame: Frame): number {
  const { document } = sheet;
  // An end may lie any distance outside the image, but a PDF's numbers have a limit.
  const place = (start: number, length: number, pixel: number, count: number): number =>
    Number(clamp(start + (length * (pixel + 0.5)) / count, -1e7, 1e7).toFixed(2));
  const toPage = ([row, column]: readonly number[]): XY => [
    place(frame.x, frame.width, column, plane.shape[1]),
    place(frame.y, frame.height, row, plane.shape[0]),
  ];
  const drawn = marks.map((mark) => ({ ...mark, ...drawingOf(mark, toPage) }));
  document.save().rect(frame.x, frame.y, frame.width, frame.height).clip();
  for (const mark of drawn.filter(({ path }) => path)) {
    document.save().strokeOpacity(0.5).lineWidth(1.4).path(mark.path).stroke('#000000').restore();
    document.save().lineWidth(0.6);
    if ('dashed' in mark && mark.dashed) document.dash(2.5, { space: 1.5 });
    document
      .path(mark.path)
      .stroke(COLOURS[mark.kind] ?? MARK)
      .restore();
  }
  document.restore();
  return drawLabels(sheet, frame, drawn);
}
