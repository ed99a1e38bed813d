import { describe, expect, it } from 'vitest';
import { withScan } from '../../../src/core/edits/scans.ts';
import { trendPlot, trendTable } from '../../../src/core/measure/iron/trend.ts';
import { parseDicom } from '../../../src/formats/dicom/dataset.ts';
import { writeScan } from '../../../src/formats/write.ts';
import { makeScan, readBytes } from '../../formats/scans.ts';
import { boxAround, openLab, threeSources } from './lab.ts';

/** A study of one region, which halves from each moment to the next. The scans are added last first. */
async function courseAt(moments) {
  const lab = openLab();
  const graft = boxAround(0, 'Graft');
  let into;
  for (const [nth, [date, time]] of [...moments.entries()].reverse()) {
    const options = { into, marks: [graft], details: { date, time } };
    into = (await lab.add(`${nth}.dcm`, threeSources([2 ** -nth, 0, 0]), options)).study;
  }
  return { lab, id: into, rows: await lab.rows(into) };
}

describe('a trend', () => {
  it.each([
    ['Minutes', [0, 20, 50], ['2026-03-01 23:50:00', '2026-03-02 00:10:00', '2026-03-02 00:40:00']],
    ['Minutes', [0, 20, 100], ['2026-10-25 02:50:00+02:00', '2026-10-25 02:10:00+01:00', '2026-10-25 03:30:00+01:00']],
    ['Hours', [0, 3, 24], ['2026-03-01 09:00:00', '2026-03-01 12:00:00', '2026-03-02 09:00:00']],
    ['Days', [0, 0.25, 7], ['2026-03-01 09:00:00', '2026-03-01 15:00:00', '2026-03-08 09:00:00']],
    ['Days', [0, 1, 2], ['2026-03-01 09:00:00', '2026-03-02', '2026-03-03 21:00:00']],
    ['Minutes', [0, 5, 15], [' 10:00:00', ' 10:05:00', ' 10:15:00']],
  ])('is in %s, at %j, for %j', async (unit, times, moments) => {
    const { rows } = await courseAt(moments.map((moment) => moment.split(' ')));
    expect(rows.map(({ percentOfFirst }) => percentOfFirst)).toEqual(
      [100, 50, 25].map((each) => expect.closeTo(each, 1)),
    );
    const plot = trendPlot(rows, 'signal');
    expect(plot.xLabel).toBe(`${unit} since the first scan`);
    expect(plot.curves[0].x).toEqual(times.map((time) => expect.closeTo(time, 6)));
    expect(trendTable(rows).rows.map(({ cells }) => cells[2].text)).toEqual(times.map(String));
  });

  it('says that the order of one day’s scans is not known, until their times are typed, and again after an undo', async () => {
    const { lab, id, rows } = await courseAt([['2026-03-01'], ['2026-03-01']]);
    const unordered = (all) => all.map(({ warnings }) => warnings.some(({ kind }) => kind === 'unknown-order'));
    expect(unordered(rows)).toEqual([true, true]);
    const typed = await lab.edit(id, (study) =>
      study.scans.reduce((timed, scan) => withScan(timed, scan.id, { time: `1${scan.name}:00:00` }), study),
    );
    const ordered = await lab.rows(id);
    expect(unordered(ordered)).toEqual([false, false]);
    expect(ordered).toMatchObject([{ hours: 0 }, { hours: 1, day: 0, percentOfFirst: expect.closeTo(50, 1) }]);
    await lab.undo(typed);
    expect(await lab.rows(id)).toEqual(rows);
  });
});

describe.each(['dicom', 'mdf'])('an export as %s', (format) => {
  const through = async (scan, ...formats) =>
    formats.length === 0 ? scan : through(await readBytes(await writeScan(scan, formats[0])), ...formats.slice(1));
  const other = format === 'mdf' ? 'dicom' : 'mdf';

  it.each([
    { date: '2026-03-02', time: '00:10:00.250+02:00', injection: { date: '2026-03-01', time: '23:55:00+02:00' } },
    { date: '2026-03-02', time: '02:00:00+02:00' },
    { date: '2026-03-02', time: '14:00:00', injection: { date: '2026-02-23', time: '09:00:00' } },
    { date: '2026-03-02' },
    { time: '14:00:00' },
    {},
  ])('keeps %j, and adds nothing', async (given) => {
    const { details } = await through(makeScan([4, 5], { details: given }), format, other, format);
    const { date, time, injection } = details;
    expect({ date, time, injection }).toEqual(given);
  });

  it.each([[[4, 5]], [[2, 4, 5]]])('keeps the time of each uneven frame of %j', async (shape) => {
    const details = { frameTimesSeconds: [0, 0.5, 3, 60] };
    const scan = makeScan(shape, { frames: 4, details, spacingMm: shape.map(() => 1) });
    expect((await through(scan, format)).details).toMatchObject(details);
  });

  it('keeps the day on which the study was opened', async () => {
    const source = {
      dicom: { elements: { StudyInstanceUID: '2.25.7', StudyDate: '20260220', StudyTime: '0800' }, instances: [] },
    };
    const scan = makeScan([4, 5], { details: { date: '2026-03-02', source } });
    const { dataset } = parseDicom(await writeScan(await through(scan, format), 'dicom'));
    expect([dataset.code('StudyDate'), dataset.code('AcquisitionDate')]).toEqual(['20260220', '20260302']);
  });

  it('of one frame has that frame’s own time, counted from the time that was typed', async () => {
    const lab = openLab();
    const frames = [1, 2, 3].map((height) => threeSources([height, 0, 0]));
    const at = await lab.add('series.dcm', frames, {
      details: { date: '2026-03-01', frameTimesSeconds: [0, 60, 900] },
    });
    await lab.edit(at.study, (study) => withScan(study, at.scan, { time: '23:50:00' }));
    const { details } = await readBytes(await lab.send('POST', '/exports/image', { ...at, frame: 2, format }));
    expect(details).toMatchObject({ date: '2026-03-02', time: '00:05:00' });
  });
});
