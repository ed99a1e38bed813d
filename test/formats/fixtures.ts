import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

// Small files of kinds that ZeroPhase cannot write itself. The scripts in outside/ make each of them, by the same name.
const folder = join(import.meta.dirname, 'fixtures');

export const READABLE_FIXTURES = readdirSync(folder).filter((name) => !name.startsWith('claims-'));
export const fixture = (name) => readFileSync(join(folder, name));
