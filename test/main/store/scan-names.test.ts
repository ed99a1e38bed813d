import { expect, test } from 'vitest';
import { run } from '../../../src/workers/jobs/decode.ts';

const bytes = new TextEncoder().encode('1.5,2.5,4.5\n7.5,3.5,0.5\n');

test.each(['mouse.csv', 'day 1/mouse.csv', 'day 1\\mouse.csv'])('%s gives a scan named mouse', async (name) => {
  expect((await run({ name, files: [{ name, bytes }], options: {} })).scan.name).toBe('mouse');
});
