import uPlot from 'uplot';
import type { Curve } from '../../core/display/plot.ts';

export function isDense(lines: readonly Curve[], width: number): boolean {
  return lines.some(({ x }) => x.length > 3 * width);
}

/** The lowest and the highest value of each of `count` stretches, in their order, so that no peak is lost. */
function extremesOf(values: ArrayLike<number>, count: number): number[] {
  const kept: number[] = [];
  for (let stretch = 0, index = 0; stretch < count; stretch++) {
    let low = index;
    let high = index;
    for (const end = ((stretch + 1) * values.length) / count; index < end; index++) {
      if (values[index] < values[low]) low = index;
      if (values[index] > values[high]) high = index;
    }
    kept.push(values[Math.min(low, high)], values[Math.max(low, high)]);
  }
  return kept;
}

export function rangeOf(lists: readonly ArrayLike<number>[], margin: number): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (const list of lists) {
    for (let index = 0; index < list.length; index++) {
      if (list[index] < low) low = list[index];
      if (list[index] > high) high = list[index];
    }
  }
  if (!(high > low)) return low < Infinity ? [low - (Math.abs(low) || 1), low + (Math.abs(low) || 1)] : [0, 1];
  return [low - margin * (high - low), high + margin * (high - low)];
}

/** uPlot wants one x for all. Profiles have that already, and are drawn too often to be joined. */
export function alignedData(lines: readonly Curve[], width: number): uPlot.AlignedData {
  const [first] = lines;
  if (!first) return [[0, 1]];
  const sharesX = lines.every(
    ({ x }) => x.length === first.x.length && [0, 1, x.length - 1].every((at) => x[at] === first.x[at]),
  );
  const curves = [first.x, ...lines.map(({ y }) => y)];
  if (sharesX)
    return (isDense(lines, width) ? curves.map((values) => extremesOf(values, width)) : curves) as uPlot.AlignedData;
  return uPlot.join(lines.map(({ x, y }) => [Array.from(x), Array.from(y)]));
}
