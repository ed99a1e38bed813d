import { group } from 'd3-array';
import { measureScan, type Measurements } from '../../core/analysis/measure.ts';
import type { Grid } from '../../core/image/image.ts';
import type { Plane } from '../../core/image/planes.ts';
import type { Outcome } from '../../core/methods/outcome.ts';
import { METHODS } from '../../core/methods/table.ts';
import { isResidual, type ReportImage, type ReportResult, type ReportScan } from '../input.ts';

export type ResultImage = ReportImage & { readonly result: ReportResult };

/** A scan with its numbers. */
export interface MeasuredScan extends ReportScan, Measurements {
  readonly grid: Grid;
  /** The images that are not residuals. */
  readonly compared: readonly ReportImage[];
  readonly residuals: readonly ReportImage[];
  readonly results: readonly ResultImage[];
}

function resultsOf({ images }: ReportScan): ResultImage[] {
  return images.filter((image): image is ResultImage => image.result !== null && !isResidual(image));
}

/** Auto could not measure a blur, and its notices say what it did instead. */
export const lacksFit = ({ result }: ResultImage): boolean =>
  METHODS[result.recipe.method].fitsPsf === true && !result.outcome.fit && !result.outcome.psf;

export const listOf = (items: readonly string[]): string => new Intl.ListFormat('en-GB').format(items);

/** Each text that the scans give, once. One that holds for only some of them follows their names and `separator`. */
export function distinctTexts(
  scans: readonly MeasuredScan[],
  textsOf: (scan: MeasuredScan) => string[],
  separator: string,
): string[] {
  const all = scans.flatMap((scan) => textsOf(scan).map((text) => ({ text, name: scan.record.name })));
  return [...group(all, ({ text }) => text)].map(([text, own]) =>
    own.length >= scans.length ? text : own.map(({ name }) => name).join(', ') + separator + text,
  );
}

/** Each PSF that was given to a method, with the names of the results that took it. */
export function usersByPsf(results: readonly ResultImage[]): [NonNullable<Outcome['psf']>, string][] {
  const psfs = new Map(
    results.flatMap(({ result: { outcome } }) => (outcome.psf ? [[outcome.psf.description, outcome.psf]] : [])),
  );
  return [...psfs].map(([description, psf]) => {
    const users = results.filter(({ result }) => result.outcome.psf?.description === description);
    return [psf, listOf(users.map(({ label }) => label))];
  });
}

export function withMeasurements(scan: ReportScan): MeasuredScan {
  const compared = scan.images.filter((image) => !isResidual(image));
  return {
    ...scan,
    grid: compared[0].image,
    compared,
    residuals: scan.images.filter(isResidual),
    results: resultsOf(scan),
    ...measureScan(compared, scan.record.review, scan.iron),
  };
}

/** Which part of a volume a plane is. Empty for a 2-D image. */
export function planeText({ shape, axes }: Grid, { axis, index }: Plane): string {
  if (shape.length === 2) return '';
  if (index === 'mip') return `maximum-intensity projection along the ${axes[axis]} axis`;
  return ['slice', 'row', 'column'].includes(axes[axis])
    ? `${axes[axis]} ${index}`
    : `slice ${index} along ${axes[axis]}`;
}
