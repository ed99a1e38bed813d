import { min } from 'd3-array';
import { pixelSize, type Grid } from '../../image/image.ts';
import { placeInImage } from '../../image/planes.ts';
import { numbered, type VialTable } from './vial-table.ts';
/** Two lines meet one vial if its peaks on them lie within this share of its narrowest width. */
const SAME_VIAL = 0.5;

/** Numbers the vials through all of a scan's lines, in order. A vial that several lines cross keeps its first number. */
export function numberVials(tables: readonly VialTable[], grid: Grid): VialTable[] {
  const size = pixelSize(grid);
  const known: { place: number[] | null; width: number }[] = [];
  return tables.map((table) => {
    const earlier = new Set(known);
    const vials = table.vials.map((vial, nth) => {
      const { along, across } = table.rows[0].cells[nth];
      const place = placeInImage(grid, table.line.plane, vial.at);
      const width = min([along?.fwhm, across?.fwhm], (fwhm) => fwhm) ?? 3 * Math.min(...size);
      const distance = (other: number[]): number =>
        Math.hypot(...other.map((at, axis) => (at - (place?.[axis] ?? NaN)) * size[axis]));
      const same = [...earlier].find(
        (other) => other.place && distance(other.place) < SAME_VIAL * Math.min(width, other.width),
      );
      if (same) earlier.delete(same);
      return { ...vial, ...numbered(vial.edit, same ? known.indexOf(same) + 1 : known.push({ place, width })) };
    });
    return { ...table, vials };
  });
}
