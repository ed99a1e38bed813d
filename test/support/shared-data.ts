import { existsSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '../../../shared/data');

/** Reference data lies outside the project. Tests that need it use `describe.skipIf(!hasSharedData)`. */
export const hasSharedData = existsSync(root);
export const sharedPath = (...parts) => join(root, ...parts);

/** Small generated files that are part of the project. */
export const fixturePath = (...parts) => join(import.meta.dirname, '../fixtures', ...parts);
