import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import jpeg from 'jpeg-js';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/cli.ts';

// FORMAT_RUNS=2000 FORMAT_SEED=7 searches further.
const SEED = process.env.FORMAT_SEED ?? '4';
const RUNS = process.env.FORMAT_RUNS ?? '60';
const TIMEOUT_MS = 1000 * Number(RUNS);

const fixture = (name) => readFileSync(join(import.meta.dirname, '../fixtures', name));
const FILES = {
  'image.xlsx': () => fixture('faults/values/image.xlsx'),
  'profile.csv': () => fixture('faults/values/profile-bare.csv'),
  'placed.nii': () => gunzipSync(fixture('faults/place/timed.nii.gz')),
  'placed.dcm': () => fixture('faults/place/nm-negative.dcm'),
  'photograph.jpg': () => jpeg.encode({ width: 32, height: 16, data: new Uint8Array(2048).map((_, i) => i) }).data,
  'calibration.json': () => fixture('calibration-2.json'),
};

it.each(Object.keys(FILES))(
  'an altered %s is read or clearly refused, within a cap on memory and time',
  { timeout: TIMEOUT_MS },
  (name) => {
    const path = join(scratchFolder(), name);
    writeFileSync(path, FILES[name]());
    const args = ['--max-old-space-size=256', join(import.meta.dirname, 'mutate.ts'), path, SEED, RUNS];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', timeout: TIMEOUT_MS });
    expect(status, stderr).toBe(0);
    const { failures, peakMegabytes } = JSON.parse(stdout);
    expect(failures).toEqual([]);
    expect(peakMegabytes).toBeLessThan(1024);
  },
);
