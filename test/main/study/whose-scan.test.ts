import { describe, expect, it } from 'vitest';
import { joinSubjects, keepSubjectsApart, nameSubject } from '../../../src/core/edits/subjects.ts';
import { doubtsIn } from '../../../src/core/study/subject-doubts.ts';
import { runBuilt } from '../../support/cli.ts';
import { patient } from '../../support/patients.ts';
import { boxAround, openLab, threeSources } from './lab.ts';

const PAIRS = {
  'one name and two IDs': [patient('Rat', '182'), patient('Rat', '183')],
  'one ID and two names': [patient('Red ear', '7'), patient('Rotes Ohr', '7')],
};
const isInDoubt = ({ warnings }) => warnings.some(({ kind }) => kind === 'subject-in-doubt');
const percents = (rows) => rows.map(({ percentOfFirst }) => Math.round(percentOfFirst));

/** Two days of one region, of which the second has half the signal. */
async function twoDays(lab, patients, way) {
  const graft = boxAround(0, 'Graft');
  const add = (day, into) => {
    const details = { ...patients[day], date: `2026-03-0${day + 1}` };
    return lab.add(`${day}.dcm`, threeSources([2 - day, 0, 0]), { into, marks: [graft], details });
  };
  const { study } = await add(0);
  const second = await add(1, way === 'added' ? study : undefined);
  if (way === 'merged') await lab.merge(study, second.study);
  return study;
}

describe.each(['added', 'merged'])('scans that are %s', (way) => {
  it.each(Object.entries(PAIRS))('with %s stay apart, with a warning, until the user answers', async (_, patients) => {
    const lab = openLab();
    const id = await twoDays(lab, patients, way);
    const rows = await lab.rows(id);
    expect([percents(rows), rows.map(isInDoubt)]).toEqual([
      [100, 100],
      [true, true],
    ]);
    expect(rows[0].subject).not.toBe(rows[1].subject);

    const [{ subjectIds }] = doubtsIn(await lab.study(id));
    for (const [answer, expected] of [
      [joinSubjects, [100, 50]],
      [keepSubjectsApart, [100, 100]],
    ]) {
      const edit = await lab.edit(id, (study) => answer(study, subjectIds));
      await lab.restart();
      const answered = await lab.rows(id);
      expect([percents(answered), answered.some(isInDoubt)]).toEqual([expected, false]);
      await lab.undo(edit);
      expect(await lab.rows(id)).toEqual(rows);
    }
  });

  it.each([
    ['a name in another case', [patient('Red Ear', '7'), patient('red_ear', '7')]],
    ['no ID in one file', [patient('Rat', '182'), patient('Rat', '')]],
  ])('with %s are of one subject', async (_, patients) => {
    const lab = openLab();
    const rows = await lab.rows(await twoDays(lab, patients, way));
    expect([percents(rows), rows.some(isInDoubt)]).toEqual([[100, 50], false]);
  });
});

it('subjects that the user has named are told apart by those names, whatever their files share', async () => {
  const lab = openLab();
  const ids = [];
  for (const [nth, name] of ['Mouse 1', 'Mouse 2', 'Mouse 1'].entries()) {
    const { study, scan } = await lab.add(`${nth}.dcm`, threeSources([1, nth, 0]), {
      details: patient('Recon', `${nth >> 1}`),
    });
    await lab.edit(study, (stored) => nameSubject(stored, scan, name));
    ids.push(study);
  }
  await lab.merge(...ids);
  const study = await lab.study(ids[0]);
  expect([study.subjects.map(({ name }) => name), doubtsIn(study)]).toEqual([['Mouse 1', 'Mouse 2'], []]);
});

it.each(Object.entries(PAIRS))('the commands warn of %s, and quantify takes --subject', async (_, patients) => {
  const lab = openLab();
  const files = await Promise.all(
    patients.map((each, day) =>
      lab.write(`${day}.dcm`, threeSources([2 - day, 0, 0]), { ...each, date: `2026-03-0${day + 1}` }),
    ),
  );
  const quantify = (...more) => runBuilt('quantify', ...files, '--sample', '12,12', '--json', ...more);
  const apart = quantify();
  expect([percents(apart.json().rows), apart.stderr]).toEqual([[100, 100], expect.stringContaining('--subject')]);
  const { rows } = quantify('--subject', 'M1').json();
  expect([percents(rows), rows.some(isInDoubt), rows[1].subject]).toEqual([[100, 50], false, 'M1']);

  const library = ['--db', `${lab.folder}/other.db`];
  runBuilt('studies', 'import', files[0], ...library);
  expect(runBuilt('studies', 'import', files[1], '--into', 1, ...library).stderr).toMatch(
    /warning: .*2 subjects have one/,
  );
});
