import type { Image } from '../src/core/image/image.ts';
import { findVials } from '../src/core/measure/vials/find-vials.ts';
import type { VialTable } from '../src/core/measure/vials/vial-table.ts';
import { measurementsOf } from '../test/core/measure/scenes.ts';

/** The tables of the lines that Find vials lays on a scan. The images are given by their series. */
export function foundTablesOf(images: Record<string, Image>): readonly VialTable[] {
  const found = findVials(images.reconstruction)?.lines ?? [];
  const lines = found.map((line, nth) => ({ ...line, kind: 'profile', id: `${nth}`, name: '', vials: [] }));
  return measurementsOf(images, lines).lines;
}

export interface VialWidths {
  along: number[];
  across: number[];
}

/** A result's FWHM at each of its scan's vials. It is NaN where there is none. */
export function widthsOf(scan: Image, result: Image): VialWidths {
  const cells = foundTablesOf({ reconstruction: scan, pocs: result }).flatMap(({ rows }) => rows[1].cells);
  return {
    along: cells.map(({ along }) => along?.fwhm ?? NaN),
    across: cells.map(({ across }) => across?.fwhm ?? NaN),
  };
}

/** By how many per cent each width differs from its counterpart. */
export function percentApart(widths: number[], others: number[]): number[] {
  return widths.map((width, nth) => 100 * Math.abs(width / others[nth] - 1));
}
