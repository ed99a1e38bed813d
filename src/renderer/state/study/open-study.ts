import type { Study } from '../../../core/study/records.ts';
import { api, ApiError, at, json, WINDOW_ID } from '../../api/client.ts';
import { editsSoFar, flushEdits, useSaving } from '../../api/saving.ts';
import { attempt } from '../../controls/messages.ts';
import { setPreferences } from '../workspace.ts';
import { forgetHistory } from './history.ts';
import { forgetPixels } from './pixel-store.ts';
import { activeScanOf, editStudy, useStudyStore } from './study-store.ts';

let lastOpening = 0;
/** Requests about the open study keep their order. */
let lastRequest: Promise<void> = Promise.resolve();

function inTurn(request: () => Promise<void>): Promise<void> {
  return (lastRequest = lastRequest.then(request, request));
}

/** Tells the workstation what is on show. It cancels the jobs of the study that was left, and takes up this one's checks. */
export function holdOpenStudy(): Promise<void> {
  return inTurn(async () => {
    const study = useStudyStore.getState().study?.id ?? null;
    await api.holds[':window'].$put({ param: { window: WINDOW_ID }, json: { study } });
    if (study !== null) await api.jobs.checks.$post({ json: { study } });
  });
}

export async function fetchStudy(id: number): Promise<Study> {
  return (await json(api.studies[':study'].$get(at({ study: id })))) as Study;
}

/** Shows a study, unless another has been asked for meanwhile. Says whether it did. */
export async function openStudy(id: number, scan?: number): Promise<boolean> {
  const opening = ++lastOpening;
  await flushEdits();
  const study = await fetchStudy(id);
  if (opening !== lastOpening) return false;
  forgetPixels();
  forgetHistory();
  useStudyStore.setState({ study });
  if (scan !== undefined && scan !== study.activeScan) editStudy({ activeScan: scan });
  setPreferences({ openStudy: id });
  await holdOpenStudy();
  return true;
}

export function closeStudy(): void {
  lastOpening += 1;
  useStudyStore.setState({ study: null });
  forgetPixels();
  setPreferences({ openStudy: null });
  attempt(holdOpenStudy);
}

export function showScan(number: number): void {
  forgetHistory();
  editStudy({ activeScan: number });
}

/** The stored results and list of scans, with this window's own version of everything that it can edit. */
function withStoredResults(mine: Study, stored: Study): Study {
  const scans = stored.scans.map((scan) => mine.scans.find(({ number }) => number === scan.number) ?? scan);
  return { ...mine, scans, results: stored.results };
}

async function refresh(takeEdits: boolean): Promise<void> {
  const id = useStudyStore.getState().study?.id;
  if (id === undefined) return;
  await flushEdits();
  const before = editsSoFar();
  const stored = await fetchStudy(id).catch((error: unknown) => {
    if (error instanceof ApiError && error.status === 404) return null;
    throw error;
  });
  const mine = useStudyStore.getState().study;
  if (mine?.id !== id) return;
  if (!stored || stored.trashedAt) return closeStudy();
  const isOvertaken = editsSoFar() !== before || useSaving.getState().pending;
  const study = takeEdits && !isOvertaken ? stored : withStoredResults(mine, stored);
  const marksOf = (of: Study): string => JSON.stringify([activeScanOf(of).number, activeScanOf(of).review]);
  if (marksOf(study) !== marksOf(mine)) forgetHistory();
  useStudyStore.setState({ study });
}

/** Loads the open study's new results, and with `takeEdits` also what another window has edited. */
export function refreshStudy(takeEdits = false): Promise<void> {
  return inTurn(() => refresh(takeEdits));
}
