import type { IronContext, Quantification } from '../measure/iron/quantification.ts';
import { quantify } from '../measure/iron/quantify.ts';
import type { MeasuredImage } from '../measure/measured-image.ts';
import { numberVials } from '../measure/vials/numbering.ts';
import { measureStenosis, type Stenosis } from '../measure/vials/stenosis.ts';
import { measureLine, type VialTable } from '../measure/vials/vial-table.ts';
import { isProfileLine, type Review } from '../study/review.ts';

/** Every number that a scan's annotations give. */
export interface Measurements {
  readonly lines: readonly VialTable[];
  readonly stenosis: Stenosis | null;
  readonly quantification: Quantification | null;
}

/** The vials on each of a scan's profile lines, numbered through all of them. */
export function measureLines(images: readonly MeasuredImage[], review: Review): VialTable[] {
  const tables = review.annotations.filter(isProfileLine).map((line) => measureLine(images, line, review.measurement));
  return numberVials(tables, images[0].image);
}

/** Measures a scan and its results, which `images` holds in that order. */
export function measureScan(images: readonly MeasuredImage[], review: Review, iron?: IronContext): Measurements {
  return {
    lines: measureLines(images, review),
    stenosis: measureStenosis(images, review),
    quantification: quantify(images, review, iron),
  };
}
