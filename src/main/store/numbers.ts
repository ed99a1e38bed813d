import type { Database } from './database.ts';
import { NotFoundError } from './failures.ts';

/** A number for a study's next scan or result. None is ever used twice, so pixels can be cached by it. */
export function takeNumber(db: Database, study: number): number {
  const sql = 'UPDATE studies SET last_number = last_number + 1 WHERE id = ? RETURNING last_number';
  const number = db.prepare(sql).pluck().get(study);
  if (number === undefined) throw new NotFoundError(`study ${study} has been deleted.`);
  return Number(number);
}
