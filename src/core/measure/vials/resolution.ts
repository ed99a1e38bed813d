import { group, max, min, sort } from 'd3-array';
import type { SeriesId } from '../../study/series.ts';
import type { WidthWarning } from './flags.ts';
import { commonSeparation, type PeakPair } from './pairs.ts';
import type { VialTable } from './vial-table.ts';

/** One pair of a series in one image. */
export interface PairReading extends PeakPair {
  readonly warnings: readonly WidthWarning[];
}

interface SeriesPair {
  readonly scan: string;
  /** The labels of its two vials. */
  readonly label: string;
  readonly separation: number;
  /** One for each of the series' images. It is null where the pair's scan lacks that image. */
  readonly readings: readonly (PairReading | null)[];
}

interface ImageResolution {
  readonly key: string;
  readonly label: string;
  readonly series: SeriesId;
  readonly colour: string;
  /** The least separation that it resolves along with every greater one. */
  readonly smallestResolved: number | null;
  readonly largestUnresolved: number | null;
}

/** Dip against separation, over the pairs of several scans. The widest pair comes first. */
export interface ResolutionSeries {
  readonly unit: string;
  /** Every dip that the scans ask of a resolved pair. There is usually one. */
  readonly resolvedDips: readonly number[];
  readonly images: readonly ImageResolution[];
  readonly pairs: readonly SeriesPair[];
  /** The scans that show no pair, or that are in another unit. */
  readonly leftOut: readonly string[];
}

export const pairLabel = ({ vials }: VialTable, nth: number): string =>
  `${vials[nth].label} to ${vials[nth + 1].label}`;

export function readingOf({ cells, pairs }: VialTable['rows'][number], nth: number): PairReading {
  return { ...pairs[nth], warnings: [...new Set([...cells[nth].warnings, ...cells[nth + 1].warnings])] };
}

export function resolutionSeries(scans: readonly { name: string; lines: readonly VialTable[] }[]): ResolutionSeries {
  const all = scans.flatMap(({ name, lines }) =>
    lines.filter(({ vials }) => vials.length > 1).map((table) => ({ name, table })),
  );
  const unit = all.at(0)?.table.unit ?? 'mm';
  const tables = all.filter(({ table }) => table.unit === unit);
  const kinds = [
    ...group(
      tables.flatMap(({ table }) => table.rows),
      ({ key }) => key,
    ).values(),
  ].map(([first]) => first);
  const found = tables.flatMap(({ name, table }) =>
    table.vials.slice(1).flatMap((vial, nth): SeriesPair => {
      const readings = kinds.map(({ key }) => {
        const row = table.rows.find((each) => each.key === key);
        return row ? readingOf(row, nth) : null;
      });
      const separation =
        commonSeparation(table.rows.map(({ pairs }) => pairs[nth])) ?? vial.position - table.vials[nth].position;
      return { scan: name, label: pairLabel(table, nth), separation, readings };
    }),
  );
  const images = kinds.map(({ key, label, series, colour }, nth): ImageResolution => {
    const own = found.filter(({ readings }) => readings[nth] !== null);
    const largestUnresolved =
      max(own, ({ readings, separation }) => (readings[nth]?.isResolved ? null : separation)) ?? null;
    const smallestResolved =
      min(own, ({ separation }) => (separation > (largestUnresolved ?? 0) ? separation : null)) ?? null;
    return { key, label, series, colour, smallestResolved, largestUnresolved };
  });
  return {
    unit,
    resolvedDips: sort(new Set(tables.map(({ table }) => table.resolvedDip))),
    images,
    pairs: sort(found, ({ separation }) => -separation),
    leftOut: scans.filter(({ lines }) => !tables.some(({ table }) => lines.includes(table))).map(({ name }) => name),
  };
}
