import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { recipeOf, sameRecipe } from '../../../src/core/study/recipe.ts';
import { reportOptionsOf } from '../../../src/core/study/report-options.ts';
import { latestResult } from '../../../src/core/study/images.ts';
import { MIGRATIONS } from '../../../src/main/store/migrations/steps.ts';
import { openWorkstation } from '../../../src/main/workstation.ts';
import { inEarlierForm, withFactsOnScans } from '../../fixtures/earlier-form.ts';
import { snapshotOfLibrary, snapshotOfStudy } from '../../fixtures/snapshot.ts';
import { brightestLps, placePath } from '../../formats/places.ts';
import { readBytes } from '../../formats/scans.ts';
import { writeBlob } from '../../support/blob.ts';
import { runBuilt, scratchFolder } from '../../support/cli.ts';
import { clientOf } from '../../support/client.ts';

function open(path) {
  const workstation = openWorkstation(path);
  onTestFinished(() => workstation.close());
  return clientOf((route, init) => workstation.api.request(route, init));
}

describe.each(MIGRATIONS.map((_, index) => index + 1))('format %i', (version) => {
  const stem = join(import.meta.dirname, `../../fixtures/version-${version}`);
  const expected = JSON.parse(readFileSync(`${stem}.json`, 'utf8'));

  function expectAsRecorded(study, recorded) {
    if (version < 3) expect(inEarlierForm(study, recorded)).toMatchObject(withFactsOnScans(recorded));
    else expect(study).toMatchObject(recorded);
  }

  function copyOfLibrary() {
    const path = join(scratchFolder(), 'studies.db');
    copyFileSync(`${stem}.db`, path);
    return path;
  }

  it('its library opens with every record and pixel as it was stored', async () => {
    const path = copyOfLibrary();
    const { studies, preferences } = await snapshotOfLibrary(open(path));
    expect(preferences).toMatchObject(expected.preferences);
    expect(studies).toHaveLength(expected.studies.length);
    studies.forEach((study, nth) => expectAsRecorded(study, expected.studies[nth]));
    expect(runBuilt('studies', 'check', '--json', '--db', path).json()).toEqual({
      studies: [3, 4, 6][version - 1],
      scans: [4, 6, 12][version - 1],
      results: expected.studies.flatMap(({ results }) => results).length,
      annotations: [10, 13, 18][version - 1],
    });
  });

  it('work on its studies goes on: a run with the stored settings, and a report', async () => {
    const client = open(copyOfLibrary());
    const [{ id, report }] = expected.studies;
    const { activeScan } = await client.view(id);
    const { recipe } = await client.run({ study: id, scan: activeScan }, 'wiener');
    expect(recipe.psf.kind).toBe('measured');
    await client.send('PATCH', '/preferences', { resamples: false });
    const pdf = await client.send('POST', '/exports/report', { study: id, options: reportOptionsOf(report) });
    expect(pdf.toString('latin1')).toMatch(/^%PDF-/);
  });

  it('its study file is restored', async () => {
    const client = open(join(scratchFolder(), 'studies.db'));
    const { study } = await client.importFile(`${stem}.zerophase`);
    expectAsRecorded(await snapshotOfStudy(client, study), expected.studies[0]);
  });

  it('each study moves to another library exactly, through the command line', async () => {
    const from = copyOfLibrary();
    const folder = scratchFolder();
    const to = join(folder, 'other.db');
    const files = expected.studies.map(({ id }) => {
      const file = join(folder, `${id}.zerophase`);
      runBuilt('studies', 'export', id, '-o', file, '--db', from);
      return file;
    });
    expect(runBuilt('studies', 'import', writeBlob(folder, 9), ...files, '--db', to).status).toBe(0);
    const [before, after] = await Promise.all([from, to].map((path) => snapshotOfLibrary(open(path))));
    expect(after.studies.slice(1)).toEqual(
      before.studies.map((study) => ({ ...study, id: study.id + 1, trashedAt: null })),
    );
  });
});

it('a result that format 1 stored is still that of its settings', async () => {
  const path = join(scratchFolder(), 'studies.db');
  copyFileSync(join(import.meta.dirname, '../../fixtures/version-1.db'), path);
  const study = await open(path).study(1);
  const [scan] = study.scans;
  for (const method of ['pocs', 'auto', 'lucy-richardson']) {
    expect(sameRecipe(latestResult(study, scan, 0, method).recipe, recipeOf(scan, method))).toBe(true);
  }
  expect(scan.role).toBe('subject');
});

it('a scan of format 1 gains the place that its details allow, in a library and in a study file', async () => {
  const stem = join(import.meta.dirname, '../../fixtures/version-1-placed');
  const path = join(scratchFolder(), 'studies.db');
  copyFileSync(`${stem}.db`, path);
  const client = open(path);
  await client.importFile(`${stem}.zerophase`);
  const places = JSON.parse(readFileSync(placePath('index.json'), 'utf8'));
  for (const [index, name] of ['coronal', 'oblique', 'ras.nii.gz', null, 'las.nii.gz', 'oblique'].entries()) {
    const bytes = await client.send('POST', '/exports/image', {
      study: index + 1,
      scan: (await client.study(index + 1)).scans[0].id,
      image: { kind: 'scan' },
      format: 'nifti',
    });
    const [image] = (await readBytes(bytes)).frames;
    // Format 1 kept nothing of the place of a NIfTI file with no unit.
    if (name === null) expect(image.affineLps).toBeUndefined();
    else expect(brightestLps(image), name).toEqual(places[name].lps.map((mm) => expect.closeTo(mm, 2)));
  }
});
