import { formatValue } from '../../display/numbers.ts';
import type { Cell } from '../text-table.ts';
import type { Decay } from './half-life.ts';

export const HALF_LIFE_NOTE =
  'A half-life is that of one exponential, fitted from the peak to the last reading above the detection limit, with its 95 % interval in brackets. A curve that does not clearly decay has none.';
export const POOR_FIT_TEXT = 'One exponential fits this curve poorly, so its half-life is only an average.';

/** A value with its interval in brackets. */
export function intervalCell(value: number, interval: readonly number[] | null | undefined): Cell {
  const ends = interval ? ` (${interval.map((end) => formatValue(end, 3)).join(' to ')})` : '';
  return { text: formatValue(value, 3) + ends, value };
}

/** `unit` is how many of the decay's own units make one of those that are shown. */
export function halfLifeCell(decay: Decay, unit = 1): Cell {
  if ('reason' in decay)
    return { text: decay.hasTooFewTimes ? 'too few times' : 'no decay', hint: decay.reason, muted: true };
  const cell = intervalCell(
    decay.value / unit,
    decay.interval.map((end) => end / unit),
  );
  return decay.isPoorFit ? { ...cell, text: `${cell.text} ⚠`, hint: POOR_FIT_TEXT } : cell;
}
