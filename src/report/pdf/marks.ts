import type { Frame, Shape, XY } from '../../core/display/drawing.ts';
import { clamp } from '../../core/numerics/statistics.ts';
import type { DrawnMark, Pane } from '../blocks.ts';
import { drawingOf } from './mark-paths.ts';
import { type Label, labelShapes, sideLabels } from './mark-labels.ts';
import type { Typeface } from './typeface.ts';

const MARK = '#5ee6d0';
const COLOURS: Partial<Record<DrawnMark['kind'], string>> = {
  vial: '#ffe14d',
  width: '#ffe14d',
  lesion: '#ffe14d',
  warning: '#ff8a66',
};
/** These are nothing without their labels, and so choose their places first. */
const PRECEDENCE: Partial<Record<DrawnMark['kind'], number>> = { vial: 2, text: 1 };
/** In a figure, a label is left out rather than cover tracer above this share of the colour bar. */
const MOST_COVERED_SHARE = 0.4;

/** The pixel that a mark's label belongs to. */
function anchorOf(mark: DrawnMark): readonly number[] {
  if (mark.kind === 'outline') return mark.segments[mark.segments.length >> 1];
  if (mark.kind === 'path') return mark.points[0];
  return 'at' in mark ? mark.at : mark.from;
}

interface MarkChoices {
  /** A report's tables refer to the labels, so there they cover tracer rather than be left out. */
  readonly mayCoverTracer?: boolean;
  readonly showsSides?: boolean;
}

export interface MarkShapes {
  readonly shapes: Shape[];
  readonly labelsShown: string[];
  readonly labelsLeftOut: string[];
}

/** A pane's marks as vectors, with the labels for which there was room. */
export function markShapes(type: Typeface, pane: Pane, frame: Frame, choices: MarkChoices = {}): MarkShapes {
  const { plane, marks, firstPixel } = pane;
  const [firstRow, firstColumn] = firstPixel ?? [0, 0];
  // An end may lie any distance outside the image, but a PDF's numbers have a limit.
  const place = (start: number, length: number, pixel: number, count: number): number =>
    Number(clamp(start + (length * (pixel + 0.5)) / count, -1e7, 1e7).toFixed(2));
  const toPage = ([row, column]: readonly number[]): XY => [
    place(frame.x, frame.width, column - firstColumn, plane.shape[1]),
    place(frame.y, frame.height, row - firstRow, plane.shape[0]),
  ];
  const peaks = marks.flatMap((mark) => (mark.kind === 'width' ? [[toPage(mark.from), toPage(mark.to)] as const] : []));
  const drawn = marks.map((mark) => ({ ...mark, ...drawingOf(mark, toPage, peaks) }));
  const lines = drawn
    .filter(({ path }) => path)
    .flatMap((mark): Shape[] => [
      { kind: 'outline', d: mark.path, clip: frame, colour: '#000000', width: 1.4, opacity: 0.5 },
      {
        kind: 'outline',
        d: mark.path,
        clip: frame,
        colour: COLOURS[mark.kind] ?? MARK,
        width: 0.6,
        dashed: 'dashed' in mark && mark.dashed,
      },
    ]);
  const isInCrop = ([row, column]: readonly number[]): boolean =>
    [row - firstRow, column - firstColumn].every((index, axis) => index >= -0.5 && index <= plane.shape[axis] - 0.5);
  const labels = drawn
    .filter((mark) => mark.label.trim() && (!firstPixel || isInCrop(anchorOf(mark))))
    .sort((a, b) => (PRECEDENCE[b.kind] ?? 0) - (PRECEDENCE[a.kind] ?? 0))
    .map(({ label, kind, places }): Label => ({ text: label, colour: COLOURS[kind] ?? MARK, places }));
  const sides = choices.showsSides ? sideLabels(pane, frame) : [];
  const placed = labelShapes(
    type,
    pane,
    frame,
    [...labels, ...sides],
    choices.mayCoverTracer ? Infinity : MOST_COVERED_SHARE,
  );
  return {
    shapes: [...lines, ...placed.flatMap((label) => label ?? [])],
    labelsShown: labels.filter((_, nth) => placed[nth]).map(({ text }) => text),
    labelsLeftOut: labels.filter((_, nth) => !placed[nth]).map(({ text }) => text),
  };
}

/** The labels that none of these panes had room for. */
export function labelsNowhere(panes: readonly Omit<MarkShapes, 'shapes'>[]): string[] {
  const shown = new Set(panes.flatMap(({ labelsShown }) => labelsShown));
  return [...new Set(panes.flatMap(({ labelsLeftOut }) => labelsLeftOut))].filter((text) => !shown.has(text));
}
