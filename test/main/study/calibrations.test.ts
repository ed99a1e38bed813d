import { expect, it } from 'vitest';
import { copyOf, switchCalibration, withCalibration } from '../../../src/core/edits/calibrations.ts';
import { putAnnotation } from '../../../src/core/edits/marks.ts';
import { boxAround, openLab, threeSources } from './lab.ts';

const near = (value) => expect.closeTo(value, 4);
const ironOf = async (lab, study) => (await lab.rows(study)).map(({ ironUg }) => ironUg);
const listed = async (lab) => (await lab.send('GET', '/calibrations')).map(({ record }) => record);

const keep = (lab, study) =>
  lab.edit(study, (before) =>
    withCalibration(before, { ...before.calibrations[0], kept: { id: 'kept', name: 'Ours' } }),
  );

/** A study whose standard of 10 µg has a height of one, and another study that uses its kept calibration. */
async function keptAndUsed() {
  const lab = openLab();
  const standard = boxAround(0, 'Standard', 10);
  const keeper = await lab.add('standards.nii', threeSources([1, 0.25]), { marks: [standard, boxAround(1, 'Own')] });
  await keep(lab, keeper.study);
  const user = await lab.add('mouse.nii', threeSources([0.6]), { marks: [boxAround(0, 'Graft')] });
  const [record] = await listed(lab);
  await lab.edit(user.study, (study) => switchCalibration(study, study.calibrations[0].id, copyOf(record)));
  const correct = (knownIronUg) =>
    lab.edit(keeper.study, (study) => putAnnotation(study, keeper.scan, { ...standard, knownIronUg }));
  return { lab, keeper, user, correct };
}

it('a kept calibration follows a corrected mass, and stays one calibration', async () => {
  const { lab, keeper, correct } = await keptAndUsed();
  expect(await ironOf(lab, keeper.study)).toEqual([near(2.5)]);
  await correct(20);
  expect(await ironOf(lab, keeper.study)).toEqual([near(5)]);
  expect(await listed(lab)).toMatchObject([{ name: 'Ours', version: 2, standards: [{ ironUg: 20 }] }]);
});

it('a study that used an earlier version keeps its numbers, says that it is out of date, and is offered the new one', async () => {
  const { lab, user, correct } = await keptAndUsed();
  const warnings = async () => (await lab.rows(user.study))[0].warnings.map(({ kind }) => kind);
  expect(await warnings()).not.toContain('outdated-calibration');

  // The study of the standards is never opened again, and the workstation restarts.
  await correct(20);
  await lab.restart();
  expect(await ironOf(lab, user.study)).toEqual([near(6)]);
  expect(await warnings()).toContain('outdated-calibration');

  const [{ newer }] = Object.values((await lab.analysis(user.study)).iron.calibrations);
  const taken = await lab.edit(user.study, (study) =>
    withCalibration(study, { ...study.calibrations[0], record: newer }),
  );
  expect(await ironOf(lab, user.study)).toEqual([near(12)]);
  expect(await warnings()).not.toContain('outdated-calibration');
  await lab.undo(taken);
  expect(await ironOf(lab, user.study)).toEqual([near(6)]);
});

it('a correction that is undone leaves no study out of date', async () => {
  const { lab, user, correct } = await keptAndUsed();
  const isOutdated = async () => Object.values((await lab.analysis(user.study)).iron.calibrations)[0].isOutdated;
  const correction = await correct(20);
  expect(await isOutdated()).toBe(true);
  await lab.undo(correction);
  expect(await isOutdated()).toBe(false);
});

it('keeping a calibration changes no number when a later scan has its own standard', async () => {
  const lab = openLab();
  const { study } = await lab.add('first.nii', threeSources([1]), { marks: [boxAround(0, 'Early', 10)] });
  const marks = [boxAround(0, 'Late', 10), boxAround(1, 'Sample')];
  await lab.add('later.nii', threeSources([1.2, 0.3]), { into: study, marks });
  const before = await lab.rows(study);
  // The standard that was scanned with the sample calibrates it.
  expect(before).toMatchObject([{ ironUg: near(2.5) }]);
  await keep(lab, study);
  expect(await lab.rows(study)).toEqual(before);
  expect((await listed(lab))[0].standards).toHaveLength(2);
});

it('a study with its own standards keeps its iron when it is merged into one with a kept calibration', async () => {
  const { lab, user, keeper } = await keptAndUsed();
  const marks = [boxAround(0, 'Other standard', 10), boxAround(1, 'Liver')];
  const other = await lab.add('other.nii', threeSources([0.5, 0.2]), { marks });
  expect(await ironOf(lab, other.study)).toEqual([near(4)]);

  const merge = await lab.merge(user.study, other.study);
  expect(await ironOf(lab, user.study)).toEqual([near(6), near(4)]);
  await lab.undo(merge);
  await lab.merge(keeper.study, other.study);
  expect(await ironOf(lab, keeper.study)).toEqual([near(2.5), near(4)]);
  expect(await listed(lab)).toMatchObject([{ version: 1 }]);
});
