import { group } from 'd3-array';
import type { Quantification } from '../measure/iron/quantification.ts';
import { regionName } from '../measure/iron/quantify-warnings.ts';
import type { IronRow } from '../measure/iron/trend.ts';
import { daysBetween, isDate } from '../study/subjects.ts';
import type { IronScan } from './iron-inputs.ts';

/** A row for each sample in each frame of a scan. */
export function rowsOf(scan: IronScan, frames: readonly Quantification[]): IronRow[] {
  const { id, name, subjectId, subject, date, frameSeconds, keyFrame } = scan;
  return frames.flatMap(({ regions, findings }, frame) =>
    regions
      .filter(({ region }) => region.role === 'sample')
      .map(({ region, signal, ironUg, uncertaintyUg, detectionLimitUg, isBelowLimit, cells }) => ({
        scan: id,
        subjectId,
        regionId: region.regionId,
        scanName: name,
        subject,
        date,
        day: null,
        frame,
        isKeyFrame: frame === keyFrame,
        seconds: frameSeconds && Number((frame * frameSeconds).toPrecision(12)),
        region: regionName(region),
        signal,
        ironUg: isBelowLimit ? null : ironUg,
        uncertaintyUg: isBelowLimit ? null : uncertaintyUg,
        detectionLimitUg,
        isBelowLimit,
        cells,
        percentOfFirst: null,
        warnings: findings
          .filter((finding) => !finding.regions || finding.regions.includes(region))
          .map(({ kind, message }) => ({ kind, message })),
      })),
  );
}

/** Adds each row's day and its percentage of the same region in the subject's first scan. The rows are in date order. */
export function withCourses(rows: readonly IronRow[]): IronRow[] {
  const bySubject = group(rows, ({ subjectId }) => subjectId);
  const keyRows = group(
    rows.filter(({ isKeyFrame }) => isKeyFrame),
    ({ subjectId }) => subjectId,
    ({ regionId }) => regionId,
  );
  return rows.map((row) => {
    const start = bySubject.get(row.subjectId)?.[0].date ?? '';
    const first = keyRows.get(row.subjectId)?.get(row.regionId)?.[0];
    const field = first?.ironUg === null && !first.isBelowLimit ? 'signal' : 'ironUg';
    const value = row[field];
    const whole = first?.[field] ?? 0;
    return {
      ...row,
      day: isDate(row.date) && isDate(start) ? daysBetween(start, row.date) : null,
      percentOfFirst: value !== null && whole > 0 ? (100 * value) / whole : null,
    };
  });
}
