import { prepareSheet } from '../../core/analysis/fill-sheet.ts';
import { followMarks } from '../../core/analysis/follow.ts';
import type { Edit } from '../../core/edits/changes.ts';
import { putFollowedMarks } from '../../core/edits/marks.ts';
import type { SheetChange } from '../../core/sheet/columns.ts';
import type { Study } from '../../core/study/records.ts';
import type { RunOptions } from '../../workers/pool.ts';
import { asEdit, editStudy } from '../store/edits.ts';
import { readStudy } from '../store/studies.ts';
import { hostFor } from './analysis.ts';
import type { ServiceContext } from './context.ts';

// These edits look at pixels first. Each is then made on the study as it stands by that time, as one step.

async function storeAsEdit({ db, lock }: ServiceContext, id: number, command: (study: Study) => Study): Promise<Edit> {
  await lock?.untilFree('write');
  return asEdit(db, [id], () => editStudy(db, id, command));
}

/** Writes cells of the sample sheet into a stored study. */
export async function storeSheet(
  context: ServiceContext,
  id: number,
  changes: readonly SheetChange[],
  signal: AbortSignal,
): Promise<{ edit: Edit; warnings: readonly string[] }> {
  const { apply, warnings } = await prepareSheet(hostFor(context, signal), readStudy(context.db, id), changes);
  return { edit: await storeAsEdit(context, id, apply), warnings };
}

/** Marks one scan's regions in all the scans of a stored study's subjects. */
export async function storeFollowedMarks(
  context: ServiceContext,
  id: number,
  scan: string,
  { signal, onProgress }: Required<RunOptions>,
): Promise<Edit> {
  const followed = await followMarks(hostFor(context, signal), readStudy(context.db, id), {
    fromScanIds: [scan],
    onProgress,
  });
  return storeAsEdit(context, id, (study) => putFollowedMarks(study, followed));
}
