/** [x, y] in points from the top left. */
export type XY = readonly [number, number];

/** What both the SVG and the PDF can draw, so that a plot is laid out once. */
export type Shape =
  | { kind: 'path'; points: readonly XY[]; colour: string; width: number; dashed?: boolean }
  | { kind: 'dot'; at: XY; radius: number; colour: string }
  /** `at` is on the baseline. Upright text reads from the bottom to the top. */
  | {
      kind: 'text';
      at: XY;
      text: string;
      size: number;
      colour: string;
      anchor: 'start' | 'middle' | 'end';
      bold?: boolean;
      upright?: boolean;
    };

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** About how wide a text is in DejaVu Sans, which is wider than the fonts that stand in for it. */
export function roughTextWidth(text: string, size: number): number {
  return [...text].reduce((width, letter) => width + (/[ .,:;'()filrtjI-]/.test(letter) ? 0.36 : 0.66) * size, 0);
}

/** Cuts a text short, with an ellipsis, until it fits. */
export function shorten(text: string, fits: (candidate: string) => boolean): string {
  if (fits(text)) return text;
  const letters = [...text];
  const cut = (count: number): string => `${letters.slice(0, count).join('').trimEnd()}…`;
  let [fitting, tooMany] = [1, letters.length];
  while (tooMany - fitting > 1) {
    const middle = (fitting + tooMany) >> 1;
    if (fits(cut(middle))) fitting = middle;
    else tooMany = middle;
  }
  return cut(fitting);
}
