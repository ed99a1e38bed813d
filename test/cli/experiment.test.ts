import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readCsv } from '../renderer/read-csv.ts';
import { readPdf } from '../report/pdf-pages.ts';
import { runBuilt, scratchFolder } from '../support/cli.ts';
import { COHORT, isRight, scanOfDiscs, TRACERS, writeCohort, writeDilution } from '../support/experiments.ts';

it('follows rough marks through a cohort, to its groups, half-lives, CSV files, figure and report', async () => {
  const folder = scratchFolder();
  const long = join(folder, 'long.csv');
  const wide = join(folder, 'wide.csv');
  const figure = join(folder, 'figure.svg');
  const report = join(folder, 'report.pdf');
  const regions = ['--region', 'Graft=19,39', '--region', 'Liver=12,17'];
  const outputs = ['--csv', long, '--wide-csv', wide, '--figure', figure, '--report', report, '--anonymous', '--json'];
  const run = runBuilt('experiment', await writeCohort(folder), ...regions, ...outputs);
  const { rows, groups, tests, curves } = run.json();

  expect(rows.map(({ hours }) => hours)).toEqual([0, 72, 168].flatMap((hours) => Array(8).fill(hours)));
  for (const { file, region, at, ironUg, belowLimit, percentOfDose } of rows) {
    const right = COHORT.find(({ name }) => file === `${name}.nii`).regions[region];
    expect(isRight(ironUg, right.ironUg), `${file} ${region} ${ironUg}`).toBe(true);
    expect(Math.hypot(at[0] - right.at[0], at[1] - right.at[1]), `${file} ${region}`).toBeLessThan(1);
    expect([belowLimit, percentOfDose]).toEqual(
      right.ironUg > 0 ? [false, expect.closeTo(4 * ironUg, 9)] : [true, null],
    );
  }
  const last = rows.filter((row) => row.group === 'treated' && row.region === 'Graft' && row.hours === 168);
  expect(
    groups.find((each) => each.group === 'treated' && each.region === 'Graft' && each.hours === 168),
  ).toMatchObject({
    n: 2,
    nBelowLimit: 1,
    meanUg: expect.closeTo((last[0].ironUg + last[1].detectionLimitUg / 2) / 2, 9),
  });
  expect(tests.map((test) => test.groups)).toEqual(Array(6).fill(['control', 'treated']));
  const halfLives = Object.fromEntries(
    curves.map((curve) => [`${curve.subject} ${curve.region}`, curve.halfLifeHours]),
  );
  expect(halfLives).toMatchObject({
    'C1 Graft': expect.closeTo(192, -1.3),
    'T1 Graft': expect.closeTo(72, -1),
    'T2 Graft': null,
    'C1 Liver': null,
  });

  expect(readCsv(readFileSync(long))).toHaveLength(24);
  expect(readCsv(readFileSync(wide))[2]).toMatchObject({
    Region: 'Graft',
    Days: '7',
    'Counted as half the detection limit': 'T2',
  });
  const labels = [...readFileSync(figure, 'utf8').matchAll(/<text[^>]*>([^<]*)</g)].map(([, text]) => text);
  expect(labels).toEqual(expect.arrayContaining(['Day 0', 'Day 3', 'Day 7', 'control', 'T2', 'treated (n = 2)']));
  const { text } = await readPdf(readFileSync(report));
  expect(text.indexOf('Groups: Iron')).toBeLessThan(text.indexOf('Iron in each scan'));
  expect(text.match(/Below the detection limit, so/g)).toHaveLength(1);
  expect(text).not.toMatch(/\b[CT][12]\b|_day/);
  expect(run.stderr.match(/Below the detection limit/g)).toHaveLength(1);
});

it('gives each tracer its own line, peak and width with no marks, and reads each sample from its own', async () => {
  const { calibrations, rows } = runBuilt(
    'experiment',
    await writeDilution(scratchFolder()),
    '--region',
    'Vial=11,14',
    '--json',
  ).json();
  expect(calibrations.map(({ tracer }) => tracer)).toEqual(['A', 'B']);
  for (const { tracer, peakPerUg, slopePerUg, slopeInterval, detectionLimitUg, levels } of calibrations) {
    const { data } = scanOfDiscs([[[11, 14], 1, 1]], 0, { ...TRACERS[tracer], shape: [24, 30], noiseSd: 0 });
    expect(peakPerUg / Math.max(...data)).toBeCloseTo(1, 1);
    expect([...slopeInterval, slopePerUg].toSorted((a, b) => a - b)[1]).toBe(slopePerUg);
    expect(detectionLimitUg).toSatisfy((limit) => limit > 0 && limit < 1);
    expect(levels.map(({ ironUg, n, cvPercent }) => [ironUg, n, cvPercent !== null])).toEqual([
      [0, 2, false],
      [1, 2, true],
      [4, 1, false],
      [16, 1, false],
    ]);
  }
  expect(calibrations[0].fwhmMm).toBeGreaterThan(1.2 * calibrations[1].fwhmMm);
  expect(rows.map(({ ironUg }) => isRight(ironUg, 3))).toEqual([true, true]);
});

it('refuses a sheet by its row, before any scan is measured', async () => {
  const sheet = await writeCohort(scratchFolder());
  const clean = readFileSync(sheet, 'utf8');
  const refusal = (text, ...args) => {
    writeFileSync(sheet, text);
    const { status, stdout, stderr } = runBuilt('experiment', sheet, ...args);
    expect([status, stdout, stderr.trim().split('\n').length]).toEqual([1, '', 1]);
    return stderr;
  };
  expect(refusal(clean.replace('C1_day3', 'C1_day4'))).toMatch(/row 6: there is no file “C1_day4.nii”/);
  expect(refusal(clean.replace('C1_day3.nii', 'c1_DAY0'))).toMatch(/rows 5 and 6 both name/);
  expect(refusal(clean, '--control', 'sham')).toMatch(/no group “sham”. Give --control one of control, treated/);
  expect(refusal(clean, '--region', 'Graft=40,3')).toMatch(/Graft=40,3 is not in its 30 × 56 pixels/);
});

it('quantifies by the threshold rules of other papers, and keeps such a calibration for that rule alone', async () => {
  const folder = scratchFolder();
  await writeDilution(folder);
  const sample = join(folder, 'A/sample.nii');
  const saved = join(folder, 'half.json');
  const standards = [
    [2, 1],
    [4, 4],
    [5, 16],
  ].flatMap(([number, ironUg]) => ['--standard', `${join(folder, `A/${number}.nii`)}:11,14=${ironUg}`]);
  const quantify = (...args) => runBuilt('quantify', sample, '--sample', '11,14', '--json', ...args);
  const { calibration, rows } = quantify(...standards, '--threshold', '50%', '--save-calibration', saved).json();
  const { data } = scanOfDiscs([[[11, 14], 1, 3]], 9, { ...TRACERS.A, shape: [24, 30] });
  const aboveHalf = data.filter((value) => value >= Math.max(...data) / 2).reduce((sum, value) => sum + value);
  expect([calibration.rule, rows[0].signal, isRight(rows[0].ironUg, 3)]).toEqual([
    'peak-fraction 0.5',
    expect.closeTo(aboveHalf, 4),
    true,
  ]);
  expect(quantify('--calibration', saved, '--threshold', '50%').json().rows[0].ironUg).toBe(rows[0].ironUg);
  expect(quantify('--calibration', saved, '--threshold', '30%').stderr).toMatch(/another rule/);
  expect(quantify(...standards, '--threshold', '5sd').stderr).toMatch(/needs a --background/);
  expect(quantify(...standards, '--threshold', '5sd', '--background', '0,24,5,29').json().calibration.rule).toBe(
    'background-sd 5',
  );
});
