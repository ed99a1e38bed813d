import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

// Small files of kinds that ZeroPhase cannot write itself. The scripts in outside/ make each of them, by the same name.
const folder = join(import.meta.dirname, 'fixtures');

export const FIXTURE_NAMES = readdirSync(folder);
export const fixture = (name) => readFileSync(join(folder, name));
