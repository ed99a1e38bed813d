import { measureLines } from '../src/core/analysis/measure.ts';
import type { Image } from '../src/core/image/image.ts';
import { findVials } from '../src/core/measure/vials/find-vials.ts';
import { EMPTY_REVIEW, type Review } from '../src/core/study/annotations.ts';

/** A review with the lines that Find vials lays on a scan. */
export function reviewOf(scan: Image): Review {
  const lines = findVials(scan)?.lines ?? [];
  const annotations = lines.map((line, nth) => ({ ...line, kind: 'profile', id: `${nth}`, name: '', vials: [] }));
  return { ...EMPTY_REVIEW, annotations };
}

export interface VialWidths {
  along: number[];
  across: number[];
}

/** A result's FWHM at each of its scan's vials. It is NaN where there is none. */
export function widthsOf(scan: Image, result: Image): VialWidths {
  const images = [
    { key: 'reconstruction', label: '', series: 'reconstruction', image: scan },
    { key: 'result', label: '', series: 'pocs', image: result },
  ];
  const cells = measureLines(images, reviewOf(scan)).flatMap(({ rows }) => rows[1].cells);
  return {
    along: cells.map(({ along }) => along?.fwhm ?? NaN),
    across: cells.map(({ across }) => across?.fwhm ?? NaN),
  };
}

/** By how many per cent each width differs from its counterpart. */
export function percentApart(widths: number[], others: number[]): number[] {
  return widths.map((width, nth) => 100 * Math.abs(width / others[nth] - 1));
}
