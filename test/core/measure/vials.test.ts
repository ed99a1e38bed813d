import { describe, expect, test } from 'vitest';
import { rulerText } from '../../../src/core/measure/profile/line.ts';
import { addVial, dropVial, editVial, restoreVials } from '../../../src/core/measure/vials/vial-edits.ts';
import { ratioTable, widthTable } from '../../../src/core/measure/vials/vial-text.ts';
import { imageOf, lineOf, measurementsOf, SHAPES, spots, tableOf, withNoise } from './scenes.ts';

const row = (places, fwhm, form = 'gaussian') =>
  spots(
    [1, 240],
    places.map((x) => ({ at: [0, x], fwhm })),
    { form },
  );
const texts = (table, view = 'along') =>
  widthTable(table, view).rows.map(({ cells }) => cells.map(({ text }) => text.split(' ±')[0]));
const LINE = lineOf([0, 0], [0, 239]);

describe('a vial keeps its column', () => {
  test('when a method loses one, or invents another', () => {
    const table = tableOf({
      reconstruction: row([60, 120, 180], 16),
      wiener: row([20, 60, 120, 180], 8),
      pocs: row([60, 180], 4),
    });
    expect(texts(table)).toEqual([
      ['Reconstruction', '16.00', '16.00', '16.00', '16.00'],
      ['Wiener', '8.00', '8.00', '8.00', '8.00'],
      ['POCS', '4.00', 'not seen', '4.00', '4.00'],
    ]);
    expect(texts(table, 'improvement').map((cells) => cells.slice(0, 3))).toEqual([
      ['Wiener', '50.0 %', '50.0 %'],
      ['POCS', '75.0 %', '–'],
    ]);
  });

  test('one method that breaks a vial up shows it split, and two that agree make it two vials', () => {
    const reconstruction = row([114, 126], 20);
    const resolved = row([114, 126], 4);
    expect(texts(tableOf({ reconstruction, pocs: resolved }))[1]).toEqual(['POCS', 'split', '–']);
    const agreed = texts(tableOf({ reconstruction, pocs: resolved, auto: resolved }));
    expect(agreed.map((cells) => cells.slice(1, 3))).toEqual([
      ['merged', 'merged'],
      ['4.00', '4.00'],
      ['4.00', '4.00'],
    ]);
  });
});

describe('the user’s edits', () => {
  const images = { reconstruction: row([60, 120, 180], 16) };
  const labels = (line) => tableOf(images, line).vials.map(({ label }) => label);
  const { vials } = tableOf(images, LINE);

  test('a name stays with its vial when the line is turned round', () => {
    const edits = editVial(LINE, vials[0], { name: 'Vivotrax' });
    expect(labels(lineOf([0, 230], [0, 10], { vials: edits }))).toEqual(['Vial 1', 'Vial 2', 'Vivotrax']);
  });

  test('a dropped vial leaves the table and the mean, and can be restored', () => {
    const dropped = { ...LINE, vials: dropVial(LINE, vials[1]) };
    const table = tableOf(images, dropped);
    expect(table.vials.map(({ position }) => position)).toEqual([60, 180]);
    expect(table.rows[0].summary.count).toBe(2);
    expect(labels({ ...LINE, vials: restoreVials(dropped) })).toHaveLength(3);
  });

  test('an added vial is measured though it was too faint to be found', () => {
    const faint = {
      reconstruction: spots(
        [1, 240],
        [
          { at: [0, 60], fwhm: 16 },
          { at: [0, 180], fwhm: 10, height: 0.03 },
        ],
      ),
    };
    expect(tableOf(faint, LINE).vials).toHaveLength(1);
    expect(texts(tableOf(faint, { ...LINE, vials: addVial(LINE, [0, 181]) }))[0].slice(1, 3)).toEqual([
      '16.00',
      '10.00',
    ]);
  });
});

test.each(['gaussian', 'lorentzian'])('a %s fit gives the widths of noisy, merged peaks, labelled as a fit', (fit) => {
  const table = tableOf({ reconstruction: withNoise(row([108, 132], 20, fit), 0.01, 1) }, LINE, { fit });
  expect(table.rows[0].cells.map(({ along }) => along.status)).toEqual(['merged', 'merged']);
  for (const {
    fit: { fwhm, uncertainty },
  } of table.rows[0].cells) {
    expect(uncertainty).toBeLessThan(0.5);
    expect(Math.abs(fwhm - 20)).toBeLessThan(3 * uncertainty);
  }
  expect(widthTable(table, 'fit').title).toMatch(new RegExp(`${fit} fit`, 'i'));
});

test('a vessel narrowed from 10 to 4 mm loses 60 % of its width, and is not called a vial', () => {
  const vessel = imageOf([81, 40], (y, x) => SHAPES.gaussian((y - 40) / (x < 20 ? 20 : 8)), [0.5, 1]);
  const lines = [5, 30].map((x) => lineOf([0, x], [80, x], { id: `at ${x}` }));
  const measure = (narrowId) =>
    measurementsOf({ reconstruction: vessel }, lines, { referenceId: 'at 5', narrowId }).widthRatio;
  expect(ratioTable(measure('at 30')).rows[0].cells.map(({ text }) => text.split(' ±')[0])).toEqual([
    'Reconstruction',
    '10.00',
    '4.00',
    '60.0',
  ]);
  const measured = measurementsOf({ reconstruction: vessel }, lines, { referenceId: 'at 30', narrowId: 'at 5' });
  expect(JSON.stringify([ratioTable(measured.widthRatio), widthTable(measured.lines[0], 'along')])).not.toMatch(
    /vial/i,
  );
  expect(ratioTable(measured.widthRatio).notes.join(' ')).toContain('A negative value need not mean a wider lumen');
  expect(measure('gone')).toBeNull();
});

test('a ruler is in millimetres of its own plane, or else in pixels', () => {
  const ruler = { from: [0, 0], to: [2, 8], plane: { axis: 1, index: 0 } };
  expect(
    rulerText(
      imageOf([3, 2, 9], () => 0, [1.5, 7, 0.5]),
      ruler,
    ),
  ).toBe('5.00 mm');
  expect(
    rulerText(
      imageOf([4, 5], () => 0),
      { ...ruler, to: [3, 4] },
    ),
  ).toBe('5.00 px');
});
