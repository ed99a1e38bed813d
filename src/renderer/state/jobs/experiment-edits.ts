import type { Edit } from '../../../core/edits/changes.ts';
import type { SheetChange } from '../../../core/sheet/columns.ts';
import { api, json } from '../../api/client.ts';
import { requireSaved } from '../../api/saving.ts';
import { tell } from '../../controls/messages.ts';
import { whileBusy } from './job-store.ts';
import { recordStep } from '../study/history.ts';
import { refreshLibrary } from '../study/library.ts';
import { refreshStudy } from '../study/open-study.ts';
import { shown, useStudyStore } from '../study/study-store.ts';

// These edits look at pixels, so the workstation carries them out, and answers with the edit for the history.

/** They are made one at a time, however fast the user goes from cell to cell. */
const sending = { last: Promise.resolve() };

function editInLibrary(send: (study: number, scan: string) => Promise<Edit>): Promise<void> {
  const { study, scan } = shown();
  const done = sending.last.then(async () => {
    await requireSaved();
    const edit = await send(study.id, scan.id);
    await Promise.all([refreshStudy(), refreshLibrary()]);
    const hasChanged = edit.some(({ changes }) => changes.length > 0);
    if (hasChanged && useStudyStore.getState().study?.id === study.id) recordStep(edit, scan.id);
  });
  sending.last = done.catch(() => undefined);
  void whileBusy(sending.last);
  return done;
}

export function editSheet(changes: readonly SheetChange[]): Promise<void> {
  return editInLibrary(async (study) => {
    const { edit, warnings } = await json(api.edits.sheet.$post({ json: { study, changes: [...changes] } }));
    for (const warning of warnings) tell('warning', warning);
    return edit;
  });
}

/** Marks the regions of one scan, or of the scan on show, in all the scans of every subject. */
export function followMarksOf(scanId?: string): Promise<void> {
  return editInLibrary(
    async (study, scan) =>
      (await json(api.edits['followed-marks'].$post({ json: { study, scan: scanId ?? scan } }))).edit,
  );
}
