import type { Quantification } from '../measure/iron/quantification.ts';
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

/** Measures a scan and its results, which `images` holds in that order. Exports, `analyze` and the report come here. */
export function measureScan(images: readonly MeasuredImage[], review: Review): Measurements {
  const tables = review.annotations.filter(isProfileLine).map((line) => measureLine(images, line, review.measurement));
  return {
    lines: numberVials(tables, images[0].image),
    stenosis: measureStenosis(images, review),
    quantification: quantify(images, review),
  };
}
