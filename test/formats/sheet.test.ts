import { join } from 'node:path';
import { readFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { durationText } from '../../src/core/duration.ts';
import { matchFiles } from '../../src/core/sheet/match-files.ts';
import { cellsInNames } from '../../src/core/sheet/name-pattern.ts';
import { parseCells } from '../../src/core/sheet/parse-cells.ts';
import { parseSheetTime } from '../../src/core/sheet/parse-time.ts';
import { changesFromBlock, hasHeadings } from '../../src/core/sheet/paste.ts';
import { filesInSheet, readSheet } from '../../src/formats/sheet/read.ts';
import { scratchFolder } from '../support/cli.ts';
import { python } from './outside/python.ts';

const valuesIn = (content) =>
  readSheet(Buffer.from(content)).rows.map(({ file, cells }) => ({ file, ...parseCells(cells) }));
const CLEAN =
  'file,role,subject,group,time,iron_ug,dose_ug\ns.dcm,standard,,,,2.5,\nm.dcm,subject,M1,control,7 d,,25\n';
const RIGHT = [
  { file: 's.dcm', role: 'standard', ironUg: 2.5 },
  { file: 'm.dcm', role: 'subject', subject: 'M1', group: 'control', time: 168, doseUg: 25 },
];

describe('a sample sheet', () => {
  it.each([
    ['is clean', CLEAN],
    ['is in UTF-16', Buffer.from(`\uFEFF${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
    [
      'has semicolons and decimal commas',
      'sep=;\r\nFile;Type;Mouse;Treatment;Time point;Fe [µg];Dose (ug Fe)\r\ns.dcm;Std;;;;2,5;\r\nm.dcm;Mouse;M1;control;Day 7;;25\r\n',
    ],
    [
      'has its units in its headings',
      'Scan,Role,Animal ID,Group,Day,Iron (ng),Dose in mg\ns.dcm,standard,-,n/a,,2500,\nm.dcm,sample,M1,control,7,,0.025',
    ],
    [
      'has a title, notes and gaps',
      'My study\n\nfile name,notes,role,subject,group,time,known iron,dose\ns.dcm,"two\nlines, here",standard,,,,"2,5 µg"\n,,,\n# the mice\nm.dcm,,subject, M1 ,control,1 week,,25',
    ],
  ])('reads alike when it %s', (_, content) => expect(valuesIn(content)).toEqual(RIGHT));

  it.skipIf(!python)('reads from the sheet of a workbook that has it, with its date cells', () => {
    const path = join(scratchFolder(), 'sheet.xlsx');
    const script = `import openpyxl, datetime, sys
book = openpyxl.Workbook()
book.active.append(['Notes'])
sheet = book.create_sheet()
for row in [['file', 'subject', 'date', 'time', 'iron'], ['s', None, None, None, 2.5], ['m', 12, datetime.date(2026, 3, 2), datetime.time(9, 30)]]: sheet.append(row)
book.save(sys.argv[1])`;
    expect(spawnSync(python, ['-c', script, path]).status).toBe(0);
    expect(valuesIn(readFileSync(path))).toEqual([
      { file: 's', role: 'standard', ironUg: 2.5 },
      { file: 'm', subject: '12', time: { date: '2026-03-02', time: '09:30:00' } },
    ]);
  });

  it.each([
    [CLEAN.replace('7 d', '7'), /^row 3: the time “7” has no unit/],
    [CLEAN.replace('7 d', '7 m'), /^row 3: “7 m” is not a time/],
    [CLEAN.replace('7 d', '1:30'), /^row 3: “1:30” may be a time of day/],
    [CLEAN.replace('7 d', '3/2/2026'), /^row 3: .* day or its month first/],
    [CLEAN.replace('7 d', '2026-02-30'), /^row 3: .* no date and time that exists/],
    [CLEAN.replace('2.5', '2,5'), /^row 2 has more cells/],
    [CLEAN.replace('2.5', '"2,500"'), /^row 2: 2,500 could mean/],
    [CLEAN.replace('2.5', '-1'), /^row 2: “-1 ug” is not a mass/],
    [CLEAN.replace('2.5', ''), /^row 2 is a standard with no iron/],
    [CLEAN.replace('standard', 'blank'), /^row 2: a blank holds no iron/],
    [CLEAN.replace('standard', 'phantom'), /^row 2: “phantom” is not a role/],
    [CLEAN.replace('dose_ug', 'Dose (mg/kg)'), /^row 3: “25 mg\/kg” is not a mass/],
    [CLEAN.replace('dose_ug', 'Fe'), /^row 1: the columns .* mean the same/],
    [`${CLEAN}n.dcm,subject,m1,treated,9 d,,`, /^row 4: the group of “m1” differs from that in row 3/],
    [`${CLEAN}n.dcm,subject,,,9 d,,`, /^row 4 has no subject/],
    [`${CLEAN},subject,M2,,9 d,,`, /^row 4 names no file/],
    ['a,b\n1,2', /no column “file”/],
    [CLEAN + 'x.dcm,blank\n'.repeat(2000), /up to 2000 rows/],
  ])('is refused with its row and the cause (%#)', (content, message) =>
    expect(() => valuesIn(content)).toThrow(message),
  );

  it('reads thousands that can be nothing else, and passes over a row of totals', () => {
    const doses = ['1,250.5', '1.250,5', '1 250,5'].map((dose) => parseCells({ dose }).doseUg);
    expect([doses, valuesIn(`${CLEAN}Total,,,,,2.5,25`)]).toEqual([[1250.5, 1250.5, 1250.5], RIGHT]);
  });

  it('is not confused with an image or a curve', () => {
    for (const text of ['1,2\n3,4', 'time,signal\n0,1\n1,2', 'scan,time,iron\n1,0,5\n2,1,4'])
      expect(filesInSheet(Buffer.from(text))).toBeNull();
  });
});

it.each([
  ['Day 7', 168],
  ['7d', 168],
  ['D7', 168],
  ['day_7', 168],
  ['2,5 h', 2.5],
  ['1 h 30 min', 1.5],
  ['−30 min', -0.5],
  ['Day -1', -24],
  ['0', 0],
  ['90 s', 0.025],
  ['2.3.2026 2:05 PM', { date: '2026-03-02', time: '14:05:00' }],
  ['3/14/2026', { date: '2026-03-14', time: '' }],
  ['2026-03-02T09:00:00+02:00', { date: '2026-03-02', time: '09:00:00+02:00' }],
])('reads the time %s', (text, time) => expect(parseSheetTime(text)).toEqual(time));

it('shows every whole number of minutes as a text that reads back as it', () => {
  for (let minutes = -90; minutes < 30_000; minutes += 7) {
    const hours = parseSheetTime(`${minutes} min`);
    expect(parseSheetTime(durationText(hours))).toBe(hours);
  }
});

it('finds a file by its path, with or without its ending and folders, and never takes one of two', () => {
  const match = (...files) =>
    matchFiles(
      files.map((file, number) => ({ number, file })),
      ['M1/day0.dcm', 'M2/day0.dcm', 'A_0.25ug.nii.gz'],
      (path) => [path],
    );
  expect(match('m2\\Day0', './M1/day0.dcm', 'C:\\data\\A_0.25ug', 'other')).toEqual([
    'M2/day0.dcm',
    'M1/day0.dcm',
    'A_0.25ug.nii.gz',
    undefined,
  ]);
  expect(() => match('day0.dcm')).toThrow(/fits 2 scans/);
});

it('takes cells out of names by a pattern, and out of a pasted block', () => {
  expect(cellsInNames('{subject}_{time}', ['C1_day_3', 'standard'])).toEqual([{ subject: 'C1', time: 'day_3' }, null]);
  expect(cellsInNames('{tracer}_{iron}_*', ['A_0.25ug_2'])).toEqual([{ tracer: 'A', iron: '0.25ug' }]);
  expect(() => cellsInNames('{mouse}', [])).toThrow(/no field/);
  expect(() => cellsInNames('{subject}{time}', [])).toThrow(/touch/);
  expect(changesFromBlock('M1\tsham\r\nM2\t\r\n', ['a', 'b', 'c'], 'subject')).toEqual([
    { scan: 'a', cells: { subject: 'M1', group: 'sham' } },
    { scan: 'b', cells: { subject: 'M2', group: '' } },
  ]);
  expect([hasHeadings(CLEAN), hasHeadings('subject\tM1')]).toEqual([true, false]);
});
