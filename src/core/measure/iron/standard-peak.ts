import { USUAL_RESOLVED_DIP } from '../../study/analysis-settings.ts';
import { least } from 'd3-array';
import type { Image } from '../../image/image.ts';
import type { Point, ProfileLine } from '../../study/annotations.ts';
import { measureLine } from '../vials/vial-table.ts';

/** A standard's peak in its scan, as a profile line through it shows it. */
export interface StandardPeak {
  readonly height: number;
  /** These two are null without a spacing, or where the peak does not fall to half on both sides. */
  readonly fwhmMm: number | null;
  readonly fwhmAcrossMm: number | null;
}

/** Measures the peak at a place with a line along the drive axis. It is null if that line shows no peak. */
export function measureStandardPeak(image: Image, at: readonly number[]): StandardPeak | null {
  const { shape, driveAxis, spacingMm } = image;
  const planeAxis = driveAxis === 0 && shape.length === 3 ? 1 : 0;
  const inPlane = (place: readonly number[]): Point =>
    (shape.length === 3 ? place.toSpliced(planeAxis, 1) : [...place]) as Point;
  const line: ProfileLine = {
    kind: 'profile',
    id: 'standard',
    name: '',
    plane: { axis: planeAxis, index: shape.length === 3 ? at[planeAxis] : 0 },
    from: inPlane(at.with(driveAxis, 0)),
    to: inPlane(at.with(driveAxis, shape[driveAxis] - 1)),
    vials: [],
  };
  const scan = { key: 'scan', label: '', series: 'reconstruction', image } as const;
  const { vials, rows } = measureLine([scan], line, { baseline: 'zero', fit: 'none', resolvedDip: USUAL_RESOLVED_DIP });
  const [row, column] = inPlane(at);
  const nearest = least(vials, (vial) => Math.hypot(vial.at[0] - row, vial.at[1] - column));
  const { along, across } = (nearest && rows[0].cells[vials.indexOf(nearest)]) ?? {};
  if (!along) return null;
  return { height: along.height, fwhmMm: spacingMm && along.fwhm, fwhmAcrossMm: spacingMm && (across?.fwhm ?? null) };
}
