import { greatest, max, range, rollup, sum } from 'd3-array';
import type { Frame, Size } from '../display/drawing.ts';
import { type Grid, type LengthUnit, pixelSize, unitOf } from '../image/image.ts';
import { type FigureOptions, pixelsOf } from '../study/figure-options.ts';

// Sizes are in points of the printed figure.

export const POINTS_PER_MM = 72 / 25.4;
export const MARGIN_PT = 2;
export const LINE_PT = 9;
const COLOUR_BAR_HEIGHT_PT = 17;
/** An image is stretched to be this thick, so that a single line of pixels can be seen. */
export const MIN_IMAGE_PT = 18;
/** The columns are chosen so that the images are no taller than this, which leaves a page room for a plot and a caption. */
export const USUAL_HEIGHT_PT = 150 * POINTS_PER_MM;
/** The images fill the width unless they would then be taller than a journal's page, or than twice that width. */
export const PAGE_HEIGHT_PT = 230 * POINTS_PER_MM;
const GAP_PT = 4;
/** A title needs this width, and a colour bar the second. */
const MIN_TITLE_WIDTH_PT = 36;
const MIN_BAR_WIDTH_PT = 50;
const PLOT_HEIGHT_SHARE = 0.34;
const MIN_PLOT_HEIGHT_PT = 115;
const MAX_PANELS = 25;
const MAX_PIXELS = 80e6;

/** All that a figure's size takes from one of its images. */
export interface FigurePanel {
  /** The 2-D grid that is drawn. */
  readonly plane: Grid;
  readonly kind: 'tracer' | 'residual' | 'anatomy';
}

interface FigureCell {
  readonly title: Frame;
  readonly image: Frame;
  readonly colourBar: Frame | null;
}

/** Where a figure's parts go. */
export interface FigureGrid extends Size {
  readonly columns: number;
  /** Points for each unit of the first panel's extent. */
  readonly scale: number;
  readonly cells: readonly FigureCell[];
  /** It holds the scale bar, and the colour bar if the panels share one. */
  readonly legend: Frame;
  /** It is drawn only if the options ask for a plot. */
  readonly plot: Frame;
}

/** In the plane's own unit. */
export function extentOf(plane: Grid): Size {
  const [height, width] = pixelSize(plane).map((step, axis) => step * plane.shape[axis]);
  return { width, height };
}

/** Pixels cannot be compared with millimetres, so the widest plane of each unit is drawn as wide as that of the first. */
export function unitFactors(planes: readonly Grid[]): Map<LengthUnit, number> {
  const widest = rollup(planes, (own) => max(own, (plane) => extentOf(plane).width) ?? 1, unitOf);
  const [first] = widest.values();
  return new Map([...widest].map(([unit, width]) => [unit, first / width]));
}

/** The planes' extents, all in the unit of the first. */
export function drawnExtents(planes: readonly Grid[]): Size[] {
  const factors = unitFactors(planes);
  return planes.map((plane) => {
    const { width, height } = extentOf(plane);
    const factor = factors.get(unitOf(plane)) ?? 1;
    return { width: factor * width, height: factor * height };
  });
}

/** The planes of one image need only one colour bar. */
export function sharesColourBar({ colourBar, views }: FigureOptions, panels: readonly FigurePanel[]): boolean {
  const count = panels.filter(({ kind }) => kind === 'tracer').length;
  return count > 0 && (colourBar === 'shared' || count <= (views?.length ?? 1));
}

/** The legend has a line for each unit of length, since a scan with no spacing needs a scale bar of its own. */
export function legendHeightOf(planes: readonly Grid[], hasColourBar: boolean): number {
  return Math.max(LINE_PT * new Set(planes.map(unitOf)).size, hasColourBar ? COLOUR_BAR_HEIGHT_PT : 0);
}

/** The greatest scale at which these lengths fit into `room` one after another, if none is drawn shorter than `least`. */
function fittedScale(lengths: readonly number[], least: number, room: number): number {
  const ascending = lengths.toSorted((a, b) => a - b);
  return Math.min(...ascending.map((_, held) => (room - held * least) / sum(ascending.slice(held))));
}

/** The panels in some number of columns. Each column is as wide as its widest image, and each row as tall as its tallest. */
interface Rows {
  readonly scale: number;
  readonly widths: readonly number[];
  readonly heights: readonly number[];
  /** The share of the width that the images take, and the share of the cells that have one. */
  readonly filledWidth: number;
  readonly filledCells: number;
}

function rowsOf(extents: readonly Size[], columns: number, room: Size, leastWidth: number, aroundHeight: number): Rows {
  const widths = range(columns).map(
    (column) =>
      max(
        extents.filter((_, nth) => nth % columns === column),
        ({ width }) => width,
      ) ?? 0,
  );
  const heights = range(0, extents.length, columns).map(
    (first) => max(extents.slice(first, first + columns), ({ height }) => height) ?? 0,
  );
  const width = room.width - GAP_PT * (columns - 1);
  const height = Math.max(room.height - heights.length * aroundHeight, 2 * MIN_IMAGE_PT * heights.length);
  const scale = Math.min(fittedScale(widths, leastWidth, width), fittedScale(heights, MIN_IMAGE_PT, height));
  // Width that the images leave goes to their titles and colour bars.
  const spare = (width - sum(widths, (each) => Math.max(leastWidth, scale * each))) / columns;
  return {
    scale,
    widths: widths.map((each) =>
      Math.max(leastWidth, scale * each, Math.min(2 * MIN_BAR_WIDTH_PT, Math.max(leastWidth, scale * each) + spare)),
    ),
    heights: heights.map((each) => Math.max(MIN_IMAGE_PT, scale * each)),
    filledWidth: (scale * sum(widths)) / width,
    filledCells: extents.length / (columns * heights.length),
  };
}

/** Lays the panels out to fill the width. `titleLines` may be raised once the titles are known to need it. */
export function figureGrid(options: FigureOptions, panels: readonly FigurePanel[], titleLines = 1): FigureGrid {
  const width = options.widthMm * POINTS_PER_MM;
  const room = width - 2 * MARGIN_PT;
  const hasSharedBar = sharesColourBar(options, panels);
  const hasOwnBar = ({ kind }: FigurePanel): boolean => kind === 'residual' || (kind === 'tracer' && !hasSharedBar);
  const barHeight = panels.some(hasOwnBar) ? COLOUR_BAR_HEIGHT_PT : 0;
  const leastWidth = barHeight > 0 ? MIN_BAR_WIDTH_PT : MIN_TITLE_WIDTH_PT;
  const extents = drawnExtents(panels.map(({ plane }) => plane));
  const titleHeightOf = (lines: number): number => lines * LINE_PT + 3;
  const inColumns = (count: number, height: number, lines: number): Rows =>
    rowsOf(extents, count, { width: room, height }, leastWidth, titleHeightOf(lines) + barHeight + GAP_PT);

  const mostColumns = Math.max(1, Math.min(panels.length, Math.floor((room + GAP_PT) / (leastWidth + GAP_PT))));
  const planeCount = options.views?.length ?? 1;
  // The three planes of each of several images stand in one row.
  const asked = options.columns ?? (planeCount > 1 && panels.length > planeCount ? planeCount : null);
  const best = greatest(range(1, mostColumns + 1), (count) => {
    const { scale, filledWidth, filledCells } = inColumns(count, USUAL_HEIGHT_PT, 1);
    return scale * filledWidth ** 4 * filledCells ** 2;
  });
  const columns = Math.min(asked ?? best ?? 1, mostColumns);
  const { scale, widths, heights } = inColumns(columns, Math.max(PAGE_HEIGHT_PT, 2 * width), titleLines);

  const titleHeight = titleHeightOf(titleLines);
  const usedWidth = sum(widths) + GAP_PT * (columns - 1);
  const leftOf = (column: number): number => (width - usedWidth) / 2 + sum(widths.slice(0, column)) + GAP_PT * column;
  const topOf = (row: number): number =>
    MARGIN_PT + sum(heights.slice(0, row)) + (titleHeight + barHeight + GAP_PT) * row;
  const cells = panels.map((panel, nth): FigureCell => {
    const title = {
      x: leftOf(nth % columns),
      y: topOf(Math.floor(nth / columns)),
      width: widths[nth % columns],
      height: titleHeight,
    };
    const image = {
      x: title.x,
      y: title.y + titleHeight,
      width: Math.max(MIN_IMAGE_PT, scale * extents[nth].width),
      height: Math.max(MIN_IMAGE_PT, scale * extents[nth].height),
    };
    const colourBar = {
      x: image.x,
      y: image.y + image.height,
      width: Math.max(image.width, leastWidth),
      height: barHeight,
    };
    return { title, image, colourBar: hasOwnBar(panel) ? colourBar : null };
  });

  const legendWidth = Math.max(usedWidth, Math.min(room, 3 * MIN_BAR_WIDTH_PT));
  const legend = {
    x: (width - legendWidth) / 2,
    y: topOf(heights.length) - (panels.length > 0 ? GAP_PT : 0),
    width: legendWidth,
    height: legendHeightOf(
      panels.map(({ plane }) => plane),
      hasSharedBar,
    ),
  };
  const foot = legend.y + legend.height;
  const plot = {
    x: MARGIN_PT,
    y: foot + GAP_PT,
    width: room,
    height: Math.max(MIN_PLOT_HEIGHT_PT, PLOT_HEIGHT_SHARE * width),
  };
  const height = (options.plot === 'none' ? foot : plot.y + plot.height) + MARGIN_PT;
  return { width, height, columns, scale, cells, legend, plot };
}

/** Why a figure of these panels is too large to be made, or null if it is not. */
export function figureSizeProblem(options: FigureOptions, panels: readonly FigurePanel[]): string | null {
  if (panels.length > MAX_PANELS)
    return `a figure takes up to ${MAX_PANELS} images, and this has ${panels.length}. Choose fewer images or scans.`;
  return pixelCountProblem(options, figureGrid(options, panels).height);
}

/** Why a figure of this height has too many pixels, or null if it has not. */
export function pixelCountProblem({ widthMm, dpi }: FigureOptions, heightPt: number): string | null {
  const heightMm = heightPt / POINTS_PER_MM;
  if (pixelsOf(widthMm, dpi) * pixelsOf(heightMm, dpi) <= MAX_PIXELS) return null;
  return `a figure of ${widthMm} × ${Math.round(heightMm)} mm at ${dpi} dpi is over the limit of ${MAX_PIXELS / 1e6} million pixels. Lower the resolution or the width.`;
}
