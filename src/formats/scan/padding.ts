import { median, range } from 'd3-array';
import type { Image } from '../../core/image/image.ts';
import { counted } from '../io/messages.ts';

// Scanners fill the corners around a round field of view with one value, and often do not say so. Unlike an empty
// background, such padding surrounds one convex field that never holds its value for long, and that meets it at a step.

/** The field fills at least this share of the image. A ball in a cube fills 0.52. */
const MIN_FIELD_SHARE = 0.3;
/** Padding fills more of an image than the ends of its lines do, which a reconstruction sets to zero. */
const MIN_PADDING_SHARE = 0.03;
const MIN_SIDE_PX = 12;
/** By chance, this share of the field's pixels may hold the padding's value. */
const MAX_COINCIDENT_SHARE = 0.02;
/** In a drawn phantom, more than this share of the pixels equal their neighbour. */
const MAX_FLAT_SHARE = 0.5;
/** A source that fades to nothing differs less from the padding at its rim than from its own next pixel. */
const MIN_RIM_STEP = 1.3;
/** Noise around the padding's value lies below it on at least this share of the rim, and above it too. */
const MIN_SIGN_SHARE = 0.1;

/** The part of each row, from `start` up to `end`, that lies between its leading and its trailing padding. */
type Span = { readonly start: number; readonly end: number };

function spansOf({ data, shape }: Image, value: number): Span[] {
  const columns = shape[shape.length - 1];
  return Array.from({ length: data.length / columns }, (_, row) => {
    let start = row * columns;
    let end = start + columns;
    while (start < end && data[start] === value) start++;
    while (end > start && data[end - 1] === value) end--;
    return { start, end };
  });
}

/** Whether the padding is thicker than the one pixel at each end of a line, along the rows and across them. */
function isThick({ data, shape }: Image, value: number): boolean {
  const columns = shape[shape.length - 1];
  const last = data.length - 1;
  const lastRow = last - columns + 1;
  const inset = [columns + 1, 2 * columns - 2, lastRow - columns + 1, last - columns - 1];
  return inset.some((index) => data[index] === value);
}

function isField({ data }: Image, spans: readonly Span[], value: number): boolean {
  let size = 0;
  let coincident = 0;
  let flat = 0;
  for (const { start, end } of spans) {
    size += end - start;
    for (let i = start + 1; i < end; i++) {
      if (data[i] === value) coincident++;
      if (data[i] === data[i - 1]) flat++;
    }
  }
  const share = size / data.length;
  if (share < MIN_FIELD_SHARE || share > 1 - MIN_PADDING_SHARE) return false;
  return coincident <= MAX_COINCIDENT_SHARE * size && flat <= MAX_FLAT_SHARE * size;
}

/** Whether the field meets the padding at a step, or as noise around its value. */
function endsAbruptly({ data, shape }: Image, spans: readonly Span[], value: number): boolean {
  const columns = shape[shape.length - 1];
  const isEmpty = (span: Span | undefined): boolean => span !== undefined && span.start === span.end;
  const rim = spans.flatMap(({ start, end }, row) => {
    if (end - start < 2) return [];
    const across = (stride: number): number[][] => range(start, end).map((pixel) => [pixel, pixel + stride]);
    return [
      ...(start % columns > 0 ? [[start, start + 1]] : []),
      ...(end % columns > 0 ? [[end - 1, end - 2]] : []),
      ...(isEmpty(spans[row - 1]) ? across(columns) : []),
      ...(isEmpty(spans[row + 1]) ? across(-columns) : []),
    ];
  });
  const below = rim.filter(([outer]) => data[outer] < value).length / rim.length;
  if (below > MIN_SIGN_SHARE && below < 1 - MIN_SIGN_SHARE) return true;
  const step = median(rim, ([outer]) => Math.abs(data[outer] - value)) ?? 0;
  return step > MIN_RIM_STEP * (median(rim, ([outer, inner]) => Math.abs(data[outer] - data[inner])) ?? 0);
}

function paddingOf(image: Image): { value: number; spans: Span[] } | null {
  const { data, shape } = image;
  if (shape.slice(-2).some((length) => length < MIN_SIDE_PX)) return null;
  for (const value of new Set([data[0], data[data.length - 1]])) {
    if (Number.isNaN(value) || !isThick(image, value)) continue;
    const spans = spansOf(image, value);
    if (isField(image, spans, value) && endsAbruptly(image, spans, value)) return { value, spans };
  }
  return null;
}

/** Turns padding that a file does not declare into NaN, in place, and says so. Returns whether there was any. */
export function markUndeclaredPadding(frames: readonly Image[], notices: string[]): boolean {
  const padding = paddingOf(frames[0]);
  if (!padding) return false;
  const { value, spans } = padding;
  const gaps = [...spans, { start: frames[0].data.length }].map(({ start }, row) => [spans[row - 1]?.end ?? 0, start]);
  const isPadded = ({ data }: Image): boolean =>
    gaps.every(([start, end]) => data.subarray(start, end).every((each) => each === value));
  if (!frames.every(isPadded)) return false;
  for (const { data } of frames) for (const [start, end] of gaps) data.fill(NaN, start, end);
  const count = gaps.reduce((total, [start, end]) => total + end - start, 0);
  notices.push(
    `The ${counted(count, 'pixel')} around the field of view all hold ${Number(value.toPrecision(4))}. The file does not declare them, but they are taken as padding.`,
  );
  return true;
}
