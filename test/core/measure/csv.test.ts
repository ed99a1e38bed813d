import fc from 'fast-check';
import { expect, test } from 'vitest';
import { regionCsv } from '../../../src/core/measure/iron/csv.ts';
import { profileCsv, vialCsv } from '../../../src/core/measure/vials/csv.ts';
import { recordsOfCsv } from './csv-records.ts';
import { IRON_IMAGE, IRON_REGIONS, KNOWN } from './iron-scene.ts';
import { lineOf, measurementsOf, rowOf, tableOf } from './scenes.ts';

const regionRecords = (regions) =>
  recordsOfCsv(regionCsv(measurementsOf({ reconstruction: IRON_IMAGE }, regions).quantification));
const nameInCsv = (name) => regionRecords([{ ...KNOWN, name }])[0].Region;

test('the regions’ file has the statistics, the calibration, the iron and each rule', () => {
  const records = regionRecords(IRON_REGIONS);
  expect(records[0]).toMatchObject({
    Pixels: '6',
    'Area (mm²)': '6',
    Mean: '3.5',
    SD: '1.870829',
    Max: '6',
    Total: '21',
  });
  expect(records.slice(2).map((record) => record['Iron (µg)'])).toEqual(['1', '2', '4', '3']);
  expect(records[5]).toMatchObject({ Cells: '150000', 'Slope (per µg)': '80', Intercept: '0', 'R²': '1' });
  expect(records[5].Rule).toContain('rows 6 to 9 and columns 33 to 36');
});

test('the widths’ file has a row per image and vial, and leaves a missing width empty', () => {
  const images = { reconstruction: rowOf([0, 0, 10, 10, 10, 0, 0, 6, 8]), pocs: rowOf([0, 0, 2, 10, 2, 0, 0, 0, 0]) };
  const table = tableOf(images, lineOf([0, 0], [0, 8]));
  const rows = recordsOfCsv(vialCsv([table])).map((record) =>
    ['Image', 'FWHM (px)', 'Status'].map((key) => record[key]),
  );
  expect(rows).toEqual([
    ['Reconstruction', '3', 'ok'],
    ['Reconstruction', '', 'truncated'],
    ['POCS', '1.25', 'ok'],
    ['POCS', '', 'not seen'],
  ]);
  expect(recordsOfCsv(profileCsv(table))[2]).toEqual({ 'Position (px)': '2', Reconstruction: '10', POCS: '2' });
});

test('names stay text', () => {
  for (const name of ['Ölçüğ 5 µl', '<b>x</b>', "'; DROP TABLE", 'a,"b"\nc']) expect(nameInCsv(name)).toBe(name);
  for (const name of ['=1+1', '+1', '-1', '@SUM(A1)']) expect(nameInCsv(name)).toBe(`'${name}`);
});

test('no name adds a cell or starts a formula, whatever the spreadsheet’s separator', () => {
  const names = fc.string({ unit: fc.constantFrom(...'=+-@,;"\t\r\n a1') }).filter((name) => name.trim());
  const check = (name) => {
    const written = nameInCsv(name);
    expect(written.replaceAll("'", '')).toBe(name.trim());
    expect(written).not.toMatch(/(^ *|[;\t\r\n][ "]*)[=+\-@]/);
  };
  fc.assert(fc.property(names, check), { seed: 6, numRuns: 300 });
});
