import { formatValue } from './display/numbers.ts';

export interface TimeUnit {
  readonly name: string;
  readonly symbol: string;
  readonly hours: number;
}

const MINUTES: TimeUnit = { name: 'Minutes', symbol: 'min', hours: 1 / 60 };
const HOURS: TimeUnit = { name: 'Hours', symbol: 'h', hours: 1 };
export const DAYS: TimeUnit = { name: 'Days', symbol: 'd', hours: 24 };

/** The unit that suits a course of this length. */
export function unitForHours(longestHours: number): TimeUnit {
  return longestHours <= 3 ? MINUTES : longestHours <= 72 ? HOURS : DAYS;
}

export const inUnit = (hours: number, unit: TimeUnit): number => Number((hours / unit.hours).toPrecision(9));

/** A time in a course as the heading of a column, such as "Day 7" or "20 min". */
export function timeHeading(hours: number, unit: TimeUnit): string {
  const amount = formatValue(inUnit(hours, unit), 3);
  return unit === DAYS ? `Day ${amount}` : `${amount} ${unit.symbol}`;
}

/** A duration in the largest unit that it is a whole number of, so that it reads back as it was typed. */
export function durationText(hours: number): string {
  const whole = [DAYS, HOURS, MINUTES].find((unit) => Number.isInteger(inUnit(hours, unit)));
  const unit = whole ?? unitForHours(Math.abs(hours));
  return hours === 0 ? '0' : `${formatValue(inUnit(hours, unit), 6)} ${unit.symbol}`;
}
