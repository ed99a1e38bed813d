import type { Frame, Shape, XY } from '../../core/display/drawing.ts';
import { placeLabels } from '../../core/display/labels.ts';
import { clamp } from '../../core/numerics/statistics.ts';
import type { DrawnMark, Pane } from '../blocks.ts';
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
const LABEL = { size: 6, height: 8, longest: 150 };

interface Drawn {
  /** An SVG path. */
  readonly path: string;
  /** The middle of its label, best first, given the label's half width. */
  readonly places: (half: number) => XY[];
}

function pointDrawing(kind: DrawnMark['kind'], [x, y]: XY): Drawn {
  const beside = (half: number): XY[] =>
    [-1, 1].flatMap((up): XY[] => [1, -1].map((to) => [x + to * (half + 5), y + up * 7]));
  if (kind === 'text') return { path: '', places: (half) => [0, 9, -9].map((down) => [x + half, y + down]) };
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
  const atStart = (half: number): XY[] => [1, -1, 2, -2].map((rows) => [x0 + (x1 < x0 ? -half : half), y0 + 8 * rows]);
  const around = (half: number): XY[] => [top - 5, bottom + 5, top + 5, bottom - 5].map((at) => [left + half, at]);
  if (kind === 'half') return { path: tick(x, y), places: () => [] };
  if (kind === 'lesion') {
    const pointer = (turn: number): string => `M${x} ${y}m${by(turn, 5)}l${by(turn, 7)}`;
    return { path: pointer(Math.PI / 2) + pointer(-Math.PI / 2), places: () => [] };
  }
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

function drawingOf(mark: DrawnMark, toPage: (point: readonly number[]) => XY): Drawn {
  if (mark.kind === 'outline') {
    const ends = mark.segments.map((segment) => [toPage(segment), toPage(segment.slice(2))]);
    const top = ends.flat().reduce((best, end) => (end[1] < best[1] ? end : best), ends[0][0]);
    const path = ends.map(([from, to]) => `M${from.join(' ')}L${to.join(' ')}`).join('');
    return { path, places: () => [-5, -14, 6].map((down) => [top[0], top[1] + down]) };
  }
  if (mark.kind === 'path') {
    const points = mark.points.map(toPage);
    const [[x, y]] = points;
    return {
      path: `M${points.join('L')}`,
      places: (half) =>
        [-8, 8].flatMap((down): XY[] => [
          [x, y + down],
          [x + half + 6, y + down],
        ]),
    };
  }
  if (!('from' in mark)) return pointDrawing(mark.kind, toPage(mark.at));
  const from = toPage(mark.from);
  const to = toPage(mark.to);
  if ('at' in mark) return spanDrawing(mark.kind, from, to, toPage(mark.at));
  return spanDrawing(mark.kind, from, to, [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2]);
}

function labelShapes(type: Typeface, frame: Frame, marks: readonly (DrawnMark & Drawn)[]): (Shape[] | null)[] {
  const labels = marks
    .filter(({ label }) => label.trim())
    .sort((a, b) => (PRECEDENCE[b.kind] ?? 0) - (PRECEDENCE[a.kind] ?? 0))
    .map((mark) => {
      const style = { size: LABEL.size, colour: COLOURS[mark.kind] ?? MARK };
      const text = type.fitted(mark.label, Math.min(LABEL.longest, frame.width - 4), style);
      const halfWidth = type.width(text, style) / 2 + 1;
      return { text, style, halfWidth, places: mark.places(halfWidth) };
    });
  return placeLabels(labels, LABEL.height, frame).map((at, nth) => {
    const { text, style, halfWidth } = labels[nth];
    return (
      at && [
        {
          kind: 'box',
          x: at[0] - halfWidth,
          y: at[1] - LABEL.height / 2,
          width: 2 * halfWidth,
          height: LABEL.height,
          colour: '#000000',
          opacity: 0.7,
        },
        { kind: 'text', text, at: [at[0], at[1] + 0.36 * LABEL.size], anchor: 'middle', ...style },
      ]
    );
  });
}

/** A pane's marks as vectors, and the number of labels for which there was no room. */
export function markShapes(type: Typeface, { plane, marks }: Pane, frame: Frame): { shapes: Shape[]; leftOut: number } {
  // An end may lie any distance outside the image, but a PDF's numbers have a limit.
  const place = (start: number, length: number, pixel: number, count: number): number =>
    Number(clamp(start + (length * (pixel + 0.5)) / count, -1e7, 1e7).toFixed(2));
  const toPage = ([row, column]: readonly number[]): XY => [
    place(frame.x, frame.width, column, plane.shape[1]),
    place(frame.y, frame.height, row, plane.shape[0]),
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
  const labels = labelShapes(type, frame, drawn);
  return {
    shapes: [...lines, ...labels.flatMap((label) => label ?? [])],
    leftOut: labels.filter((label) => !label).length,
  };
}
