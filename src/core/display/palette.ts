import { interpolateSinebow } from 'd3-scale-chromatic';

/** Okabe and Ito's colours and then Tol's muted ones, which stay apart for colour-blind readers. */
const PALETTE = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#cc79a7',
  '#e69f00',
  '#56b4e9',
  '#882255',
  '#999933',
  '#332288',
  '#117733',
  '#aa4499',
  '#8c510a',
];
const GOLDEN_SHARE = 0.618034;
const DARKENING = 0.75;

/** A colour for white paper. Past the end of the palette, each next hue lies as far as it can from the earlier ones. */
export function nthColour(nth: number, palette: readonly string[] = PALETTE): string {
  if (nth < palette.length) return palette[nth];
  const channels = interpolateSinebow((nth * GOLDEN_SHARE) % 1).match(/\d+/g) ?? [];
  return `#${channels
    .map((level) =>
      Math.round(DARKENING * Number(level))
        .toString(16)
        .padStart(2, '0'),
    )
    .join('')}`;
}
