import { greatest, max, range } from 'd3-array';
import { type Grid, pixelSize } from '../image/image.ts';
import { type FigureOptions, pixelsOf } from './figure-options.ts';
import type { Frame, Size } from '../display/drawing.ts';

// Sizes are in points of the printed figure.

export const POINTS_PER_MM = 72 / 25.4;
export const MARGIN_PT = 2;
export const GAP_PT = 5;
export const TITLE_HEIGHT_PT = 13;
const BAR_HEIGHT_PT = 19;
export const SHARED_BAR_WIDTH_PT = 44;
/** An image is stretched to be this thick, so that a single line of pixels can be seen. */
export const MIN_IMAGE_PT = 18;
/** A title and a colour bar need this much. */
export const MIN_CELL_WIDTH_PT = 62;
/** The images together are no taller than this share of the figure's width, unless the columns are given. */
const MAX_IMAGES_HEIGHT_SHARE = 0.75;
const PLOT_HEIGHT_SHARE = 0.36;
const MIN_PLOT_HEIGHT_PT = 130;
const MAX_PANELS = 25;
const MAX_PIXELS = 80e6;

/** All that a figure's size takes from one of its images. */
export interface FigurePanel {
  /** The 2-D grid that is drawn. */
  readonly plane: Grid;
  readonly isResidual: boolean;
}

/** Where a figure's panels and plot go. */
export interface FigureGrid extends Size {
  readonly columns: number;
  readonly cellWidth: number;
  /** Points for each unit of the panels' extent. */
  readonly scale: number;
  readonly left: number;
  readonly columnPitch: number;
  readonly rowPitch: number;
  /** Null if every panel has a colour bar of its own. */
  readonly sharedBar: Frame | null;
  /** It is drawn only if the options ask for a plot. */
  readonly plot: Frame;
}

/** In the plane's own unit. */
export function extentOf(plane: Grid): Size {
  const [height, width] = pixelSize(plane).map((step, axis) => step * plane.shape[axis]);
  return { width, height };
}

/** Every panel has the same millimetres to the point. */
export function figureGrid(options: FigureOptions, panels: readonly FigurePanel[]): FigureGrid {
  const width = options.widthMm * POINTS_PER_MM;
  const hasSharedBar = options.colourBar === 'shared' && panels.some(({ isResidual }) => !isResidual);
  const hasOwnBars = panels.some(({ isResidual }) => !hasSharedBar || isResidual);
  const room = width - 2 * MARGIN_PT - (hasSharedBar ? SHARED_BAR_WIDTH_PT : 0);
  const widest = max(panels, ({ plane }) => extentOf(plane).width) ?? 1;
  const tallest = max(panels, ({ plane }) => extentOf(plane).height) ?? 1;
  const around = TITLE_HEIGHT_PT + (hasOwnBars ? BAR_HEIGHT_PT : 0) + GAP_PT;
  const inColumns = (columns: number): Pick<FigureGrid, 'columns' | 'cellWidth' | 'scale'> => {
    const cellWidth = (room - GAP_PT * (columns - 1)) / columns;
    const rows = Math.ceil(panels.length / columns);
    const height = (options.columns === null ? MAX_IMAGES_HEIGHT_SHARE : 2) * width;
    const scale = Math.min(cellWidth / widest, Math.max(MIN_IMAGE_PT, height / rows - around) / tallest);
    return { columns, cellWidth, scale };
  };
  const fitting = range(1, panels.length + 1)
    .map(inColumns)
    .filter(({ cellWidth, columns }) => cellWidth >= MIN_CELL_WIDTH_PT || columns === 1);
  // A full grid looks better than a slightly larger one with a gap.
  const best = greatest(fitting, ({ scale, columns }) => scale * (panels.length % columns === 0 ? 1.6 : 1));
  const { columns, cellWidth, scale } = inColumns(
    options.columns === null ? (best?.columns ?? 1) : Math.min(options.columns, Math.max(1, panels.length)),
  );
  const columnPitch = Math.min(cellWidth, Math.max(scale * widest, 1.5 * MIN_CELL_WIDTH_PT)) + GAP_PT;
  const left = MARGIN_PT + (room + GAP_PT - columns * columnPitch) / 2;
  const imageHeight = Math.max(MIN_IMAGE_PT, scale * tallest);
  const rowPitch = imageHeight + around;
  const foot = MARGIN_PT + Math.ceil(panels.length / columns) * rowPitch;
  const bar = {
    x: left + columns * columnPitch,
    y: MARGIN_PT + TITLE_HEIGHT_PT,
    width: 0,
    height: Math.min(Math.max(imageHeight, 90), foot - MARGIN_PT - around),
  };
  const plot = {
    x: MARGIN_PT,
    y: foot,
    width: width - 2 * MARGIN_PT,
    height: Math.max(MIN_PLOT_HEIGHT_PT, PLOT_HEIGHT_SHARE * width),
  };
  const height = (options.plot === 'none' ? foot - GAP_PT : foot + plot.height) + MARGIN_PT;
  const sharedBar = hasSharedBar ? bar : null;
  return { width, height, columns, cellWidth, scale, left, columnPitch, rowPitch, sharedBar, plot };
}

/** Why a figure of these panels is too large to be made, or null if it is not. */
export function figureSizeProblem(options: FigureOptions, panels: readonly FigurePanel[]): string | null {
  if (panels.length > MAX_PANELS)
    return `a figure takes up to ${MAX_PANELS} images, and this has ${panels.length}. Choose fewer panes.`;
  return pixelCountProblem(options, figureGrid(options, panels).height);
}

/** Why a figure of this height has too many pixels, or null if it has not. */
export function pixelCountProblem({ widthMm, dpi }: FigureOptions, heightPt: number): string | null {
  const heightMm = heightPt / POINTS_PER_MM;
  if (pixelsOf(widthMm, dpi) * pixelsOf(heightMm, dpi) <= MAX_PIXELS) return null;
  return `a figure of ${widthMm} × ${Math.round(heightMm)} mm at ${dpi} dpi is over the limit of ${MAX_PIXELS / 1e6} million pixels. Lower the resolution or the width.`;
}
