import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { changesBetween } from '../../../src/core/edits/changes.ts';
import { assignRegion, putAnnotation, renameAnnotation } from '../../../src/core/edits/marks.ts';
import { deleteScan, withScan } from '../../../src/core/edits/scans.ts';
import { addSubject } from '../../../src/core/edits/subjects.ts';
import { searchStudies } from '../../../src/core/study/library.ts';
import { blobs } from '../../renderer/scenes.ts';
import { boxAround, lineOf, openLab, threeSources } from './lab.ts';

const near = (value) => expect.closeTo(value, 3);
const dated = (lab, at, date) => lab.edit(at.study, (study) => withScan(study, at.scan, { date }));

describe('regions', () => {
  it('every scan goes back when the iron per cell, or the name of a region, is undone', async () => {
    const lab = openLab();
    const graft = boxAround(1, 'Graft');
    const { study, scan } = await lab.add('a.nii', threeSources([1, 0.4]), {
      marks: [boxAround(0, 'Standard', 10), graft],
    });
    await lab.add('b.nii', threeSources([0, 0.2]), { into: study, marks: [graft] });
    await lab.edit(study, (before) => ({ ...before, ironPgPerCell: 20 }));
    const cells = async () => (await lab.rows(study)).map(({ region, cells }) => [region, Math.round(cells)]);

    const perCell = await lab.edit(study, (before) => ({ ...before, ironPgPerCell: 2 }));
    const renaming = await lab.edit(study, (before) => renameAnnotation(before, scan, graft, 'Liver'));
    expect(await cells()).toEqual([
      ['Liver', expect.closeTo(2e6, -1)],
      ['Liver', expect.closeTo(1e6, -1)],
    ]);
    await lab.undo(renaming);
    await lab.undo(perCell);
    expect(await cells()).toEqual([
      ['Graft', 2e5],
      ['Graft', 1e5],
    ]);
  });

  it('a merge joins no regions by their default names, and the user can then say which are the same', async () => {
    const lab = openLab();
    const [graft, liver] = [boxAround(0, 'Region 1'), boxAround(2, 'Region 2')];
    const [laterLiver, laterGraft] = [boxAround(2, 'Region 1'), boxAround(0, 'Region 2')];
    const first = await lab.add('a.nii', threeSources([1, 0, 0.1]), { marks: [graft, liver] });
    const later = await lab.add('b.nii', threeSources([0.5, 0, 0.3]), { marks: [laterLiver, laterGraft] });
    await lab.merge(first.study, later.study);
    const courses = async () => (await lab.rows(first.study)).map((row) => [row.region, row.percentOfFirst]);
    expect(await courses()).toEqual([1, 2, 3, 4].map((number) => [`Region ${number}`, near(100)]));

    await lab.edit(first.study, (study) => assignRegion(study, later.scan, laterGraft, graft.regionId));
    await lab.edit(first.study, (study) => assignRegion(study, later.scan, laterLiver, liver.regionId));
    expect((await courses()).slice(2)).toEqual([
      ['Region 2', near(300)],
      ['Region 1', near(50)],
    ]);
  });
});

describe('a scan’s own subject, date and tracer', () => {
  it('a date changes on the scan that it is typed for', async () => {
    const lab = openLab();
    const first = await lab.add('a.nii', threeSources([1]));
    await dated(lab, first, '2026-04-01');
    await lab.add('b.nii', threeSources([2]), { into: first.study });
    await dated(lab, await lab.add('c.nii', threeSources([3]), { into: first.study }), '2026-04-09');
    expect((await lab.study(first.study)).scans.map(({ date }) => date)).toEqual(['2026-04-01', '', '2026-04-09']);
  });

  it('the search finds those of a study that was merged in', async () => {
    const lab = openLab();
    const first = await lab.add('a.nii', threeSources([1]));
    const other = await lab.add('b.nii', threeSources([2]));
    await lab.edit(other.study, (study) =>
      withScan(addSubject(study, other.scan, 'Mouse 7'), other.scan, { date: '2026-05-17', tracer: 'Synomag' }),
    );
    await lab.merge(first.study, other.study);
    const studies = await lab.send('GET', '/studies');
    for (const query of ['mouse 7', '2026-05-17', 'synomag'])
      expect(searchStudies(studies, query)).toMatchObject([{ id: first.study }]);
    expect(searchStudies(studies, 'rat')).toEqual([]);
  });
});

it('an edit from a window that has not yet seen another’s deletes nothing', async () => {
  const lab = openLab();
  const { study, scan } = await lab.add('a.nii', threeSources([1]));
  const stale = await lab.study(study);
  const [theirs, ours] = [lineOf([1, 1], [9, 9]), lineOf([2, 2], [8, 8])];
  await lab.edit(study, (before) => putAnnotation(before, scan, theirs));
  const changes = changesBetween(stale, { ...putAnnotation(stale, scan, ours), notes: 'Ours' });
  await lab.send('POST', '/edits', { edit: [{ study, changes }] });
  const stored = await lab.study(study);
  expect(stored.scans[0].marks).toEqual(expect.arrayContaining([theirs, ours]));
  expect(stored.notes).toBe('Ours');
});

it('a study’s exported file restores a scan that has since been deleted', async () => {
  const lab = openLab();
  const original = await lab.add('a.nii', threeSources([1]), { marks: [boxAround(0, 'Standard', 10)] });
  await lab.add('b.nii', threeSources([0.3]), { into: original.study, marks: [boxAround(0, 'Graft')] });
  const path = join(lab.folder, 'study.zerophase');
  writeFileSync(path, await lab.send('POST', '/exports/study', { study: original.study }));
  const { study } = await lab.importFile(path);
  expect(await lab.importFile(path)).toMatchObject({ status: 'duplicate', study });

  await lab.edit(study, (before) => deleteScan(before, before.scans[1].id));
  const restored = await lab.importFile(path);
  expect((await lab.study(restored.study)).scans.map(({ name }) => name)).toEqual(['a', 'b']);
  expect(await lab.rows(restored.study)).toMatchObject([{ region: 'Graft', ironUg: near(3) }]);
  expect((await lab.study(study)).scans).toHaveLength(1);
});

describe('undo gives the same studies back', () => {
  it('after a merge, and after grouping several at once', async () => {
    const lab = openLab();
    const ids = [];
    for (const height of [1, 2, 3, 4]) {
      const at = await lab.add(`${height}.nii`, threeSources([height, 1]), {
        marks: [boxAround(0, 'Region 1', height)],
      });
      await lab.edit(at.study, (study) => ({
        ...addSubject(study, at.scan, 'Mouse'),
        notes: `${height}`,
        ironPgPerCell: height,
      }));
      ids.push(at.study);
    }
    await lab.run({ study: ids[1], scan: (await lab.study(ids[1])).scans[0].id }, 'pocs', { iterations: 3 });
    const everything = async () => [await Promise.all(ids.map(lab.study)), await lab.send('GET', '/studies')];
    const before = await everything();

    await lab.undo(await lab.merge(...ids));
    expect(await everything()).toEqual(before);
    const groups = [
      { into: ids[0], others: [ids[1]], name: 'One' },
      { into: ids[2], others: [ids[3]], name: 'Two' },
    ];
    const { edit } = await lab.send('POST', '/edits/merges', groups);
    expect((await lab.send('GET', '/studies')).map(({ name }) => name).sort()).toEqual(['One', 'Two']);
    await lab.undo(edit);
    await lab.restart();
    expect(await everything()).toEqual(before);
  });

  it.each([
    ['time', 1, 3],
    ['scans', 3, 1],
  ])('after an axis is read as %s', async (meaning, scans, frames) => {
    const lab = openLab();
    const volume = blobs([3, 12, 16], [1, 1, 1], [{ at: [1.3, 6, 8], fwhm: 4 }]);
    const { study, scan } = await lab.add('volume.npy', volume);
    await lab.run({ study, scan }, 'pocs', { iterations: 2 });
    const everything = async () => [await lab.study(study), await lab.send('GET', `/pixels/frame/${scan}/0`)];
    const before = await everything();
    const { edit } = await lab.send('POST', '/edits/splits', { study, scan, axis: 0, meaning });
    const split = await lab.study(study);
    expect(split.scans.map(({ origin }) => origin.frames)).toEqual(Array(scans).fill(frames));
    await lab.undo(edit);
    expect(await everything()).toEqual(before);
    await lab.send('POST', '/edits', { edit, isFromHistory: true });
    expect(await lab.study(study)).toEqual(split);
  });
});
