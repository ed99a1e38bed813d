import { formatValue } from '../display/numbers.ts';
import type { Grid } from '../image/image.ts';
import { axisNames } from '../image/planes.ts';
import type { Trust } from './verdict.ts';

type Warning = Trust['warnings'][number];

/** One coordinate, as `placeWords` writes it. */
const COORDINATE = String.raw`\S+ (?:= \S+ mm|\d+)`;

export function placeWords(at: readonly number[], grid: Grid): string {
  const { spacingMm } = grid;
  return axisNames(grid)
    .map((name, axis) =>
      spacingMm ? `${name} = ${formatValue(at[axis] * spacingMm[axis], 3)} mm` : `${name} ${at[axis]}`,
    )
    .join(', ');
}

/** A stored warning, with its places on a scan whose spacing may since have been corrected, or its rows and columns exchanged. */
export function warningOn(grid: Grid, warning: Warning, isTransposed: boolean): Warning {
  if (!warning.at) return warning;
  const turned = (place: number[]): number[] =>
    isTransposed ? [...place.slice(0, -2), ...place.slice(-2).reverse()] : place;
  const at = turned(warning.at);
  const storedPlace = new RegExp(`(?<=[Nn]ear )${at.map(() => COORDINATE).join(', ')}`);
  return {
    ...warning,
    at,
    message: warning.message.replace(storedPlace, () => placeWords(at, grid)),
    places: warning.places?.map((place) => ({ at: turned(place.at), reachPx: turned(place.reachPx) })),
  };
}
