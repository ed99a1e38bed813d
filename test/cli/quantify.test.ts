import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readCsv } from '../renderer/read-csv.ts';
import { runBuilt, scratchFolder } from '../support/cli.ts';

const at = (name) => join(import.meta.dirname, '../fixtures/faults/study', name);
const INDEX = JSON.parse(readFileSync(at('index.json'), 'utf8'));
const standards = INDEX['standards.dcm'].standards.flatMap((each) => ['--standard', `${each.at}=${each.ironUg}`]);
const samplesOf = (name) => INDEX[name].samples.flatMap((each) => ['--sample', each.at]);
const right = ({ ironUg }) => expect.toSatisfy((found) => Math.abs(found - ironUg) < 0.03 * ironUg, `${ironUg} µg`);

it('reads a large and a small sample beside their standards, and a mouse on five days from the saved calibration', () => {
  const [saved, csv] = ['calibration.json', 'iron.csv'].map((name) => join(scratchFolder(), name));
  const file = 'standards-and-samples.dcm';
  const { calibration, rows } = runBuilt(
    'quantify',
    at(file),
    ...standards,
    ...samplesOf(file),
    '--save-calibration',
    saved,
    '--json',
  ).json();
  expect(rows.map(({ ironUg }) => ironUg)).toEqual(INDEX[file].samples.map(right));
  expect(calibration).toMatchObject({ name: 'calibration', rule: 'fit', rSquared: expect.closeTo(1, 3) });

  const days = Object.keys(INDEX).filter((name) => name.startsWith('mouse/'));
  const run = runBuilt(
    'quantify',
    ...days.toSorted().map(at),
    at('index.json'),
    '--calibration',
    saved,
    ...samplesOf(days[0]),
    '--csv',
    csv,
    '--json',
  );
  expect(run.json().rows).toMatchObject(
    days.flatMap((name) =>
      INDEX[name].samples.map((sample, nth) => ({
        file: at(name),
        subject: 'Mouse1',
        date: INDEX[name].date,
        sample: nth + 1,
        ironUg: right(sample),
      })),
    ),
  );
  expect(
    readCsv(readFileSync(csv))
      .map(({ day }) => day)
      .join(' '),
  ).toBe('0 0 3 3 7 7 14 14 21 21');
  expect([run.status, run.stderr]).toEqual([1, expect.stringMatching(/^zerophase: .*index\.json: /)]);
});

it('gives the signal alone with no calibration, for each frame', () => {
  const { calibration, rows } = runBuilt(
    'quantify',
    at('bolus.nii.gz'),
    '--sample',
    INDEX['bolus.nii.gz'].at,
    '--json',
  ).json();
  const peak = rows.reduce((a, b) => (b.signal > a.signal ? b : a));
  expect([calibration, rows.length, peak.seconds, peak.ironUg]).toEqual([
    null,
    16,
    INDEX['bolus.nii.gz'].peakSeconds,
    null,
  ]);
});

it('refuses a point outside the scan, a standard with no mass and a file that is no calibration', () => {
  const other = join(scratchFolder(), 'other.json');
  writeFileSync(other, '{"standards": []}');
  for (const [flags, status, message] of [
    [['--sample', '90,3'], 1, 'not in its 80 × 200 pixels'],
    [['--sample', '9,3', '--standard', '18,20'], 2, 'its iron in micrograms'],
    [['--sample', '9,3', '--calibration', other], 1, 'it is no calibration'],
  ])
    expect(runBuilt('quantify', at('standards.dcm'), ...flags)).toMatchObject({
      status,
      stderr: expect.stringContaining(message),
    });
});
