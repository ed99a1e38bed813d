import { expect, test } from 'vitest';
import { layOver } from '../../src/core/edits/overlays.ts';
import { keepResult, withAnalysis, withScan } from '../../src/core/edits/scans.ts';
import { reportOptionsOf } from '../../src/core/study/report-options.ts';
import { scrubberFor } from '../../src/report/anonymous/identifiers.ts';
import { boxAround, openLab, threeSources } from '../main/study/lab.ts';
import { readPdf } from './pdf-pages.ts';

const scanOf = (name, date, details) => ({ name, date, origin: { fileName: `${name}.dcm`, details } });
const scrub = scrubberFor({
  name: 'Three vials (simulated)',
  tags: ['liver', 'day 3', 'Hartwig trial', 'B7'],
  subjects: ['Three vials', 'Flow phantom with bends', 'Mouse12', 'A1'].map((name) => ({ id: name, name })),
  scans: [
    scanOf('Day 7', '2026-05-08', { patientId: '88127' }),
    scanOf('standard 20 ug', '', {}),
    scanOf('CT', '', { subject: 'Okafor Ada', source: { dicom: { elements: { PatientBirthDate: '19610902' } } } }),
  ],
});

test.each([
  'All three vials are seen, and one bends the flow.',
  'On day 7 and day 3 the liver matched the standard, 20 ug, on CT.',
  'The mouse had a 1 mm source, and 12 more.',
  'It may be 8 mm, or 5.8, or 2026.',
])('common words stay: %s', (text) => expect(scrub(text)).toBe(text));

test.each([
  ...['hartwig trial', 'b7', 'Mouse 12', 'a1', '88127', 'Ada', 'OKAFOR', 'Day 7.dcm', '2 September 1961'],
  ...['2026-05-08', '20260508', '8.5.2026', '08/05/26', '5/8/2026', '8 May', '8th of May 2026', 'May 8, 2026'],
])('%s is struck', (identifier) => expect(scrub(`See ${identifier}, please.`)).toBe('See [removed], please.'));

test('an anonymous report is the plain report less its identifiers', async () => {
  const lab = openLab();
  const graft = boxAround(0, 'Graft');
  const add = (name, heights, subject, date, more) =>
    lab.add(name, threeSources(heights), { details: { subject, date }, ...more });
  const first = await add('Day 0.dcm', [2, 1, 1], 'Quillon', '2031-03-02', { marks: [graft], methods: ['pocs'] });
  const into = first.study;
  await add('Day 7.dcm', [1, 1, 1], 'Quillon', '2031-03-09', { into, marks: [graft] });
  const standards = [1, 2, 4].map((ug, nth) => boxAround(nth, `Standard ${nth + 1}`, ug));
  await add('Standards.dcm', [1, 2, 4], 'Standards', '2031-03-02', { into, marks: standards });
  const ct = await add('CT.dcm', [1, 3, 1], 'Vantongeren', '2031-02-11', { into });
  const kept = await lab.run(first, 'pocs', { iterations: 3 });
  await lab.edit(into, (study) => keepResult(study, kept.id, 'Gentle'));
  await lab.run(first, 'pocs', { iterations: 5 });
  await lab.send('PATCH', '/preferences', { resamples: false });
  await lab.edit(into, (before) => {
    const { images } = before.scans[0].analysis;
    const measured = { images: [...images, { kind: 'result', id: kept.id }], quantifyOn: { kind: 'scan' } };
    const study = withAnalysis(withScan(before, ct.scan, { role: 'anatomy' }), first.scan, measured);
    const notes = 'All three standards were fine. Quillon is in zeta-arm, with the CT of Vantongeren from 11 Feb 2031.';
    return { ...layOver(study, first.scan, ct.scan), tags: ['zeta-arm'], notes };
  });

  async function wordsOf(anonymous) {
    const options = reportOptionsOf({ anonymous, title: 'Grafts' });
    const { text } = await readPdf(await lab.send('POST', '/exports/report', { study: into, options }));
    // The day and time of the report itself could have the same numbers as a scan's date.
    return text.replace(/Page \d+ of \d+|(?!2031)\d{4}-\d\d-\d\d(.\d\d:[\d:]+)?/g, '');
  }
  const plain = await wordsOf(false);
  const anonymous = await wordsOf(true);
  const identifiers = /Quillon|Vantongeren|zeta|2031|Feb|Day \d\.dcm/;
  expect(plain).toMatch(identifiers);
  expect(anonymous).not.toMatch(identifiers);
  expect(anonymous).toContain(
    'All three standards were fine. [removed] is in [removed], with the CT of [removed] from [removed].',
  );

  const vocabularyOf = (text) => new Set(text.match(/[\p{L}\p{N}]+(\.\d+)?/gu));
  const onlyIn = (text, other) => [...vocabularyOf(text).difference(vocabularyOf(other))].sort();
  expect(onlyIn(anonymous, plain).join(' ')).toBe('FILE checksum file removed withheld');
  expect(anonymous).toContain('The anatomy is of another subject');
  const labelsOfIdentifiers = ['File', 'Scan', 'Scanned', 'Study', 'Tags', 'date', 'dates'];
  expect(
    onlyIn(plain, anonymous)
      .filter((word) => !labelsOfIdentifiers.includes(word))
      .join(' '),
  ).toBe('02 03 09 2031 Feb Quillon Vantongeren arm dcm zeta');
  // The key figure has the days of one subject, and not the standards.
  expect(anonymous.split('Figure 1.')[0]).toMatch(/Day 0.*Day 7(?!.*Standards)/);
});
