import { unitOf, type Grid } from '../core/image/image.ts';
import { placeInImage, planeGrid } from '../core/image/planes.ts';
import { pointAlong } from '../core/measure/profile/line.ts';
import type { Peak } from '../core/measure/profile/peaks.ts';
import type { TextTable } from '../core/measure/text-table.ts';
import { hasClosePair, pairTable } from '../core/measure/vials/resolution-text.ts';
import { diameterTable, sizeWarnings } from '../core/measure/vials/size-text.ts';
import type { Size } from '../core/measure/vials/size.ts';
import type { VialTable } from '../core/measure/vials/vial-table.ts';
import { offersView, widthWarnings } from '../core/measure/vials/vial-text.ts';
import { summarise } from '../core/numerics/statistics.ts';
import type { Baseline } from '../core/study/analysis-settings.ts';
import { tableText } from './table-text.ts';

const widthOf = ({ fwhm, uncertainty, status }: Peak): Pick<Peak, 'fwhm' | 'uncertainty' | 'status'> => ({
  fwhm,
  uncertainty,
  status,
});

/** One image's peaks on all of the lines, as `--json` prints them. `row` is that image's place in each table. */
export function widthsJson(grid: Grid, tables: readonly VialTable[], row: number, baselineRule: Baseline): object {
  const peaks = tables.flatMap(({ line, rows, vials, origin, fit: shape }, nth) =>
    rows[row].cells.flatMap(({ along, across, through, fit, warnings }, vial) => {
      if (!along) return [];
      const { position, height } = along;
      const at = pointAlong(planeGrid(grid, line.plane.axis), line, position);
      const more = {
        line: nth,
        vial,
        at,
        across: across && widthOf(across),
        ...(shape === 'none' ? {} : { fit: fit && { ...fit, position: fit.position + origin } }),
      };
      const inVolume = grid.shape.length === 3 && {
        centre: placeInImage(grid, line.plane, at),
        through: through && widthOf(through),
      };
      return [
        {
          position: position + origin,
          height,
          ...widthOf(along),
          ...more,
          number: vials[vial].number,
          ...inVolume,
          flags: warnings,
        },
      ];
    }),
  );
  const { mean, sd } = summarise(peaks.map(({ fwhm }) => fwhm));
  const lines = tables.map(({ line: { from, to, plane }, rows }) => ({
    from,
    to,
    slice: grid.shape.length === 3 ? plane : null,
    baseline: rows[row].baselineValue,
  }));
  const [level = 0, other] = new Set(lines.map(({ baseline }) => baseline));
  return {
    unit: unitOf(grid),
    baseline: other === undefined ? level : null,
    baselineRule,
    peaks,
    pairs: tables.flatMap(({ vials, rows }, line) =>
      rows[row].pairs.map(({ separation, dip, isResolved }, nth) => ({
        line,
        numbers: [vials[nth].number, vials[nth + 1].number],
        separation,
        dip,
        resolved: isResolved,
      })),
    ),
    mean,
    sd,
    lines,
    warnings: widthWarnings(tables, row),
  };
}

/** A size as `--json` prints it. The fields in millimetres are null for a scan with no spacing. */
export function sizeJson({ shape, diameter, interval, rodLength }: Size, unit: string): object {
  const isInMm = unit === 'mm';
  return {
    diameterMm: isInMm ? diameter : null,
    intervalMm: isInMm ? interval : null,
    diameter,
    interval,
    shape,
    rodLength,
  };
}

export function diametersJson(tables: readonly VialTable[]): object[] {
  return tables.flatMap(({ vials, sizes, unit }, line) =>
    (sizes?.vials ?? []).map((size, nth) => ({
      line,
      number: vials[nth].number,
      ...sizeJson(size, unit),
      warnings: sizeWarnings(size),
    })),
  );
}

/** Each line's tables under the line's ends: its widths, any diameters, and the pairs if some are close. */
export function printTables(tables: readonly VialTable[], widthsOf: (table: VialTable) => TextTable): void {
  const texts = tables.map((table) => {
    const { name, from, to, plane } = table.line;
    const slice = offersView(table, 'through') ? `, in slice ${plane.index} along axis ${plane.axis}` : '';
    const all = (): TextTable[] =>
      [widthsOf(table), diameterTable(table), hasClosePair(table) ? pairTable(table) : null].filter(
        (each) => each !== null,
      );
    const body = table.vials.length > 0 ? all().map(tableText).join('\n') : 'No peak on it stands above the noise.\n';
    return `${name}: from ${from.join(',')} to ${to.join(',')}${slice}\n${body}`;
  });
  process.stdout.write(texts.join('\n'));
}
