import type { Blend } from '../core/display/paint.ts';
import type { Raster } from '../core/image/resample.ts';
import type { Plot } from '../core/display/plot.ts';
import type { DisplayWindow } from '../core/display/window.ts';
import type { Image } from '../core/image/image.ts';
import type { TextTable } from '../core/measure/text-table.ts';
import type { Point } from '../core/study/annotations.ts';
import type { FigurePanel } from '../core/figure/grid.ts';

/** Something drawn over an image. Points are in its pixels. */
export type DrawnMark =
  | {
      kind: 'profile' | 'ruler' | 'arrow' | 'rectangle' | 'ellipse';
      from: Point;
      to: Point;
      label: string;
      dashed?: boolean;
    }
  /** The edges of a grown region's pixels. */
  | { kind: 'outline'; segments: readonly (readonly number[])[]; label: string; dashed: boolean }
  /** A vessel's centreline. */
  | { kind: 'path'; points: readonly Point[]; label: string; dashed: boolean }
  /** The middle of a stenosis, whose vessel runs from `from` to `to` there. */
  | { kind: 'lesion'; at: Point; from: Point; to: Point; label: string }
  | { kind: 'text' | 'seed' | 'warning'; at: Point; label: string }
  /** A vial's number, on a line. */
  | { kind: 'vial'; at: Point; from: Point; to: Point; label: string }
  /** The two places where a profile falls to half of a peak. */
  | { kind: 'width'; from: Point; to: Point; label: string };

export interface Pane extends FigurePanel {
  readonly title: string;
  /** Follows the title, in lighter type. */
  readonly remark: string;
  readonly colour: string;
  readonly plane: Image;
  readonly window: DisplayWindow;
  readonly colourMap: string;
  /** For a crop, the pixel of the whole plane at which it starts. The marks are in the whole plane's pixels. */
  readonly firstPixel?: readonly number[];
  readonly anatomy?: Blend & { readonly plane: Raster };
  readonly marks: readonly DrawnMark[];
}

export interface Figure {
  readonly kind: 'panes';
  readonly panes: readonly Pane[];
  readonly smooth: boolean;
  /** The share of a page's height that it may take. */
  readonly share: number;
  /** All panes have one window, so a row needs only one scale bar and one colour bar. */
  readonly isOnOneScale?: boolean;
  readonly caption: string;
}

/** Scans by subject and time, all under one window. */
export interface PaneGrid {
  readonly columns: readonly string[];
  /** A row's label has one or two lines. A pane is null where the subject has no scan at that time. */
  readonly rows: readonly { readonly label: readonly string[]; readonly panes: readonly (Pane | null)[] }[];
  readonly smooth: boolean;
  readonly caption: string;
}

export type Fact = readonly [label: string, value: string];

/** A report says what it has to say as a list of these. Only `pdf/` knows about pages. */
export type Block =
  | { kind: 'title'; text: string; byline: string }
  | { kind: 'heading'; level: 1 | 2; text: string }
  | { kind: 'paragraph' | 'note'; text: string }
  /** The answer that a report leads with. */
  | { kind: 'finding'; text: string }
  | { kind: 'warnings'; title: string; items: readonly string[] }
  | { kind: 'facts'; facts: readonly Fact[] }
  /** Each command is a list of the pieces between which it may be broken. */
  | { kind: 'commands'; note: string; commands: readonly (readonly string[])[] }
  | { kind: 'table'; table: TextTable }
  | { kind: 'plot'; plot: Plot; caption: string }
  | { kind: 'plots'; plots: readonly Plot[]; caption: string }
  | ({ kind: 'pane-grid' } & PaneGrid)
  | Figure;

/** Nothing, where there is nothing to put under the heading. */
export function section(level: 1 | 2, text: string, blocks: readonly Block[]): Block[] {
  return blocks.length > 0 ? [{ kind: 'heading', level, text }, ...blocks] : [];
}

/** Leaves out the facts that have no value. */
export function factsBlock(facts: readonly (readonly [string, string | null | undefined | false])[]): Block[] {
  const known = facts.flatMap(([label, value]): Fact[] => (value && value.trim() ? [[label, value]] : []));
  return known.length > 0 ? [{ kind: 'facts', facts: known }] : [];
}

export function warningsBlock(title: string, items: readonly string[]): Block[] {
  return items.length > 0 ? [{ kind: 'warnings', title, items }] : [];
}

export function tableBlocks(...tables: (TextTable | null)[]): Block[] {
  return tables.flatMap((table): Block[] => (table && table.rows.length > 0 ? [{ kind: 'table', table }] : []));
}
