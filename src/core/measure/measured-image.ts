import { createImageCache } from '../image/cache.ts';
import { type Grid, type Image, withData } from '../image/image.ts';
import { hasShapeOf, planeOnScanGrid } from '../image/interpolate.ts';
import { extractPlane, type Plane } from '../image/planes.ts';
import type { Raster } from '../image/resample.ts';
import { psfCaution } from '../methods/table.ts';
import { OTHER_GEOMETRY } from '../study/images.ts';
import type { ResultRecord } from '../study/records.ts';
import type { SeriesId } from '../study/series.ts';
import { type Trust, WARNING_LABELS } from '../trust/verdict.ts';

/** One of the images that are measured side by side, all on one grid. */
export interface MeasuredImage {
  readonly key: string;
  readonly label: string;
  readonly series: SeriesId;
  /** On white paper, where it is not that of its series. */
  readonly colour?: string;
  readonly image: Image;
  /** Null or absent for a scan or its truth. */
  readonly result?: Pick<ResultRecord, 'trust' | 'recipe' | 'outcome'> | null;
  /** The trust check of an imported result, which has no record of a run. */
  readonly importedTrust?: Trust | null;
  readonly isOfOtherGeometry?: boolean;
  /**
   * A result made again from its scan with fresh noise added, on a working grid. The spread of a width over these is its
   * uncertainty.
   */
  readonly resamples?: readonly Raster[];
}

export const isResult = (series: SeriesId): boolean => series !== 'reconstruction' && series !== 'truth';

/** The scan itself among its results. */
export function referenceOf<T extends { readonly series: SeriesId }>(images: readonly T[]): T | undefined {
  return images.find(({ series }) => series === 'reconstruction');
}

const cachedPlane = createImageCache<Image>();

/** `extractPlane`, cheap enough to call on every move of the mouse. */
export function planeOf(image: Image, plane: Plane): Image {
  if (image.shape.length === 2) return image;
  return cachedPlane(image, `${plane.axis}/${plane.index}`, () => extractPlane(image, plane));
}

/** A plane of values that may be on a working grid, on the pixels of their scan. */
export function planeOnGrid({ data, shape }: Raster, scan: Grid, plane: Plane): Image {
  const image = { ...withData(scan, data), shape };
  if (hasShapeOf(image, scan)) return planeOf(image, plane);
  return cachedPlane(image, `${plane.axis}/${plane.index}`, () => planeOnScanGrid(image, scan, plane));
}

type Checked = Pick<MeasuredImage, 'result' | 'importedTrust' | 'isOfOtherGeometry'>;

export function trustOf({ result, importedTrust }: Checked): Trust | null {
  return result?.trust ?? importedTrust ?? null;
}

/** What is doubtful about the way in which a result was made: its PSF, and the geometry that it was made with. */
export function cautionsOn({ result, isOfOtherGeometry }: Checked): { label: string; reason: string }[] {
  const ofPsf = result && psfCaution(result.recipe.method, result.outcome);
  return [...(ofPsf ? [ofPsf] : []), ...(isOfOtherGeometry ? [OTHER_GEOMETRY] : [])];
}

/** A result's cautions, and what the trust check found, in a few words each. */
export function cautionLabels(image: Checked): string[] {
  const warnings = trustOf(image)?.warnings.map(({ kind }) => `⚠ ${WARNING_LABELS[kind]}`) ?? [];
  return [...cautionsOn(image).map(({ label }) => label), ...new Set(warnings)];
}
