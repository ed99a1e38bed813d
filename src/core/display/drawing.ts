/** [x, y] in points from the top left. */
export type XY = readonly [number, number];

/** What both the SVG and the PDF can draw, so that a plot or a figure is laid out once. */
export type Shape =
  | { kind: 'path'; points: readonly XY[]; colour: string; width: number; dashed?: boolean }
  | { kind: 'dot'; at: XY; radius: number; colour: string }
  | ({ kind: 'box'; colour: string; opacity?: number } & Frame)
  | ({ kind: 'picture'; png: Uint8Array } & Frame)
  /** An SVG path, as far as it lies within `clip`. */
  | { kind: 'outline'; d: string; clip: Frame; colour: string; width: number; opacity?: number; dashed?: boolean }
  /** Its shapes are placed from `at`. */
  | { kind: 'group'; at: XY; shapes: readonly Shape[] }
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

export interface Frame extends Size {
  readonly x: number;
  readonly y: number;
}

export function outlineOf({ x, y, width, height }: Frame, colour: string, lineWidth: number): Shape {
  const points: XY[] = [
    [x, y],
    [x + width, y],
    [x + width, y + height],
    [x, y + height],
    [x, y],
  ];
  return { kind: 'path', points, colour, width: lineWidth };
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
  let fitting = 1;
  let tooMany = letters.length;
  while (tooMany - fitting > 1) {
    const middle = (fitting + tooMany) >> 1;
    if (fits(cut(middle))) fitting = middle;
    else tooMany = middle;
  }
  return cut(fitting);
}
