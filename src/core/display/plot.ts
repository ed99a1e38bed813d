import { roughTextWidth, shorten, type Shape, type Size, type XY } from './drawing.ts';
import { formatValue } from './numbers.ts';
import { type Axis, axisOver, logAxisOver } from './plot-axis.ts';

export interface Curve {
  /** A curve with a label is in the legend. */
  readonly label?: string;
  readonly colour: string;
  readonly x: ArrayLike<number>;
  /** A value that is not finite leaves a gap. */
  readonly y: ArrayLike<number>;
  /** A span is a thin line with a tick at each end, as across a peak at half its height, or as an error bar. */
  readonly style?: 'line' | 'dashed' | 'points' | 'line-points' | 'span';
  /** The points that stand for a reading below its detection limit. They are drawn as open triangles. */
  readonly isBelowLimit?: readonly boolean[];
  /** It is drawn thin and small, as one animal is behind its group's mean. */
  readonly isMinor?: boolean;
}

export interface Plot {
  readonly title?: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly curves: readonly Curve[];
  /** The y axis takes in zero. */
  readonly startsAtZero?: boolean;
  /** The curves hold decimal logarithms on both axes, and the ticks show the powers of ten. */
  readonly isLogarithmic?: boolean;
  /** The places on the x axis that get a tick in place of round numbers, as far as their texts have room. */
  readonly xTicks?: readonly number[];
  /** Labels above the plot, each over its place on the x axis. */
  readonly markers?: readonly { readonly x: number; readonly label: string }[];
  /** The outcomes of tests, above the plot. Unlike markers, they never give way to numbers. */
  readonly stars?: Plot['markers'];
}

/** The corners of a triangle that points down, around a place. */
export function triangleAround([x, y]: XY, radius: number): XY[] {
  const left: XY = [x - radius, y - 0.7 * radius];
  return [left, [x + radius, y - 0.7 * radius], [x, y + radius], left];
}

const TEXT_SIZE = 7.5;
const INK = '#222222';
const LEGEND_LINE = 11;
/** The title and the legend leave this much for a panel's letter. */
const LEGEND_LEFT = 14;

const label = (text: string, at: XY, anchor: 'start' | 'middle' | 'end'): Shape & { kind: 'text' } => ({
  kind: 'text',
  text,
  at,
  anchor,
  size: TEXT_SIZE,
  colour: INK,
});
const rule = (from: XY, to: XY, colour = INK): Shape => ({ kind: 'path', points: [from, to], colour, width: 0.5 });

/** Of the points within a tenth of a point along x, only the highest and the lowest can be seen. */
function thinned(points: readonly XY[]): XY[] {
  const kept: XY[] = [];
  for (let start = 0, end = 0; start < points.length; start = end) {
    let top = start;
    let bottom = start;
    for (; end < points.length && Math.abs(points[end][0] - points[start][0]) < 0.1; end++) {
      if (points[end][1] < points[top][1]) top = end;
      if (points[end][1] > points[bottom][1]) bottom = end;
    }
    kept.push(points[Math.min(top, bottom)]);
    if (top !== bottom) kept.push(points[Math.max(top, bottom)]);
  }
  return kept;
}

function curveShapes({ colour, style = 'line', isBelowLimit, isMinor }: Curve, points: readonly XY[]): Shape[] {
  const stretches: XY[][] = [[]];
  for (const point of points) {
    if (point.every(Number.isFinite)) stretches[stretches.length - 1].push(point);
    else stretches.push([]);
  }
  const width = isMinor ? 0.3 : style === 'span' ? 0.6 : 1.1;
  const paths = stretches
    .filter((stretch) => stretch.length > 1 && style !== 'points')
    .map((stretch): Shape => ({ kind: 'path', points: thinned(stretch), colour, width, dashed: style === 'dashed' }));
  const marks = (style === 'line' || style === 'dashed' ? [] : points).flatMap(([x, y], nth): Shape[] => {
    if (!Number.isFinite(x + y)) return [];
    if (isBelowLimit?.[nth]) return [{ kind: 'path', points: triangleAround([x, y], 2.8), colour, width: 0.7 }];
    const [across, down] = points[0][0] === points.at(-1)?.[0] ? [2.5, 0] : [0, 2.5];
    if (style === 'span') return [rule([x - across, y - down], [x + across, y + down], colour)];
    return [{ kind: 'dot', at: [x, y], radius: isMinor ? 1.3 : 2.2, colour }];
  });
  return [...paths, ...marks];
}

/** The legend in rows from `top` down, and the height that it takes. */
function layOutLegend(curves: readonly Curve[], left: number, right: number, top: number): [Shape[], number] {
  const shapes: Shape[] = [];
  let x = left;
  let y = top + LEGEND_LINE / 2;
  for (const curve of curves) {
    if (!curve.label) continue;
    const text = shorten(curve.label, (candidate) => roughTextWidth(candidate, TEXT_SIZE) < right - left - 20);
    const width = 20 + roughTextWidth(text, TEXT_SIZE);
    if (x + width > right && x > left) {
      x = left;
      y += LEGEND_LINE;
    }
    const sample = (curve.style === 'points' ? [8] : [0, 16]).map((offset): XY => [x + offset, y]);
    shapes.push(...curveShapes({ ...curve, isBelowLimit: undefined }, sample), label(text, [x + 20, y + 3], 'start'));
    x += width + 8;
  }
  return [shapes, shapes.length > 0 ? y - top + LEGEND_LINE / 2 + 3 : 0];
}

/** About how much height a plot's legend takes at a width. A plot that is given this much more keeps its own size. */
export function plotLegendHeight({ curves }: Plot, width: number): number {
  return layOutLegend(curves, LEGEND_LEFT, width, 0)[1];
}

/** Names where they all fit side by side, and otherwise as many of their numbers as do. They come in order. */
function markerLabels(markers: readonly { x: number; label: string }[], y: number, width: number): Shape[] {
  const room = (x: number, index: number): number =>
    Math.min(
      2 * x,
      2 * (width - x),
      x - (markers[index - 1]?.x ?? -Infinity) - 3,
      (markers[index + 1]?.x ?? Infinity) - x - 3,
    );
  const named = markers.every((marker, index) => roughTextWidth(marker.label, TEXT_SIZE) <= room(marker.x, index));
  let taken = -Infinity;
  return markers.flatMap((marker, index) => {
    const text = named ? marker.label : String(index + 1);
    const half = roughTextWidth(text, TEXT_SIZE) / 2;
    if (marker.x - half < taken + 1) return [];
    taken = marker.x + half;
    return label(text, [marker.x, y], 'middle');
  });
}

/** A tick whose text would touch the last one, or pass the plot's edge, has none. */
function ticksWithRoom(ticks: Axis['ticks'], toX: (value: number) => number, width: number): Axis['ticks'] {
  let taken = -Infinity;
  return ticks.map(({ value, text }) => {
    const half = roughTextWidth(text, TEXT_SIZE) / 2;
    if (toX(value) - half < taken + 2 || toX(value) + half > width) return { value, text: '' };
    taken = toX(value) + half;
    return { value, text };
  });
}

/** An axis's label as near to `middle` as it can be between two ends. It carries the unit, so it shrinks rather than be cut. */
function axisLabel(
  text: string,
  middle: number,
  start: number,
  end: number,
): { text: string; middle: number; size: number } {
  const size = Math.min(TEXT_SIZE, (end - start) / roughTextWidth(text, 1));
  const half = roughTextWidth(text, size) / 2;
  return { text, size, middle: Math.max(start + half, Math.min(middle, end - half)) };
}

/** A line plot for white paper, as shapes inside `size`. */
export function layOutPlot(plot: Plot, { width, height }: Size): Shape[] {
  const { curves, markers = [], stars } = plot;
  const hasDots = curves.some(({ style }) => style?.endsWith('points'));
  const axisOf = plot.isLogarithmic ? logAxisOver : axisOver;
  const xAxis = axisOf(
    curves.map(({ x }) => x),
    plot.xLabel,
    Math.max(2, width / 60),
    hasDots,
  );
  const yAxis = axisOf(
    [...curves.map(({ y }) => y), ...(plot.startsAtZero ? [[0]] : [])],
    plot.yLabel,
    Math.max(2, height / 40),
    true,
  );
  const left = 20 + Math.max(12, ...yAxis.ticks.map(({ text }) => roughTextWidth(text, TEXT_SIZE)));
  const right = width - 10;
  const bottom = height - 28;
  const titleHeight = plot.title ? 14 : 2;
  const [legend, legendHeight] = layOutLegend(curves, LEGEND_LEFT, width, titleHeight);
  const top = titleHeight + legendHeight + (markers.length > 0 ? 13 : stars ? 8 : 3);
  const toX = (x: number): number => left + ((x - xAxis.low) / (xAxis.high - xAxis.low)) * (right - left);
  const toY = (y: number): number => bottom - ((y - yAxis.low) / (yAxis.high - yAxis.low)) * (bottom - top);
  const title = shorten(plot.title ?? '', (candidate) => roughTextWidth(candidate, 10.5) < width - LEGEND_LEFT);
  const xTicks = plot.xTicks?.map((value) => ({ value, text: formatValue(value, 3) })) ?? xAxis.ticks;
  const xLabel = axisLabel(xAxis.label, (left + right) / 2, 12, width);
  const yLabel = axisLabel(yAxis.label, (top + bottom) / 2, 12, height);
  return [
    ...(title ? [{ ...label(title, [LEGEND_LEFT, 9], 'start'), size: 9, bold: true }] : []),
    ...legend,
    ...yAxis.ticks.flatMap(({ value, text }) => [
      rule([left, toY(value)], [right, toY(value)], value === 0 && !plot.isLogarithmic ? '#999999' : '#e6e6e6'),
      rule([left - 3, toY(value)], [left, toY(value)]),
      label(text, [left - 5, toY(value) + 3], 'end'),
    ]),
    ...ticksWithRoom(xTicks, toX, width).flatMap(({ value, text }) => [
      rule([toX(value), bottom], [toX(value), bottom + 3]),
      label(text, [toX(value), bottom + 12], 'middle'),
    ]),
    rule([left, top], [left, bottom]),
    rule([left, bottom], [right, bottom]),
    { ...label(xLabel.text, [xLabel.middle, height - 3], 'middle'), size: xLabel.size },
    { ...label(yLabel.text, [8, yLabel.middle], 'middle'), size: yLabel.size, upright: true },
    ...(stars ?? []).map((star) => label(star.label, [toX(star.x), top], 'middle')),
    ...markerLabels(
      markers.map((marker) => ({ ...marker, x: toX(marker.x) })),
      top - 3,
      width,
    ),
    ...curves.flatMap((curve) =>
      curveShapes(
        curve,
        Array.from(curve.x, (x, i): XY => [toX(x), toY(curve.y[i])]),
      ),
    ),
  ];
}
