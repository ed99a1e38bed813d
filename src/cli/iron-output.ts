import type { IronRow } from '../core/measure/iron/rows.ts';

/** What every command's JSON says of one reading's iron. */
export function ironJson(row: IronRow): object {
  const { ironUg, uncertaintyUg, detectionLimitUg, isBelowLimit, cells, percentOfFirst } = row;
  return { ironUg, uncertaintyUg, detectionLimitUg, belowLimit: isBelowLimit, cells, percentOfFirst };
}
