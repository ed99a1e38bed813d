import { extent, nice, range, ticks } from 'd3-array';
import { formatValue } from './numbers.ts';

export interface Axis {
  readonly low: number;
  readonly high: number;
  readonly ticks: readonly { value: number; text: string }[];
  /** The axis's label, with the power of ten that its ticks leave out. */
  readonly label: string;
}

const superscript = (exponent: number): string =>
  [...String(exponent)].map((digit) => (digit === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)])).join('');

/** An axis over all the finite values, widened to round numbers if asked. */
export function axisOver(lists: readonly ArrayLike<number>[], label: string, count: number, round: boolean): Axis {
  let low = Infinity;
  let high = -Infinity;
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      if (Number.isFinite(list[i])) [low, high] = [Math.min(low, list[i]), Math.max(high, list[i])];
    }
  }
  if (low > high) [low, high] = [0, 1];
  const margin = high > low ? 0.04 * (high - low) : Math.abs(low) / 2 || 1;
  if (round || high === low) {
    // A curve that dips just under zero should not cost a whole empty division.
    const [roundLow, roundHigh] = high > low ? nice(low, high, count) : [-Infinity, Infinity];
    [low, high] = [Math.max(roundLow, low - margin), Math.min(roundHigh + margin, high + margin)];
  }
  const magnitude = Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high))));
  const exponent = magnitude < -2 || magnitude > 4 ? magnitude : 0;
  const values = ticks(low, high, count);
  const step = (values.length > 1 ? values[1] - values[0] : high - low) / 10 ** exponent;
  const decimals = Math.min(12, Math.max(0, Math.ceil(-Math.log10(step) - 1e-6)));
  return {
    low,
    high,
    ticks: values.map((value) => ({ value, text: (value / 10 ** exponent).toFixed(decimals).replace('-', '−') })),
    label: exponent === 0 ? label : `${label} (×10${superscript(exponent)})`,
  };
}

/** An axis of whole decades over values that are decimal logarithms. */
export function logAxisOver(lists: readonly ArrayLike<number>[], label: string): Axis {
  const [least = 0, most = 1] = extent(lists.flatMap((list) => Array.from(list)).filter(Number.isFinite));
  const low = Math.floor(least - 0.02);
  const high = Math.ceil(most + 0.02);
  return { low, high, label, ticks: range(low, high + 1).map((value) => ({ value, text: formatValue(10 ** value) })) };
}
