import { createHash } from 'node:crypto';
import type { z } from 'zod';
import { InputError } from '../../core/errors.ts';
import type { Database } from './database.ts';
import { DamageError } from './failures.ts';

export type Row = Record<string, unknown>;
export type Table = 'studies' | 'scans' | 'marks' | 'scan_pixels' | 'scan_pixel_parts' | 'results' | 'result_pixels';

const columnOf = (field: string): string => field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
const fieldOf = (column: string): string => column.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());

/** Objects and lists are stored as JSON. */
function cellOf(value: unknown): unknown {
  return typeof value === 'object' && value !== null && !(value instanceof Uint8Array) ? JSON.stringify(value) : value;
}

/** Field names come from the code and from schemas, never from a user. Values are always bound. */
function equalities(fields: Row): string[] {
  return Object.keys(fields).map((field) => `"${columnOf(field)}" = ?`);
}

export function insertRow(db: Database, table: Table, fields: Row): number {
  const columns = Object.keys(fields).map((field) => `"${columnOf(field)}"`);
  const sql = `INSERT INTO ${table} (${columns.join(', ')}) VALUES (${columns.map(() => '?').join(', ')})`;
  return Number(db.prepare(sql).run(Object.values(fields).map(cellOf)).lastInsertRowid);
}

/** Sets the fields that are not undefined, and says whether the row exists. */
export function updateRow(db: Database, table: Table, key: Row, changes: Row): boolean {
  const changed = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
  const where = equalities(key).join(' AND ');
  if (Object.keys(changed).length === 0) {
    return db.prepare(`SELECT 1 FROM ${table} WHERE ${where}`).get(Object.values(key)) !== undefined;
  }
  const sql = `UPDATE ${table} SET ${equalities(changed).join(', ')} WHERE ${where}`;
  return db.prepare(sql).run([...Object.values(changed).map(cellOf), ...Object.values(key)]).changes > 0;
}

export function parseJson(text: unknown): unknown {
  try {
    return text === null ? null : JSON.parse(String(text));
  } catch {
    throw new DamageError('a record is not valid JSON');
  }
}

/** A row with its columns named as fields, and the named ones read as JSON. */
export function fieldsOf(row: unknown, jsonFields: readonly string[]): Row {
  return Object.fromEntries(
    Object.entries(row as Row).map(([column, cell]) => {
      const field = fieldOf(column);
      return [field, jsonFields.includes(field) ? parseJson(cell) : cell];
    }),
  );
}

export function parseRecord<T>(schema: z.ZodType<T>, record: unknown): T {
  const parsed = schema.safeParse(record);
  if (!parsed.success) throw new DamageError(`a record's ${parsed.error.issues[0].path.join('.')} is not valid`);
  return parsed.data;
}

/** Refuses what could be written but not read again, such as a NaN, which would lock the user out of its study. */
export function checkStorable<T>(schema: z.ZodType<T>, record: unknown): T {
  const parsed = schema.safeParse(record);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`${path.join('.')} cannot be stored (${message}). Nothing was changed.`);
}

export function sha256(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}
