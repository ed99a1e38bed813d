import { min, sort } from 'd3-array';
import { pixelSize, type Grid } from '../../image/image.ts';
import { placeInImage } from '../../image/planes.ts';
import { numbered, type Vial, type VialTable } from './vial-table.ts';

/** Two lines meet one vial if its peaks on them lie within this share of its narrowest width. */
const SAME_VIAL_WIDTH_SHARE = 0.5;
/** A vial that has no width is taken to be this wide. */
const FALLBACK_WIDTH_PX = 3;

/** A place on a line that takes a number. */
interface Crossing {
  readonly table: VialTable;
  /** It is null for a dropped peak. */
  readonly vial: Vial | null;
  readonly position: number;
  /** It is null in a projection, which has no depth. */
  readonly place: number[] | null;
  readonly width: number;
}

function crossingsOf(table: VialTable, grid: Grid): Crossing[] {
  const placeOf = (at: Vial['at']): number[] | null => placeInImage(grid, table.line.plane, at);
  const vials = table.vials.map((vial, nth) => {
    const { along, across } = table.rows[0].cells[nth];
    const width = min([along?.fwhm, across?.fwhm], (fwhm) => fwhm) ?? FALLBACK_WIDTH_PX * Math.min(...pixelSize(grid));
    return { table, vial, position: vial.position, place: placeOf(vial.at), width };
  });
  const dropped = table.dropped.map(({ position, at, roughWidth }) => {
    return { table, vial: null, position, place: placeOf(at), width: roughWidth };
  });
  return sort([...vials, ...dropped], ({ position }) => position);
}

function areOneVial(a: Crossing, b: Crossing, grid: Grid): boolean {
  const other = b.place;
  if (!a.place || !other) return false;
  const distance = Math.hypot(...a.place.map((at, axis) => (at - other[axis]) * pixelSize(grid)[axis]));
  return distance < SAME_VIAL_WIDTH_SHARE * Math.min(a.width, b.width);
}

/**
 * Numbers the vials through all of a scan's lines, in order. A vial that several lines cross keeps its first number. A
 * dropped peak keeps its number from the others, and added vials come last, so that neither edit renumbers any vial.
 */
export function numberVials(tables: readonly VialTable[], grid: Grid): VialTable[] {
  const crossings = tables.flatMap((table) => crossingsOf(table, grid));
  const ordered = [...crossings.filter(({ vial }) => !vial?.isAdded), ...crossings.filter(({ vial }) => vial?.isAdded)];
  const byNumber: Crossing[][] = [];
  const numbers = new Map<Vial | null, number>();
  for (const crossing of ordered) {
    const known = byNumber.findIndex(
      (same) => same.every(({ table }) => table !== crossing.table) && areOneVial(same[0], crossing, grid),
    );
    if (known < 0) byNumber.push([crossing]);
    else byNumber[known].push(crossing);
    numbers.set(crossing.vial, known < 0 ? byNumber.length : known + 1);
  }
  return tables.map((table) => ({
    ...table,
    vials: table.vials.map((vial) => ({
      ...vial,
      ...numbered(vial.edit, numbers.get(vial) ?? vial.number, table.noun),
    })),
  }));
}
