import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { writeScan } from '../../src/formats/write.ts';
import { spots, withNoise } from '../core/measure/scenes.ts';
import { readPdf } from '../report/pdf-pages.ts';
import { runBuilt, scratchFolder } from '../support/cli.ts';
import { fixturePath, hasSharedData, sharedPath } from '../support/shared-data.ts';

const at = (name) => fixturePath('commercial', `${name}.npz`);
const POINT = ['--psf', at('point')];

function expectDiameters({ vials }, truths) {
  expect(vials).toHaveLength(truths.length);
  vials.forEach(({ diameterMm, intervalMm: [low, high] }, nth) => {
    expect(Math.abs(diameterMm - truths[nth])).toBeLessThanOrEqual(Math.max(0.5, 0.1 * truths[nth]));
    expect(low <= truths[nth] && truths[nth] <= high && high - low < 2).toBe(true);
  });
}

describe('size', () => {
  it('finds the vials, and reads their diameters with a point scan', () => {
    expectDiameters(runBuilt('size', at('vials-1'), ...POINT, '--json').json(), [2, 4, 7]);
  });

  it('only bounds a small vial without one, in the order of the given points', () => {
    const { stdout } = runBuilt('size', at('vials-1'), '--at', '58,184', '--at', '60,56');
    expect(stdout).toMatch(/At 6[01],184 +\d\.\d +[3-6]\.\d to \d+\.\d +disc\nAt 60,56 +under [3-8]\.\d mm/);
    expect(stdout).toContain('A scan of a point source narrows them');
  });
});

describe('stenosis', () => {
  const PATH = ['--path', '60,44,60,196'];

  it('grades a vessel, and leads its report with that', async () => {
    const [report, csv] = ['report.pdf', 'grade.csv'].map((name) => join(scratchFolder(), name));
    const grade = runBuilt(
      'stenosis',
      at('vessel-1'),
      ...PATH,
      ...POINT,
      '--json',
      '--report',
      report,
      '--csv',
      csv,
    ).json();
    expect(grade.areaStenosis).toBeCloseTo(0.75, 1);
    expect(grade.diameterStenosis).toBeCloseTo(1 - Math.sqrt(1 - grade.areaStenosis), 9);
    expect(grade.interval[0] < 0.75 && grade.interval[1] > 0.75).toBe(true);
    expect(grade.at.map((index) => Math.round(index / 2))).toEqual([30, 60]);
    const { text } = await readPdf(readFileSync(report));
    expect(text.slice(0, 300)).toContain(`The area stenosis is ${Math.round(100 * grade.areaStenosis)} %`);
    expect(text).not.toMatch(/vial/i);
    expect(readFileSync(csv, 'utf8')).toContain(`Vessel,${Number((100 * grade.areaStenosis).toPrecision(7))},`);
  });

  it('says why it declines', () => {
    const grade = runBuilt('stenosis', at('vessel-1'), '--path', '60,100,60,110', ...POINT, '--json').json();
    expect(grade).toMatchObject({ areaStenosis: null, diameterStenosis: null, at: null, interval: [0, 1] });
    expect(grade.warnings[0]).toContain('Mark a longer stretch');
  });
});

it.each([
  [['size', '--at', '500,2'], /--at 500,2 is not in its 120 × 240 pixels/],
  [['size', '--psf-diameter', '1'], /--psf-diameter needs a --psf/],
  [['stenosis', '--path', '60,44'], /Give from 2 to 50 points/],
  [['stenosis', '--path', '60,44,60,196,3'], /--path has 5 numbers/],
  [['stenosis', '--path', '60,44,60,300'], /60,300 is not in its/],
  [['fwhm', '--resolved-dip', '50'], /Give a share above 0 and up to 1/],
])('refuses %j with the remedy', ([command, ...flags], message) => {
  const { status, stderr } = runBuilt(command, at('vessel-1'), ...flags);
  expect(status).not.toBe(0);
  expect(stderr).toMatch(message);
});

it('gives the resolution of each method over the frames of a file', async () => {
  const path = join(scratchFolder(), 'pairs.npz');
  const frames = [16, 10].map((gap) =>
    withNoise(
      spots(
        [24, 48],
        [-1, 1].map((side) => ({ at: [12, 24 + (side * gap) / 2], fwhm: 4 })),
        { spacingMm: [0.5, 0.5] },
      ),
      0.002,
      gap,
    ),
  );
  writeFileSync(path, await writeScan({ frames, details: {}, notices: [] }, 'npz'));
  const { pairs, images } = runBuilt(
    'resolution',
    path,
    '--line',
    '12,0,12,47',
    '--fit-psf',
    '--iterations',
    20,
    '--json',
  ).json();
  expect(pairs.map(({ separation }) => Math.round(separation))).toEqual([8, 5]);
  expect(images.map(({ method }) => method)).toEqual(['reconstruction', 'wiener', 'lucy-richardson', 'pocs', 'auto']);
  expect([images[0].smallestResolved, images[0].largestUnresolved]).toEqual(pairs.map(({ separation }) => separation));
});

describe.skipIf(!hasSharedData)('the reference scans', () => {
  const commercial = (name) => sharedPath('commercial', `${name}.npz`);

  it('have their diameters under a PSF outside the family', () => {
    expectDiameters(runBuilt('size', commercial('vials-2'), ...POINT, '--json').json(), [3, 5, 10]);
    const lab = [
      sharedPath('lab', 'vials.lagged.npy'),
      '--psf',
      sharedPath('lab', 'point.lagged.npy'),
      '--spacing',
      '0.25,0.25',
    ];
    expectDiameters(runBuilt('size', ...lab, '--json').json(), [2, 4, 8]);
  });

  it.each([
    ['vessel-1', '60,44,60,196', 0.75, []],
    ['vessel-2', '40,44,78,196', 0.438, []],
    ['vessel-3', '70,44,54,196', 0, POINT],
  ])('have the stenosis of %s', (name, path, truth, flags) => {
    expect(
      Math.abs(runBuilt('stenosis', commercial(name), '--path', path, ...flags, '--json').json().areaStenosis - truth),
    ).toBeLessThan(0.1);
  });

  it('have the dips of the measured tubes', () => {
    const file = [
      sharedPath('measured', 'tubes', 'CollectedResData_2VShift.mat'),
      '--variable',
      'IRimgCompile',
      '--scan-axis',
      0,
    ];
    const measured = (command, frame, ...flags) =>
      runBuilt(command, ...file, '--frame', frame, '--line', '65,30,65,100', '--json', ...flags).json();
    // The reference dip is of rows 62 to 68, and ours is of a band whose width follows the peaks.
    expect(Math.abs(measured('fwhm', 0).pairs[0].dip - 0.66)).toBeLessThan(0.08);
    const { images } = measured('resolution', 4, '--spacing', '0.56,0.56', '--fit-psf');
    expect(images[0].dips[0]).toBeCloseTo(0.16, 1);
    expect(images.at(-1).dips[0]).toBeGreaterThan(0.5);
  });
});
