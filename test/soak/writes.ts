import { copyFileSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withCalibration } from '../../src/core/edits/calibrations.ts';
import { changesBetween } from '../../src/core/edits/changes.ts';
import { putAnnotation } from '../../src/core/edits/marks.ts';
import { deleteScan, withScan } from '../../src/core/edits/scans.ts';
import { firstView } from '../../src/core/study/view.ts';
import { boxAround } from '../main/study/lab.ts';
import { writeBlob } from '../support/blob.ts';
import { fixturePath } from '../support/shared-data.ts';
import { until } from '../support/until.ts';

const LARGE = [500, 700];
const STUDIES = { worked: 1, large: 2, volume: 3, trashed: 4 };

/** Stores the studies that every kill starts from, and gives the files that the writes need. */
export async function fillLibrary(client, folder) {
  const worked = await client.importFile(writeBlob(folder, 1, [24, 72]));
  await client.importFile(writeBlob(folder, 2, LARGE), worked.study);
  const standards = [1, 2].map((ug) => boxAround(ug, `Standard ${ug}`, ug));
  await client.edit(worked.study, (study) =>
    standards.reduce((marked, mark) => putAnnotation(marked, worked.scan, mark), study),
  );
  await client.run(worked, 'pocs', { iterations: 2 });
  for (const [seed, shape] of [
    [3, LARGE],
    [4, [6, 200, 300]],
    [5, LARGE],
    [6, LARGE],
  ])
    await client.importFile(writeBlob(folder, seed, shape));
  const archive = join(folder, 'study.zerophase');
  writeFileSync(archive, await client.send('POST', '/exports/study', { study: 5 }));
  for (const study of [STUDIES.trashed, 5]) await client.send('PUT', `/studies/${study}/trashed`, { trashed: true });
  await client.send('DELETE', '/studies/5');
  return { archive, scan: writeBlob(folder, 7, LARGE) };
}

const sending = (method, path, body) => (client) => () => client.send(method, path, body);

const importing =
  (file, query = '') =>
  async (client, files) =>
    sending('POST', `/imports?after=${await client.upload([files[file]])}${query}`)(client);

const editing = (command) => async (client) => {
  const study = await client.study(STUDIES.worked);
  const changes = changesBetween(study, command(study));
  return sending('POST', '/edits', { edit: [{ study: study.id, changes }] })(client);
};

const LABELS = Array.from({ length: 300 }, (_, id) => ({
  kind: 'text',
  id: `${id}`,
  name: 'Label',
  plane: { axis: 0, index: 0 },
  at: [1, 1],
}));
const withoutLastScan = (study) => deleteScan(study, study.scans[1].id);

/** Each does what has to come first, and gives the function that makes the write. */
export const REQUESTS = {
  'a new study': importing('scan'),
  'one more scan': importing('scan', `&into=${STUDIES.worked}`),
  'a restored study': importing('archive'),
  'an edit': editing((study) => withScan(study, study.scans[1].id, { marks: LABELS, time: '10:00:00' })),
  'a deleted scan': editing(withoutLastScan),
  'a kept calibration': editing((study) =>
    withCalibration(study, { ...study.calibrations[0], kept: { id: 'kept', name: 'Kept' } }),
  ),
  async 'an undo'(client) {
    const edit = await client.edit(STUDIES.worked, withoutLastScan);
    return () => client.undo(edit);
  },
  'a merge': sending('POST', '/edits/merges', [{ into: STUDIES.worked, others: [STUDIES.large, STUDIES.volume] }]),
  async 'a split'(client) {
    const [{ id }] = (await client.study(STUDIES.volume)).scans;
    return sending('POST', '/edits/splits', { study: STUDIES.volume, scan: id, axis: 0, meaning: 'scans' })(client);
  },
  async 'a result'(client) {
    const { id, scans } = await client.study(STUDIES.worked);
    await client.run({ study: id, scan: scans[0].id }, 'pocs', { iterations: 3 });
    const isStored = async () =>
      (await client.study(id)).results.some(({ recipe }) => recipe.parameters.iterations === 4);
    return () =>
      client.startRun({ study: id, scan: scans[0].id }, 'pocs', { iterations: 4 }).then(() => until(isStored));
  },
  async 'the cache'(client) {
    await client.analysis(STUDIES.worked);
    await client.edit(STUDIES.worked, (study) => putAnnotation(study, study.scans[1].id, boxAround(0, 'Sample')));
    return () => client.analysis(STUDIES.worked);
  },
  async 'a view'(client) {
    const [scan] = (await client.study(STUDIES.worked)).scans;
    return sending('PUT', `/studies/scans/${scan.id}/view`, { ...firstView(scan), smooth: false })(client);
  },
  'a preference': sending('PATCH', '/preferences', { resamples: false }),
  'the trash': sending('PUT', `/studies/${STUDIES.large}/trashed`, { trashed: true }),
  'a deleted study': sending('DELETE', `/studies/${STUDIES.trashed}`),
};

const hasPartialFile = (folder) => () => readdirSync(folder).some((name) => name.endsWith('.partial'));

function migrating(fixture) {
  return (folder) => {
    const path = join(folder, 'studies.db');
    copyFileSync(fixturePath(fixture), path);
    return { path, args: ['list', '--db', path], firstFile: hasPartialFile(folder) };
  };
}

/** Each gives the file that is written, the command's arguments, and a test of whether it has begun to write. */
export const COMMANDS = {
  'a backup over another'(folder, template) {
    const library = join(folder, 'studies.db');
    const path = join(folder, 'backup.db');
    copyFileSync(template, library);
    copyFileSync(fixturePath('version-1.db'), path);
    return { path, args: ['backup', path, '--db', library], firstFile: hasPartialFile(folder) };
  },
  'a new library'(folder) {
    const path = join(folder, 'studies.db');
    writeFileSync(path, '');
    return {
      path,
      args: ['list', '--db', path],
      firstFile: () => existsSync(`${path}-journal`) || existsSync(`${path}-wal`),
    };
  },
  'a migration from format 1': migrating('version-1.db'),
  'a migration from format 2': migrating('version-2-worked.db'),
};
