import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { withCalibration } from '../../../src/core/edits/calibrations.ts';
import { markAsCompanion, setRole } from '../../../src/core/edits/companions.ts';
import { setGeometry, shareGeometry } from '../../../src/core/edits/geometry.ts';
import * as marks from '../../../src/core/edits/marks.ts';
import { layOver } from '../../../src/core/edits/overlays.ts';
import { deleteResult, deleteScan, keepResult, withAnalysis, withScan } from '../../../src/core/edits/scans.ts';
import { applySheet } from '../../../src/core/edits/sheet.ts';
import {
  addSubject,
  assignSubject,
  joinSubjects,
  keepSubjectsApart,
  nameSubject,
} from '../../../src/core/edits/subjects.ts';
import { parseChanges } from '../../../src/core/sheet/check-changes.ts';
import { InputError } from '../../../src/core/errors.ts';
import { transposeGeometry } from '../../../src/core/study/geometry.ts';
import { methodRef, THE_SCAN } from '../../../src/core/study/image-ref.ts';
import { regionsOf } from '../../../src/core/study/scans.ts';
import { firstView } from '../../../src/core/study/view.ts';
import { boxAround, lineOf, openLab, threeSources } from './lab.ts';

const pick = (list, nth) => list[nth % list.length];

/** Each takes a study, one of its scans and a whole number. It gives nothing where it has no record to act on. */
const COMMANDS = {
  notes: (study, _, n) => ({ ...study, notes: `Note ${n}`, tags: [`${n}`] }),
  ironPerCell: (study, _, n) => ({ ...study, ironPgPerCell: n + 1 }),
  date: (study, { id }, n) =>
    withScan(study, id, { date: `2026-04-1${n % 10}`, time: `0${n % 10}:00:00`, tracer: `Tracer ${n}` }),
  drawLine: (study, { id }, n) => marks.putAnnotation(study, id, lineOf([0, n], [9, 9])),
  drawRegion: (study, { id }, n) => marks.putAnnotation(study, id, boxAround(n % 3, `Region ${n}`, n % 2 ? n : null)),
  deleteMark: (study, scan, n) => scan.marks[0] && marks.deleteMark(study, scan.id, pick(scan.marks, n).id),
  renameRegion(study, scan, n) {
    const region = pick(regionsOf(study, scan), n);
    return (
      region &&
      marks.joinNamesakeRegion(marks.renameAnnotation(study, scan.id, region, `Organ ${n % 2}`), region.regionId)
    );
  },
  assignRegion(study, scan, n) {
    const [region] = regionsOf(study, scan);
    return region && marks.assignRegion(study, scan.id, region, pick(study.regions, n).id);
  },
  followMarks(study, scan, n) {
    const followed = marks.followedMarksOf(scan).map((mark) => ({ ...mark, id: randomUUID(), isFollowing: true }));
    return marks.putFollowedMarks(study, new Map([[pick(study.scans, n).id, followed]]));
  },
  deleteRegion: (study, _, n) => study.regions[0] && marks.deleteRegion(study, pick(study.regions, n).id),
  shareGeometry: (study, { id }) => shareGeometry(study, id),
  fillSheet(study, { id }, n) {
    const ofSubject = {
      role: 'subject',
      subject: `Mouse ${n % 3}`,
      group: `Group ${n % 2}`,
      time: `${n} h`,
      dose: `${n}`,
    };
    const cells = {
      ...pick([ofSubject, ofSubject, { iron: `${n}` }, { role: 'point-source' }], n),
      tracer: `Tracer ${n % 3}`,
    };
    return applySheet(study, parseChanges(study, [{ scan: id, cells }]), new Map([[id, [12, 12]]]));
  },
  addSubject: (study, { id }, n) => addSubject(study, id, `Mouse ${n}`),
  nameSubject: (study, { id }, n) => nameSubject(study, id, `Rat ${n}`),
  assignSubject: (study, { id }, n) => assignSubject(study, id, pick(study.subjects, n)?.id ?? null),
  joinSubjects: (study) =>
    study.subjects[1] &&
    joinSubjects(
      study,
      study.subjects.map(({ id }) => id),
    ),
  keepApart: (study) =>
    keepSubjectsApart(
      study,
      study.subjects.map(({ id }) => id),
    ),
  spacing: (study, { id }, n) => setGeometry(study, id, { spacingMm: [n + 1, 1] }),
  transpose: (study, { id, geometry, origin }) => setGeometry(study, id, transposeGeometry(geometry, origin.grid)),
  layOver: (study, { id }, n) =>
    layOver(
      study,
      id,
      pick(
        study.scans.filter((other) => other.id !== id),
        n,
      )?.id ?? null,
    ),
  role: (study, { id }, n) => setRole(study, id, pick(['subject', 'point-source', 'anatomy'], n)),
  companion: (study, { id }, n) =>
    markAsCompanion(study, id, pick(['result', 'truth'], n), pick(study.scans, n >> 1).id),
  measure: (study, { id }, n) =>
    withAnalysis(study, id, { images: n % 2 ? [] : [methodRef('wiener')], baseline: 'minimum' }),
  keepCalibration: (study, _, n) =>
    withCalibration(study, { ...pick(study.calibrations, n), kept: { id: randomUUID(), name: `${n}` } }),
  keepResult: (study, _, n) => study.results[0] && keepResult(study, pick(study.results, n).id, `Run ${n}`),
  deleteResult: (study, _, n) => study.results[0] && deleteResult(study, pick(study.results, n).id),
  deleteScan: (study, { id }) => deleteScan(study, id),
};

/** A command that refuses changes nothing. */
function carryOut(study, [name, nth, number]) {
  try {
    return COMMANDS[name](study, pick(study.scans, nth), number) ?? study;
  } catch (error) {
    if (error instanceof InputError) return study;
    throw error;
  }
}

it('any edits and merges, undone, give the same studies back, and redone give the same again', async () => {
  const lab = openLab();
  const first = await lab.add('a.nii', threeSources([1, 0.5]), {
    marks: [boxAround(0, 'Region 1', 10), boxAround(1, 'Region 2')],
  });
  const second = await lab.add('b.nii', threeSources([0.5, 1]), {
    into: first.study,
    marks: [lineOf([12, 0], [12, 71])],
  });
  await lab.add('c.nii', threeSources([0.2]), { into: first.study });
  const other = await lab.add('d.nii', threeSources([0.7]), { marks: [boxAround(0, 'Region 1', 3)] });
  for (const at of [first, second, other]) await lab.run(at, 'pocs', { iterations: 2 });
  const everything = async () => Promise.all((await lab.send('GET', '/studies')).map(({ id }) => lab.study(id)));
  const start = await everything();

  const step = fc.tuple(fc.constantFrom('merge', ...Object.keys(COMMANDS)), fc.nat(3), fc.nat(20));
  const property = fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 12 }), async (steps) => {
    const edits = [];
    const states = [start];
    for (const each of steps) {
      if (each[0] === 'merge' && states.at(-1).length === 1) continue;
      const made =
        each[0] === 'merge'
          ? lab.merge(first.study, other.study)
          : lab.edit(first.study, (study) => carryOut(study, each));
      edits.push(await made);
      states.push(await everything());
    }
    const undoAll = async () => {
      for (const [nth, edit] of [...edits.entries()].reverse()) {
        await lab.undo(edit);
        expect(await everything()).toEqual(states[nth]);
      }
    };
    await undoAll();
    for (const edit of edits) await lab.send('POST', '/edits', { edit, isFromHistory: true });
    expect(await everything()).toEqual(states.at(-1));
    await undoAll();
  });
  await fc.assert(property, { seed: 1, numRuns: 30, endOnFailure: true });
});

it('no view changes a number', async () => {
  const lab = openLab();
  const frames = [0.5, 1].map((height) => threeSources([height, 0.5 * height, 0.2]));
  const line = lineOf([12, 0], [12, 71]);
  const at = await lab.add('a.nii', frames, {
    methods: ['pocs'],
    marks: [line, boxAround(0, 'Standard', 10), boxAround(1, 'Graft')],
  });
  for (const frame of [0, 1]) await lab.run(at, 'pocs', { iterations: 5 }, frame);
  await lab.run(at, 'wiener', {}, 1);
  const numbers = async () => [(await lab.analyse(at.study)).scans[0].measurements, await lab.analysis(at.study)];
  const before = await numbers();
  expect(before[0].lines[0].rows).toHaveLength(2);

  const share = fc.double({ min: 0, max: 1, noNaN: true });
  const image = fc.constantFrom(THE_SCAN, ...['pocs', 'wiener', 'auto'].map(methodRef), {
    kind: 'residual',
    method: 'pocs',
  });
  const window = fc.record({ low: share, high: fc.constant(2) });
  const view = fc.record({
    panes: fc.array(image, { minLength: 1, maxLength: 5 }),
    layout: fc.constantFrom('fit', 'grid', 'rows', 'single', 'wipe'),
    wipe: fc.record({ before: image, after: image, position: share }),
    windows: fc.record({ reconstruction: window, pocs: window }),
    smooth: fc.boolean(),
    camera: fc.record({ zoom: fc.integer({ min: 1, max: 9 }), centre: fc.tuple(share, share) }),
    frame: fc.nat(1),
    lineId: fc.constantFrom(null, line.id),
  });
  const first = firstView(await lab.scan(at));
  const property = fc.asyncProperty(view, fc.option(window), async (changes, sharedWindow) => {
    await lab.send('PUT', `/studies/scans/${at.scan}/view`, { ...first, ...changes });
    await lab.send('PATCH', `/studies/${at.study}/view`, { sharedWindow });
    expect((await lab.view(at.study)).scans[at.scan].panes).toEqual(changes.panes);
    expect(await numbers()).toEqual(before);
  });
  await fc.assert(property, { seed: 1, numRuns: 15, endOnFailure: true });
});
