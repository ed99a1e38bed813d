import { mmPerUnit } from '../scan/length-units.ts';
import type { Description } from './description.ts';
import type { Page } from './pages.ts';

const INCH = 25.4;
/** By ResolutionUnit. The last two are tifffile's. */
const TAG_UNITS: Readonly<Record<number, number>> = { 2: INCH, 3: 10, 4: 1, 5: 0.001 };
const USUAL_DPI = [1, 72, 75, 90, 96, 100, 120, 144, 150, 192, 200, 240, 300, 400, 600, 1200];

const isUsualDpi = (stepMm: number): boolean => USUAL_DPI.some((dpi) => Math.abs((stepMm * dpi) / INCH - 1) < 2e-4);

/** A resolution is pixels per unit, as a fraction. ImageJ rounds it to six decimals, so more digits are noise. */
function stepOf(resolution: ArrayLike<number> | undefined, unitMm: number | undefined): number | undefined {
  const step = resolution && unitMm && (unitMm * (resolution[1] ?? 1)) / resolution[0];
  return step ? Number(step.toPrecision(7)) : undefined;
}

/** The steps between slices, rows and columns, as far as they can be trusted. */
export function readSteps(page: Page, description: Description, notices: string[]): readonly (number | undefined)[] {
  if (description.stepsMm) return description.stepsMm;
  const { unit, yunit = unit, zunit = unit, spacing } = description.entries;
  const tagUnit = TAG_UNITS[page.ResolutionUnit?.[0] ?? 2];
  const row = stepOf(page.YResolution, unit === undefined ? tagUnit : mmPerUnit(yunit));
  const column = stepOf(page.XResolution, unit === undefined ? tagUnit : mmPerUnit(unit));
  if (row === undefined || column === undefined) return [];
  // Picture editors write their DPI per inch or per centimetre, and ImageJ keeps it as a calibration in those units.
  const unitMm = unit === undefined ? tagUnit : mmPerUnit(unit);
  if ((unitMm === INCH || unitMm === 10) && isUsualDpi(row) && isUsualDpi(column)) return [];
  if (unit === undefined && tagUnit === INCH) {
    notices.push(`Its resolution is in dots per inch, and was not taken as a spacing of ${row} × ${column} mm.`);
    return [];
  }
  return [Math.abs(Number(spacing)) * (mmPerUnit(zunit) ?? NaN), row, column];
}
