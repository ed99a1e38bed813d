import type { Frame, Shape, XY } from '../../core/display/drawing.ts';
import { placeLabels } from '../../core/display/labels.ts';
import { sidesOf } from '../../core/image/place.ts';
import { clamp, quantileOf, sortedSample } from '../../core/numerics/statistics.ts';
import type { Pane } from '../blocks.ts';
import type { Typeface } from './typeface.ts';

const LABEL = { size: 6, height: 8, longest: 150 };
/** A name that is cut to fewer letters than this says nothing. */
const FEWEST_LETTERS = 4;
/** A smaller image has no room for the patient's sides. */
const LEAST_SIDED_PT = 40;

export interface Label {
  readonly text: string;
  readonly colour: string;
  /** For its middle, the best first, given its half width. */
  readonly places: (half: number) => XY[];
}

/** The patient's sides at the top and the right, where they are known. */
export function sideLabels({ plane }: Pane, { x, y, width, height }: Frame): Label[] {
  const down = sidesOf(plane, 0);
  const across = sidesOf(plane, 1);
  if (!down || !across || Math.min(width, height) < LEAST_SIDED_PT) return [];
  const shares = [0.5, 0.4, 0.6, 0.3, 0.7];
  return [
    { text: down[0], colour: '#ffffff', places: () => shares.map((share) => [x + share * width, y]) },
    { text: across[1], colour: '#ffffff', places: () => shares.map((share) => [x + width, y + share * height]) },
  ];
}

/** Gives the brightest tracer in a box of the page, as a share of the way from the background to the top of the colour bar. */
function tracerIn({ plane, window, kind }: Pane, frame: Frame): (box: Frame) => number {
  if (kind !== 'tracer') return () => 0;
  const { data, shape } = plane;
  const background = clamp(quantileOf(sortedSample(data, 10_000), 0.25), window.low, (window.low + window.high) / 2);
  const pixelsOver = (start: number, length: number, whole: number, count: number): number[] => [
    clamp(Math.floor((start / whole) * count), 0, count - 1),
    clamp(Math.ceil(((start + length) / whole) * count), 1, count),
  ];
  return ({ x, y, width, height }) => {
    const [top, bottom] = pixelsOver(y - frame.y, height, frame.height, shape[0]);
    const [left, right] = pixelsOver(x - frame.x, width, frame.width, shape[1]);
    let brightest = background;
    for (let row = top; row < bottom; row++) {
      for (let pixel = row * shape[1] + left; pixel < row * shape[1] + right; pixel++)
        if (data[pixel] > brightest) brightest = data[pixel];
    }
    return (brightest - background) / (window.high - background);
  };
}

/** Each label on a dark ground, off the tracer and off the others. One for which there is no such place is null. */
export function labelShapes(
  type: Typeface,
  pane: Pane,
  frame: Frame,
  labels: readonly Label[],
  mostShare: number,
): (Shape[] | null)[] {
  if (labels.length === 0) return [];
  const requests = labels.map(({ text: whole, colour, places }) => {
    const style = { size: LABEL.size, colour };
    const text = type.fitted(whole, Math.min(LABEL.longest, frame.width - 2), style);
    const halfWidth = type.width(text, style) / 2 + 1;
    const isReadable = !text.endsWith('…') || text.length > FEWEST_LETTERS;
    return { text, style, halfWidth, places: isReadable ? places(halfWidth) : [] };
  });
  return placeLabels(requests, LABEL.height, frame, { shareIn: tracerIn(pane, frame), mostShare }).map((at, nth) => {
    if (!at) return null;
    const { text, style, halfWidth } = requests[nth];
    const box = { x: at[0] - halfWidth, y: at[1] - LABEL.height / 2, width: 2 * halfWidth, height: LABEL.height };
    return [
      { kind: 'box', ...box, colour: '#000000', opacity: 0.7 },
      { kind: 'text', text, at: [at[0], at[1] + 0.36 * LABEL.size], anchor: 'middle', ...style },
    ];
  });
}
