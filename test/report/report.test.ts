import { range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { defaultWindow } from '../../src/core/display/window.ts';
import { REPORT_SECTIONS, reportFileName, reportOptionsOf } from '../../src/core/study/report-options.ts';
import { runsOf } from '../../src/report/pdf/direction.ts';
import { buildReport } from '../../src/report/report.ts';
import { IRON_IMAGE, IRON_REGIONS } from '../core/measure/iron-scene.ts';
import { imageOf, lineOf, mapped, regionOf, spots } from '../core/measure/scenes.ts';
import { readPdf } from './pdf-pages.ts';
import { CHECKSUM, inputOf, NO_WARNINGS, resultOf, scanOf, vialRow } from './studies.ts';

async function reportOf(scans, options = {}, reading = {}) {
  const { bytes, warnings } = await buildReport(inputOf(scans, options));
  return { ...(await readPdf(bytes, reading)), bytes, warnings };
}

const only = (...ids) => ({
  sections: Object.fromEntries(Object.keys(REPORT_SECTIONS).map((id) => [id, ids.includes(id)])),
});
const named = (name, x, tracer = '') => ({ at: [12, x], state: 'found', name, tracer, knownDiameterMm: null });
const { images, line } = vialRow(3);
const annotations = [line];

/** No text lies in the margins or on top of other text. */
function expectClean(pages) {
  for (const { items, size } of pages) {
    const boxes = items
      .filter(({ transform }) => transform[1] === 0)
      .map(({ str, width, height, transform: [, , , , x, y] }) => ({
        str,
        left: x,
        right: x + width,
        bottom: y,
        top: y + 0.7 * height,
      }));
    const outside = boxes.filter(
      ({ left, right, bottom, top }) => left < 49 || right > size[0] - 49 || bottom < 31 || top > size[1] - 29,
    );
    const covers = (a, b) =>
      a !== b && a.left < b.right - 0.5 && b.left < a.right - 0.5 && a.bottom < b.top && b.bottom < a.top;
    expect([...outside, ...boxes.filter((box) => boxes.some((other) => covers(box, other)))]).toEqual([]);
  }
}

test('the provenance tells a support from the background that set its level', async () => {
  const rule = { kind: 'background-sd', multiple: 5 };
  const support = [
    regionOf('', [0, 0], [3, 9], { role: 'background' }),
    { ...regionOf('', null, null, { kind: 'threshold', role: 'support', rule }), at: [12, 20] },
  ];
  const report = await reportOf(
    scanOf(images, { results: { pocs: resultOf('pocs', { support }) } }),
    only('provenance'),
  );
  expect(report.text).toContain(
    'Support threshold [12, 20], 5 SD above the background Support’s background rectangle [0, 0] to [3, 9]',
  );
});

test('it holds the study, the widths, the methods and the provenance as text', async () => {
  const results = { pocs: resultOf('pocs', { parameters: { l1Ratio: 0.8, iterations: 40 } }) };
  const identity = { subject: 'Mouse 7', date: '2024-01-02' };
  const study = { notes: 'Injected at noon.' };
  const report = await reportOf(scanOf(images, { annotations, results, identity }), {
    author: 'Lab 3',
    findings: 'All resolved.',
    study,
  });
  for (const part of [
    'Mouse 7',
    '2024-01-02',
    'Lab 3',
    'All resolved.',
    'Injected at noon.',
    CHECKSUM,
    'ZeroPhase 0.9.8',
  ]) {
    expect(report.text).toContain(part);
  }
  expect(report.text).toMatch(/Reconstruction( 4\.00 ± 0\.0\d){4} POCS( 2\.00){4} ± 0\.0\d Baseline: zero/);
  expect(report.text).toContain('POCS 50.0 % 50.0 % 50.0 %');
  expect(report.text).toContain('iterations: 40; ℓ1 ratio: 0.8');
  expect(report.info).toMatchObject({ Title: 'A study', Author: 'Lab 3' });
  expect(report.outline.map(({ title }) => title)).toEqual(['Findings', 'Results', 'Notes', 'Methods', 'Provenance']);
  report.pages.forEach(({ text, size }, page, { length }) => {
    expect(text).toContain(`For research use, not a medical device Page ${page + 1} of ${length}`);
    expect(size).toEqual([595.28, 841.89]);
  });
  expectClean(report.pages);
});

test('a rectangle over known values, and standards of 1, 2 and 4 µg, give the right numbers', async () => {
  const { text } = await reportOf(
    scanOf({ reconstruction: IRON_IMAGE }, { annotations: IRON_REGIONS }),
    only('regions'),
  );
  expect(text).toContain('Known sample 6 6 3.5 1.871 6 21 6.978');
  expect(text).toContain(
    'standard 1 1.000 ± 0.025 – Standard 2 standard 2 2.000 ± 0.025 – Standard 3 standard 4 4.000 ± 0.025 – Tumour sample – 3.000 ± 0.025 150,000',
  );
  expect(text).toMatch(/Detection limit \(.g\) 3 80 0 1\.0000 0\.0828/);
  expect(text).toContain('Pixels whose centres lie inside the rectangle, over rows 6 to 9 and columns 33 to 36');
});

test('no choice of sections leaves out a trust warning, an assumed PSF or that the scan is simulated', async () => {
  const trust = { ...NO_WARNINGS, warnings: [{ kind: 'lost', message: 'A vial was lost.', at: [12, 20] }] };
  const wiener = resultOf('wiener', { trust }, { psf: { description: 'Langevin model (assumed)', assumed: true } });
  const scan = scanOf(
    { ...images, wiener: images.pocs },
    {
      annotations,
      results: { wiener, pocs: resultOf('pocs', { trust: null }) },
      origin: { details: { simulated: true } },
    },
  );
  const { text, pages } = await reportOf(scan, { ...only(), findings: 'Hidden', study: { notes: 'Hidden' } });
  expect(pages).toHaveLength(1);
  expect(text).toMatch(
    /Read with care The scan is simulated, not measured.*In Wiener, some tracer of the scan is missing/,
  );
  for (const part of ['Wiener: A vial was lost.', 'In POCS, no check against the scan was made', '(PSF) was assumed'])
    expect(text).toContain(part);
  expect(text).not.toMatch(/Hidden|Figure|Table/);
});

test('it does not say that Auto estimated a blur when it could not', async () => {
  const auto = resultOf('auto', {}, { notices: ['The scan is already sharp.'] });
  const { text } = await reportOf(scanOf({ ...images, auto: images.pocs }, { results: { auto } }), only('methods'));
  expect(text).toMatch(/Auto: The scan is already sharp\..*The Auto method was run\. The scan is already sharp\./);
  expect(text).not.toContain('estimated the blur');
});

describe('images', () => {
  const picturesOf = async (scan, sections = only('images')) => {
    const { pages, text } = await reportOf(scan, sections, { withPictures: true });
    return { text, pictures: pages.flatMap(({ pictures }) => pictures).filter(({ isColourBar }) => !isColourBar) };
  };
  const steps = imageOf([2, 4], (row, column) => (row === 0 ? column - 1 : 0));
  const greys = ({ colourAt }) => range(4).map((column) => colourAt((column + 0.5) / 4, 0.25)[0]);

  test.each([1, 1e-12, 1e9])('of values near %d are shown as they were windowed, or else in full', async (scale) => {
    const scaled = mapped(steps, (value) => value * scale);
    const scan = scanOf({ reconstruction: scaled, pocs: scaled }, { view: { smooth: false } });
    scan.input.images[1].window = { low: 0, high: 1.25 * scale };
    const { pictures } = await picturesOf(scan);
    expect(pictures.map(greys)).toEqual([
      [0, 85, 170, 255],
      [0, 0, 204, 255],
    ]);
  });

  test('of a residual have zero in the middle of a diverging map', async () => {
    const residual = {
      ref: { kind: 'residual', method: 'pocs' },
      key: 'residual:pocs',
      label: 'POCS residual',
      series: 'pocs',
      image: steps,
      window: defaultWindow(steps, { isResidual: true }, {}),
      result: resultOf('pocs'),
    };
    const { pictures, text } = await picturesOf(
      scanOf({ reconstruction: steps }, { pictures: [residual], view: { smooth: false } }),
      only('quality'),
    );
    expect(text).toMatch(/POCS residual .*px -2 2 /);
    expect(Math.min(...pictures[0].colourAt(0.5, 0.75))).toBeGreaterThan(235);
  });

  test('keep their proportions on pixels 20 times longer than wide, and the plot is no picture', async () => {
    const blob = spots([20, 800], [{ at: [10, 400], fwhm: 6 }], { spacingMm: [1, 0.05] });
    const scan = scanOf({ reconstruction: blob }, { annotations: [lineOf([10, 0], [10, 799])] });
    const { pictures, text } = await picturesOf(scan, only('images', 'profiles'));
    expect(pictures.map(({ width, height }) => width / height)).toEqual([expect.closeTo(2, 4)]);
    expect(text).toMatch(/ 5 mm .*Position along the line \(mm\)/);
  });

  test('of a volume are the plane on show and each annotated one', async () => {
    const volume = spots([10, 16, 32], [{ at: [3, 11, 16], fwhm: 6 }], { spacingMm: [2, 1, 1] });
    const annotations = [lineOf([3, 0], [3, 31], { name: 'Coronal', plane: { axis: 1, index: 11 } })];
    const scan = scanOf({ reconstruction: volume }, { annotations, view: { plane: { axis: 0, index: 'mip' } } });
    const { pictures, text } = await picturesOf(scan);
    expect(pictures.map(({ width, height }) => width / height)).toEqual([expect.closeTo(2, 4), expect.closeTo(1.6, 4)]);
    expect(text).toMatch(
      /^(?!.*Coronal.*Figure 1).*maximum-intensity projection.*Coronal.*Figure 2\. The scan: row 11/,
    );
  });
});

test('twenty vials, long names and long notes flow over Letter pages, and nothing is lost', async () => {
  const twenty = vialRow(20);
  const words = range(2500).map((nth) => `w${nth}`);
  const notes = `${words.join(' ')}${'\n'.repeat(500)}${'Q'.repeat(400)}`;
  const vials = [named('A long name '.repeat(25), 20, 'W'.repeat(300))];
  const more = range(9).map((nth) => ({
    ref: { kind: 'result', id: `${nth}` },
    key: `result:${nth}`,
    label: `POCS: kept run ${nth}`,
    series: 'pocs',
    image: twenty.images.pocs,
    window: null,
    result: resultOf('pocs'),
  }));
  const scan = scanOf(twenty.images, { annotations: [{ ...twenty.line, vials }], more });
  const { pages, text } = await reportOf(scan, {
    paper: 'Letter',
    title: 'A long title '.repeat(23),
    study: { notes },
  });
  expect(pages[0].size).toEqual([612, 792]);
  expect(text.match(/\bw\d+/g)).toEqual(words);
  expect(text.match(/Q{5,}/g).join('')).toHaveLength(400);
  expect(text).toMatch(
    /continued Image Vial 17 Vial 18 Vial 19 Vial 20 Mean ± SD Reconstruction( 4\.00 ± 0\.01){5}.*kept run 8/,
  );
  expect(Math.min(...pages.map(({ items }) => items.length))).toBeGreaterThan(5);
  expectClean(pages);
});

describe('the user’s words', () => {
  test('stay text', async () => {
    const names = ['Ölçüğ 5 µl', '<b>x</b>', "'; DROP TABLE", '=1+1', ') Tj \\ (', 'Ωμέγα Жук'];
    const annotations = [
      { ...line, vials: names.slice(0, 3).map((name, nth) => named(name, 20 + 20 * nth)) },
      ...names.map((name) => regionOf(name, [0, 0], [3, 3])),
    ];
    const report = await reportOf(scanOf(images, { annotations }), {
      title: names.join(' '),
      ...only('widths', 'regions'),
    });
    // A reader may give the micro sign as the Greek letter.
    const text = report.text.normalize('NFKC');
    const expected = names.map((name) => name.normalize('NFKC'));
    expect(text).toContain(`Image ${expected.slice(0, 3).join(' ')} Mean ± SD`);
    for (const name of expected) expect(text).toContain(`${name} sample 16`);
    expect([report.info.Title, report.warnings]).toEqual([names.join(' '), []]);
  });

  test('in a script that the font lacks get a warning, in the report too', async () => {
    const { warnings, pages } = await reportOf(scanOf(images), {
      ...only('notes'),
      study: { notes: '磁性粒子 \ud800' },
    });
    expect(warnings).toEqual([expect.stringMatching(/font lacks 5 characters \(Han\)/)]);
    expect(pages[0].text).toContain('font lacks 5 characters');
  });

  test('from right to left are put in order around numbers and brackets', () => {
    expect(runsOf('a שלום 12 (א) b').map(({ text }) => text)).toEqual(['a ', ' )א(', '12', 'שלום ', ' b']);
  });
});

describe('an anonymous report', () => {
  const SECRETS = /roe|jane|4711|2019|glioma|cohort|secret/i;
  const study = {
    name: 'Glioma Roe',
    tags: ['cohort B'],
    notes: 'Jane slept. See secret_file on 2019/05/06. Heroes stay.',
  };
  const identity = { subject: 'Roe^Jane 4711', date: '2019-05-06', tracer: 'for ROE' };
  const psf = { kind: 'measured', scan: '2', geometry: { transposed: false, driveAxis: 1, spacingMm: null } };
  const wiener = resultOf(
    'wiener',
    { psf },
    { psf: { description: 'From secret point, 9 × 9 pixels of the scan’s size', assumed: false } },
  );
  const kept = { series: 'pocs', image: images.pocs, window: null };
  const scan = {
    ...scanOf(
      { ...images, wiener: images.pocs },
      {
        name: 'secret scan',
        annotations: [
          { ...line, name: 'roe_line', vials: [named('Jane', 20, 'lot 4711')] },
          regionOf('Roe’s liver', [0, 0], [3, 3]),
        ],
        results: { wiener },
        origin: {
          fileName: 'roe/secret_file.mat',
          variable: 'jane',
          notices: ['Left out "secret series".'],
          details: { subject: identity.subject, date: '2019-05-06' },
        },
        more: [
          {
            ...kept,
            ref: { kind: 'result', id: '3' },
            key: 'result:3',
            label: 'POCS: secret run',
            result: resultOf('pocs'),
          },
          {
            ...kept,
            ref: { kind: 'other-scan', id: '5' },
            key: 'other-scan:5',
            label: 'secret other',
            series: 'reconstruction',
            result: null,
          },
        ],
      },
    ),
    identity: { subject: 'Secret mouse', date: '2019-07-08', time: '', tracer: '' },
    skipped: [
      {
        ref: { kind: 'other-scan', id: '6' },
        label: 'secret third',
        reason: 'the pixel grid is not that of this scan.',
      },
    ],
  };
  scan.input.images[2].psfFileName = 'secret-psf.npy';
  const options = { study, title: 'On Jane Roe', findings: 'Roe is well on 2019-07-08.' };

  test('leaks nothing through its text, its fields, its bookmarks or its file’s name', async () => {
    const open = await reportOf([{ ...scan, identity }, scan], options);
    expect(new Set(open.text.toLowerCase().match(new RegExp(SECRETS, 'gi'))).size).toBe(7);
    const { text, info, outline, warnings } = await reportOf([{ ...scan, identity }, scan], {
      ...options,
      anonymous: true,
    });
    expect(text).toContain('Heroes stay.');
    expect(JSON.stringify([text.replace('Heroes', ''), info, outline])).not.toMatch(SECRETS);
    expect(text).toContain(CHECKSUM);
    expect(warnings).toEqual([expect.stringContaining('[removed]')]);
    expect(reportFileName(study.name, reportOptionsOf({ anonymous: true }))).toBe('MPI report.pdf');
  });
});

test('stored options that no longer fit give way to the defaults', () => {
  expect(reportOptionsOf({ paper: 'A5', author: 'Lab 3', sections: { notes: false, gone: true } })).toMatchObject({
    paper: 'A4',
    author: 'Lab 3',
    sections: { notes: false, images: true },
  });
});
