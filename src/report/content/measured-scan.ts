import { group } from 'd3-array';
import type { Measurements } from '../../core/analysis/measure.ts';
import { scanListText } from '../../core/experiment/warnings.ts';
import type { Grid } from '../../core/image/image.ts';
import type { Outcome } from '../../core/methods/outcome.ts';
import { METHODS } from '../../core/methods/table.ts';
import type { ResultRecord } from '../../core/study/records.ts';
import { isResidual, type ReportImage, type ReportScan } from '../input.ts';

export type ResultImage = ReportImage & { readonly result: ResultRecord };

/** A scan with its numbers and its kinds of image at hand. */
export interface MeasuredScan extends ReportScan, Measurements {
  readonly grid: Grid;
  /** The images that were measured. */
  readonly compared: readonly ReportImage[];
  readonly residuals: readonly ReportImage[];
  /** The runs of ZeroPhase's own methods. */
  readonly results: readonly ResultImage[];
  /** The results that other software made. */
  readonly imported: readonly ReportImage[];
}

export function resultsAmong(images: readonly ReportImage[]): ResultImage[] {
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
    own.length >= scans.length ? text : scanListText(own.map(({ name }) => name)) + separator + text,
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

export function measuredScanOf(scan: ReportScan): MeasuredScan {
  const { images } = scan.input;
  return {
    ...scan,
    ...scan.measurements,
    grid: images[0].image,
    compared: images,
    residuals: scan.pictures.filter(isResidual),
    results: resultsAmong(images),
    imported: images.filter(({ ref }) => ref.kind === 'imported'),
  };
}
