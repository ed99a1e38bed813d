import { bridge } from '../api/bridge.ts';
import { api, json, WINDOW_ID } from '../api/client.ts';
import { flushEdits, requireSaved, useSaving } from '../api/saving.ts';
import { attempt, dismissOld, tell } from '../controls/messages.ts';
import { registerCommands, runCommand } from '../state/commands.ts';
import { startAutomaticRuns } from '../state/jobs/automatic-runs.ts';
import { followShownRuns } from '../state/jobs/previews.ts';
import { listenForShortcuts } from '../state/shortcuts.ts';
import { followSlowAnalysis } from '../state/jobs/slow-analysis.ts';
import { followOpenStudy, refreshLibrary } from '../state/study/library.ts';
import { openStudy, refreshStudy } from '../state/study/open-study.ts';
import { shownIn, useStudyStore } from '../state/study/study-store.ts';
import { useWorkspace } from '../state/workspace.ts';
import { ACTIONS } from './actions.ts';
import { logUncaughtErrors } from './error-log.ts';
import { listenForEvents } from './events.ts';

async function restore(): Promise<void> {
  try {
    // Electron does not say when a page has gone, so the next one lets go of what that held.
    await api.holds[':window'].$delete({ param: { window: WINDOW_ID } });
    const [preferences] = await Promise.all([json(api.preferences.$get()), refreshLibrary()]);
    useWorkspace.setState({ preferences });
    const last = useWorkspace.getState().studies.find(({ id }) => id === preferences.openStudy);
    if (last && !last.trashedAt) await openStudy(last.id);
  } finally {
    useWorkspace.setState({ hasStarted: true });
    listenForEvents();
  }
}

/** A message is about the scan that was on show, and an error about what the user last tried. */
function expireMessages(): void {
  useStudyStore.subscribe((state, before) => {
    const isEdited =
      state.studyView !== before.studyView || (state.study !== before.study && state.cause !== 'library');
    if (shownIn(state)?.scan.id !== shownIn(before)?.scan.id) dismissOld();
    else if (isEdited) dismissOld('error');
  });
  useWorkspace.subscribe(({ dialog }, before) => dialog !== before.dialog && dismissOld());
}

async function requireAllSaved(): Promise<void> {
  await requireSaved();
  if (useSaving.getState().filesInMaking > 0) throw new Error('A file that you asked to save is still being made.');
}

function protectEdits(): void {
  useSaving.subscribe(({ rejection }, before) => {
    if (!rejection || rejection === before.rejection) return;
    tell('error', `That change could not be stored, and is undone: ${rejection.message}`);
    attempt(refreshStudy);
  });
  if (bridge) return bridge.onClosing(requireAllSaved);
  addEventListener('beforeunload', (event) => {
    const { pending, filesInMaking } = useSaving.getState();
    if (!pending && filesInMaking === 0) return;
    void flushEdits();
    event.preventDefault();
  });
}

/** Wires the window to the workstation, and brings it back to where it was left. */
export function start(): void {
  // The token has set its cookie, and has no place in a screenshot or a bookmark.
  if (location.search) history.replaceState(null, '', location.pathname);
  logUncaughtErrors();
  registerCommands(ACTIONS);
  bridge?.onCommand(runCommand);
  listenForShortcuts(runCommand);
  protectEdits();
  expireMessages();
  startAutomaticRuns();
  followShownRuns();
  followOpenStudy();
  followSlowAnalysis();
  useStudyStore.subscribe(({ study }, before) => {
    if (study?.name !== before.study?.name) document.title = study?.name ? `${study.name} – ZeroPhase` : 'ZeroPhase';
  });
  attempt(restore);
}
