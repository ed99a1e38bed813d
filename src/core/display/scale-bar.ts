import type { LengthUnit } from '../image/image.ts';

export interface ScaleBar {
  readonly length: number;
  readonly label: string;
}

/** The longest bar of 1, 2 or 5 times a power of ten that is no longer than `maxLength`. */
export function scaleBar(maxLength: number, unit: LengthUnit): ScaleBar {
  const exponent = Math.floor(Math.log10(maxLength) + 1e-9);
  const digit = [5, 2].find((each) => each * 10 ** exponent <= maxLength * (1 + 1e-9)) ?? 1;
  const length = Number(`${digit}e${exponent}`);
  const inMicrometres = unit === 'mm' && exponent < -1;
  return { length, label: inMicrometres ? `${Number(`${digit}e${exponent + 3}`)} µm` : `${length} ${unit}` };
}
