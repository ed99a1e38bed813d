/** What stands in for a number that could not be measured. */
export const NO_VALUE = '–';

/** To significant digits without trailing zeros, and with an exponent when very large or small. Whole digits are kept. */
export function formatValue(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return NO_VALUE;
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size === 0) return '0';
  if (size < 1e-3 || size >= 1e6) return rounded.toExponential().replace('e+', 'e');
  return String(size >= 10 ** digits ? Math.round(value) : rounded);
}

/** Like `toFixed`, but never "-0.0". */
export function formatFixed(value: number, decimals: number): string {
  return (Number(value.toFixed(decimals)) + 0).toFixed(decimals);
}

/** Two decimals, and more where that would leave fewer than three digits. */
function lengthDecimals(length: number): number {
  return length === 0 ? 2 : Math.min(9, Math.max(2, 2 - Math.floor(Math.log10(Math.abs(length)))));
}

export function formatLength(length: number, unit?: string): string {
  return formatFixed(length, lengthDecimals(length)) + (unit ? ` ${unit}` : '');
}

/** A length and its standard deviation to the same decimals. One too small to show is rounded up, never to zero. */
export function formatWithUncertainty(length: number, sd: number | null): string {
  if (sd === null) return formatLength(length);
  const decimals = lengthDecimals(length);
  return `${formatLength(length)} ± ${(sd > 0 ? Math.max(sd, 10 ** -decimals) : 0).toFixed(decimals)}`;
}
