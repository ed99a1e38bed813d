import { resolve } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';
import { defaultDatabasePath } from '../../main/store/database.ts';

/** Absolute, since SQLite would take an empty name or ":memory:" for a database that is gone at exit. */
function parsePath(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('Name a file.');
  return resolve(text);
}

export function databaseOption(): Option {
  return new Option('--db <file>', 'the study library').default(defaultDatabasePath()).argParser(parsePath);
}
