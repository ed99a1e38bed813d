import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { analyseStudy } from '../../../src/core/analysis/analyse-study.ts';
import { stepsOnEngine } from '../../../src/core/analysis/steps.ts';
import { putAnnotation } from '../../../src/core/edits/marks.ts';
import { withAnalysis } from '../../../src/core/edits/scans.ts';
import { requireFormatForFileName } from '../../../src/core/export-formats.ts';
import { methodRef } from '../../../src/core/study/image-ref.ts';
import { writeScan } from '../../../src/formats/write.ts';
import { libraryStore } from '../../../src/main/services/library-store.ts';
import { openDatabase } from '../../../src/main/store/database.ts';
import { openWorkstation } from '../../../src/main/workstation.ts';
import { simdEngine } from '../../core/engine/engines.ts';
import { blobs } from '../../renderer/scenes.ts';
import { scratchFolder } from '../../support/cli.ts';
import { clientOf } from '../../support/client.ts';

const PLANE = { axis: 0, index: 0 };
const SHAPE = [24, 72];
export const COLUMNS = [12, 36, 60];

/** Three round sources in a row. Each one's summed signal is proportional to its height. */
export const threeSources = (heights) =>
  blobs(
    SHAPE,
    [0.5, 0.5],
    heights.map((height, nth) => ({ at: [12, COLUMNS[nth]], fwhm: 2.5, height })),
  );

/** A box around the first, second or third of the three sources. With a known mass it is a standard. */
export function boxAround(nth, name, knownIronUg = null) {
  const id = randomUUID();
  const role = knownIronUg === null ? 'sample' : 'standard';
  const corners = { from: [1, COLUMNS[nth] - 11], to: [22, COLUMNS[nth] + 11], extraSlices: 0 };
  return {
    kind: 'rectangle',
    id,
    regionId: id,
    name,
    plane: PLANE,
    role,
    knownIronUg,
    ironPgPerCell: null,
    ...corners,
  };
}

export const lineOf = (from, to) => ({
  kind: 'profile',
  id: randomUUID(),
  name: 'Line',
  plane: PLANE,
  from,
  to,
  vials: [],
});

/** A workstation on a new library, with the steps that the tests of a study share. */
export function openLab() {
  const folder = scratchFolder();
  const path = join(folder, 'studies.db');
  let workstation = openWorkstation(path);
  const db = openDatabase(path);
  onTestFinished(async () => {
    db.close();
    await workstation.close();
  });
  const client = clientOf((route, init) => workstation.api.request(route, init));

  async function write(name, frames, details = {}) {
    const scan = { frames: [frames].flat(), details, notices: [] };
    writeFileSync(join(folder, name), await writeScan(scan, requireFormatForFileName(name)));
    return join(folder, name);
  }

  /** Imports a scan with these marks, on which only these methods are measured. */
  async function add(name, frames, { into, marks = [], methods = [], details } = {}) {
    const { study, scan } = await client.importFile(await write(name, frames, details), into);
    await client.edit(study, (before) =>
      marks.reduce(
        (marked, mark) => putAnnotation(marked, scan, mark),
        withAnalysis(before, scan, { images: methods.map(methodRef) }),
      ),
    );
    return { study, scan };
  }

  /** Every number of a stored study. `steps` gains the name of each step that is run. */
  async function analyse(id, steps = []) {
    const run = stepsOnEngine(simdEngine);
    const listed = (name, ...rest) => {
      steps.push(name);
      return run(name, ...rest);
    };
    return analyseStudy(await client.study(id), libraryStore({ db }), listed);
  }

  return {
    ...client,
    folder,
    write,
    add,
    analyse,
    rows: async (id) => (await client.analysis(id)).iron.rows,
    merge: async (into, ...others) => (await client.send('POST', '/edits/merges', [{ into, others }])).edit,
    async restart() {
      await workstation.close();
      workstation = openWorkstation(path);
    },
  };
}
