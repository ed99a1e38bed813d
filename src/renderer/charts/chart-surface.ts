import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import type { XY } from '../../core/display/drawing.ts';
import { formatValue } from '../../core/display/numbers.ts';
import { type Curve, type Plot, triangleAround } from '../../core/display/plot.ts';
import type { Size } from '../controls/use-size.ts';
import { alignedData, isDense, rangeOf } from './chart-data.ts';
import { screenColour } from './screen-colour.ts';

const INK = '#9ca4b1';
const FONT = 'system-ui, sans-serif';
const TICK_PX = 4;

const isLine = ({ style, x }: Curve): boolean => style !== 'span' && style !== 'points' && x.length > 0;

/** A curve's points, or the ticks and the line of a span. uPlot itself draws the other lines. */
function drawSymbols(chart: uPlot, { colour, style, x, y, isBelowLimit, isMinor }: Curve): void {
  if (style !== 'span' && !style?.endsWith('points')) return;
  const { ctx } = chart;
  const ratio = uPlot.pxRatio;
  const places = Array.from(x, (value, nth): XY => [
    chart.valToPos(value, 'x', true),
    chart.valToPos(y[nth], 'y', true),
  ]);
  const stroke = (points: readonly XY[]): void => {
    ctx.beginPath();
    for (const point of points) ctx.lineTo(...point);
    ctx.stroke();
  };
  ctx.strokeStyle = ctx.fillStyle = screenColour(colour);
  if (style === 'span') {
    const [across, down] = x[0] === x[1] ? [ratio, 0] : [0, ratio];
    return stroke(
      places.flatMap(([left, top]) => [0, -TICK_PX, TICK_PX, 0].map((by): XY => [left + by * across, top + by * down])),
    );
  }
  for (const [nth, place] of places.entries()) {
    if (isBelowLimit?.[nth]) {
      stroke(triangleAround(place, 5 * ratio));
      continue;
    }
    ctx.beginPath();
    ctx.arc(...place, (isMinor ? 2 : 3.3) * ratio, 0, 2 * Math.PI);
    ctx.fill();
  }
}

function drawMarks(chart: uPlot, { curves, markers = [], stars = [] }: Plot): void {
  const { ctx, bbox } = chart;
  const ratio = uPlot.pxRatio;
  ctx.save();
  ctx.setLineDash([]);
  ctx.lineWidth = ratio;
  for (const curve of curves) drawSymbols(chart, curve);
  Object.assign(ctx, {
    fillStyle: '#e2e5ea',
    font: `${11 * ratio}px ${FONT}`,
    textAlign: 'center',
    textBaseline: 'bottom',
  });
  const places = markers.map(({ x }) => chart.valToPos(x, 'x', true));
  const room = Math.min(bbox.width / 3, ...places.slice(1).map((x, index) => x - places[index]));
  const showsNames = markers.every(({ label }) => ctx.measureText(label).width < room - 4);
  markers.forEach(({ label }, index) => ctx.fillText(showsNames ? label : String(index + 1), places[index], bbox.top));
  for (const { x, label } of stars) ctx.fillText(label, chart.valToPos(x, 'x', true), bbox.top);
  ctx.restore();
}

function axisFor(label: string, size: number, space: number, isLogarithmic = false): uPlot.Axis {
  return {
    label,
    size,
    space,
    labelSize: 15,
    gap: 2,
    stroke: INK,
    font: `11px ${FONT}`,
    labelFont: `11px ${FONT}`,
    grid: { stroke: '#262b33', width: 1 },
    ticks: { stroke: '#444b57', width: 1, size: 3 },
    values: (_, ticks) => ticks.map((tick) => formatValue(isLogarithmic ? 10 ** tick : tick)),
    ...(isLogarithmic && { incrs: [1, 2, 5] }),
  };
}

/** A plot on a canvas. Only this folder knows uPlot. */
export class ChartSurface {
  readonly #element: HTMLElement;
  #chart: uPlot | null = null;
  #plot: Plot = { xLabel: '', yLabel: '', curves: [] };
  /** All that uPlot cannot change once it has been made. */
  #layout = '';

  constructor(element: HTMLElement) {
    this.#element = element;
  }

  show(plot: Plot, size: Size): void {
    this.#plot = plot;
    const lines = plot.curves.filter(isLine);
    const layout = JSON.stringify([
      plot.xLabel,
      plot.yLabel,
      size,
      isDense(lines, size.width),
      lines.map(({ colour, style, isMinor }) => [colour, style, isMinor]),
    ]);
    if (layout === this.#layout) return this.#chart?.setData(alignedData(lines, size.width));
    this.close();
    this.#layout = layout;
    this.#chart = new uPlot(this.#optionsFor(lines, size), alignedData(lines, size.width), this.#element);
  }

  /** The x of a place in the window, or null outside the plot's area. */
  xAt(clientX: number): number | null {
    const box = this.#chart?.over.getBoundingClientRect();
    return this.#chart && box && clientX >= box.left && clientX <= box.right
      ? this.#chart.posToVal(clientX - box.left, 'x')
      : null;
  }

  close(): void {
    this.#chart?.destroy();
    this.#chart = null;
    this.#layout = '';
  }

  #optionsFor(lines: readonly Curve[], size: Size): uPlot.Options {
    const { xLabel, yLabel, isLogarithmic } = this.#plot;
    const all = (axis: 'x' | 'y'): ArrayLike<number>[] => this.#plot.curves.map((curve) => curve[axis]);
    const xMargin = (): number => (this.#plot.curves.some(({ style }) => style?.endsWith('points')) ? 0.04 : 0);
    // Without a GPU, a line of one pixel is drawn several times faster than a wider one.
    const width = isDense(lines, size.width) ? 1 : 1.4;
    const series = lines.map(({ colour, style, isMinor }): uPlot.Series => ({
      stroke: screenColour(colour),
      width: isMinor ? 0.4 : width,
      spanGaps: true,
      pxAlign: false,
      dash: style === 'dashed' ? [5, 4] : undefined,
      points: { show: false },
    }));
    return {
      ...size,
      padding: [this.#plot.markers || this.#plot.stars ? 15 : 8, 14, 0, 2],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: () => rangeOf(all('x'), xMargin()) },
        y: { range: () => rangeOf([...all('y'), this.#plot.startsAtZero ? [0] : []], 0.04) },
      },
      axes: [axisFor(xLabel, 18, 56, isLogarithmic), axisFor(yLabel, 46, 26, isLogarithmic)],
      series: [{}, ...series],
      hooks: { draw: [(chart): void => drawMarks(chart, this.#plot)] },
    };
  }
}
