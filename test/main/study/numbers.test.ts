import { expect, it } from 'vitest';
import { setGeometry } from '../../../src/core/edits/geometry.ts';
import { putAnnotation } from '../../../src/core/edits/marks.ts';
import { layOver, withOverlay } from '../../../src/core/edits/overlays.ts';
import { keepResult, withAnalysis } from '../../../src/core/edits/scans.ts';
import { transformPoint } from '../../../src/core/image/affine.ts';
import { dropVial } from '../../../src/core/measure/vials/vial-edits.ts';
import { fitMarkers, markerErrors } from '../../../src/core/overlay/alignment.ts';
import { placementOf, toAnatomyIndex } from '../../../src/core/overlay/placement.ts';
import { sourceAt } from '../../../src/core/study/annotations.ts';
import { transposeGeometry } from '../../../src/core/study/geometry.ts';
import { methodRef } from '../../../src/core/study/image-ref.ts';
import { withNoise } from '../../core/measure/scenes.ts';
import { blobs } from '../../renderer/scenes.ts';
import { boxAround, COLUMNS, lineOf, openLab, threeSources } from './lab.ts';

const tablesOf = async (lab, study) => (await lab.analyse(study)).scans[0].measurements.lines;

const transposed = (id) => (study) => {
  const { geometry, origin } = study.scans.find((scan) => scan.id === id);
  return setGeometry(study, id, transposeGeometry(geometry, origin.grid));
};

it('dropping a vial on the first of two lines renumbers no other', async () => {
  const lab = openLab();
  const [first, second] = [lineOf([12, 0], [12, 48]), lineOf([0, 60], [23, 60])];
  const { study, scan } = await lab.add('a.nii', threeSources([1, 0.8, 0.9]), { marks: [first, second] });
  const labels = async () => (await tablesOf(lab, study)).map(({ vials }) => vials.map(({ label }) => label));
  expect(await labels()).toEqual([['Vial 1', 'Vial 2'], ['Vial 3']]);
  const vials = dropVial(first, (await tablesOf(lab, study))[0].vials[1]);
  await lab.edit(study, (before) => putAnnotation(before, scan, { ...first, vials }));
  expect(await labels()).toEqual([['Vial 1'], ['Vial 3']]);
});

it('a kept run stays in the table when the spacing is corrected or the scan is transposed', async () => {
  const lab = openLab();
  const at = await lab.add('a.nii', threeSources([1]), { marks: [lineOf([12, 0], [12, 24])] });
  const { id } = await lab.run(at, 'pocs', { iterations: 5 });
  await lab.edit(at.study, (study) =>
    withAnalysis(keepResult(study, id, 'Five'), at.scan, { images: [{ kind: 'result', id }] }),
  );
  const widths = async () => (await tablesOf(lab, at.study))[0].rows.map(({ cells }) => cells[0].along.fwhm);
  const before = await widths();
  expect(before).toEqual([expect.closeTo(2.5, 1), expect.any(Number)]);
  const doubled = before.map((fwhm) => expect.closeTo(2 * fwhm, 5));

  await lab.edit(at.study, (study) => setGeometry(study, at.scan, { spacingMm: [1, 1] }));
  expect(await widths()).toEqual(doubled);
  await lab.edit(at.study, transposed(at.scan));
  expect(await widths()).toEqual(doubled);
});

it('regions are summed on the scan unless a result is chosen, and two runs of one method are told apart', async () => {
  const lab = openLab();
  const at = await lab.add('a.nii', threeSources([1]), {
    methods: ['pocs'],
    marks: [{ ...boxAround(0, 'Graft'), from: [10, 10], to: [14, 14] }],
  });
  const kept = await lab.run(at, 'pocs', { iterations: 2, variant: 'paper' });
  await lab.edit(at.study, (study) => keepResult(study, kept.id, 'Two'));
  const latest = await lab.run(at, 'pocs', { iterations: 30, variant: 'paper' });
  const sumInBox = async (address) => {
    const pixels = new Float32Array(new Uint8Array(await lab.send('GET', `/pixels/${address}`)).buffer);
    const isInBox = (index) => [Math.floor(index / 72), index % 72].every((place) => Math.abs(place - 12) <= 2);
    return pixels.reduce((sum, value, index) => sum + (isInBox(index) ? value : 0), 0);
  };
  const signal = async () => (await lab.rows(at.study))[0].signal;
  const signals = [await signal()];
  for (const quantifyOn of [{ kind: 'result', id: kept.id }, methodRef('pocs')]) {
    await lab.edit(at.study, (study) => withAnalysis(study, at.scan, { quantifyOn }));
    signals.push(await signal());
  }
  const sums = await Promise.all([`frame/${at.scan}/0`, `result/${kept.id}`, `result/${latest.id}`].map(sumInBox));
  expect(signals).toEqual(sums.map((sum) => expect.closeTo(sum, 6)));
  expect(new Set(sums.map((sum) => sum.toFixed(3))).size).toBe(3);
});

/** A scan over a picture with no spacing, aligned by three markers of which one is a pixel off. */
async function alignedPair(lab) {
  const at = await lab.add('a.nii', threeSources([1]), { marks: [boxAround(0, 'Graft')] });
  const picture = await lab.add('picture.npy', blobs([60, 160], null, [{ at: [30, 70], fwhm: 30 }]), {
    into: at.study,
  });
  const read = async () => {
    const [scan, anatomy] = (await lab.study(at.study)).scans;
    const [overlay] = scan.overlays;
    const placement = placementOf(scan, anatomy, overlay);
    const under = (index) => transformPoint(toAnatomyIndex(placement, overlay.correction), [0, ...index]).slice(1);
    return { overlay, placement, under, errors: markerErrors(overlay, placement) };
  };
  await lab.edit(at.study, (study) => layOver(study, at.scan, picture.scan));
  const { placement } = await read();
  const markers = [
    [
      [2, 5],
      [9, 17],
    ],
    [
      [20, 30],
      [45, 67],
    ],
    [
      [6, 66],
      [18, 139],
    ],
  ].map(([own, other]) => ({
    tracer: transformPoint(placement.tracer, [0, ...own]),
    anatomy: transformPoint(placement.anatomy, [0, ...other]),
  }));
  await lab.edit(at.study, (study) =>
    withOverlay(study, at.scan, { markers, correction: fitMarkers(markers, placement) }),
  );
  return { at, picture, read };
}

it('an aligned picture stays on its pixels when the spacing is corrected or either is transposed, and its error follows', async () => {
  const lab = openLab();
  const { at, picture, read } = await alignedPair(lab);
  const before = await read();
  const place = before.under([10, 50]).map((index) => expect.closeTo(index, 3));
  expect(Math.min(...before.errors)).toBeGreaterThan(0.01);

  await lab.edit(at.study, (study) => setGeometry(study, at.scan, { spacingMm: [1, 1] }));
  expect((await read()).under([10, 50])).toEqual(place);
  expect((await read()).errors).toEqual(before.errors.map((error) => expect.closeTo(2 * error, 5)));
  await lab.edit(at.study, transposed(at.scan));
  expect((await read()).under([50, 10])).toEqual(place);
  await lab.edit(at.study, transposed(picture.scan));
  expect((await read()).under([50, 10])).toEqual(place.toReversed());
});

it('laying a scan over the wrong one, or over none, loses no day of the trend and no alignment', async () => {
  const lab = openLab();
  const { at, picture, read } = await alignedPair(lab);
  const day = await lab.add('b.nii', threeSources([0.5]), { into: at.study, marks: [boxAround(0, 'Liver')] });
  const { overlay } = await read();
  for (const anatomy of [day.scan, null, picture.scan]) {
    await lab.edit(at.study, (study) => layOver(study, at.scan, anatomy));
    expect((await lab.rows(at.study)).map(({ region }) => region)).toEqual(['Graft', 'Liver']);
  }
  expect((await read()).overlay).toEqual(overlay);
});

it('a time series that is measured on a result never takes a raw frame for one that was not run', async () => {
  const lab = openLab();
  const frames = [0.2, 1, 0.5].map((height) => threeSources([height]));
  const at = await lab.add('series.nii', frames, { marks: [boxAround(0, 'Bolus')] });
  await lab.edit(at.study, (study) => withAnalysis(study, at.scan, { quantifyOn: methodRef('pocs') }));
  const signals = async () => (await lab.rows(at.study)).map(({ signal }) => signal);
  await lab.run(at, 'pocs', { iterations: 3 }, 1);
  expect(await signals()).toEqual([null, expect.any(Number), null]);

  // A frame that was run in another way is left out too.
  await lab.run(at, 'pocs', { iterations: 9 }, 0);
  await lab.run(at, 'pocs', { iterations: 3 }, 2);
  const [early, peak, late] = await signals();
  expect([early, late / peak]).toEqual([null, expect.closeTo(0.5, 4)]);
});

it('the iron is not measured again after a restart, or for a new name or mass, but is for a source that moves', async () => {
  const lab = openLab();
  const standard = sourceAt('standard', 'Standard', [12, COLUMNS[0]], 10);
  const sample = sourceAt('sample', 'Sample', [12, COLUMNS[2]], null);
  const { study, scan } = await lab.add('a.nii', withNoise(threeSources([1, 0, 0.5]), 0.002, 1), {
    marks: [standard, sample],
  });
  const rows = await lab.rows(study);
  expect(rows).toMatchObject([{ ironUg: expect.closeTo(5, 0) }]);

  await lab.restart();
  const steps = [];
  expect((await lab.analyse(study, steps)).iron.rows).toEqual(rows);
  await lab.edit(study, (before) => putAnnotation(before, scan, { ...standard, knownIronUg: 20 }));
  expect((await lab.analyse(study, steps)).iron.rows[0].ironUg).toBeCloseTo(2 * rows[0].ironUg, 9);
  expect(steps).toEqual(['measure', 'measure']);

  await lab.edit(study, (before) => putAnnotation(before, scan, { ...sample, at: [12, COLUMNS[2] - 1] }));
  await lab.analyse(study, steps);
  expect(steps).toContain('fit-sources');
});
