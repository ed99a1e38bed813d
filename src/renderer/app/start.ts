import { api, json } from '../api/client.ts';
import { bridge } from '../api/bridge.ts';
import { flushEdits, requireSaved, useSaving } from '../api/saving.ts';
import { startAutomaticRuns } from '../jobs/automatic-runs.ts';
import { followShownRuns } from '../jobs/previews.ts';
import { followOpenStudy, refreshLibrary, useLibrary } from '../library/library-store.ts';
import { openStudy } from '../study/open-study.ts';
import { useStudyStore } from '../study/study-store.ts';
import { runCommand } from './commands.ts';
import { listenForEvents } from './events.ts';
import { attempt } from './messages.ts';
import { listenForShortcuts } from './shortcuts.ts';
import { useWorkspace } from './workspace.ts';

async function restore(): Promise<void> {
  try {
    const [preferences] = await Promise.all([json(api.preferences.$get()), refreshLibrary()]);
    useWorkspace.setState({ preferences });
    const last = useLibrary.getState().studies.find(({ id }) => id === preferences.openStudy);
    if (last && !last.trashedAt) await openStudy(last.id);
  } finally {
    useWorkspace.setState({ hasStarted: true });
    listenForEvents();
  }
}

function protectEdits(): void {
  if (bridge) return bridge.onClosing(requireSaved);
  addEventListener('beforeunload', (event) => {
    if (!useSaving.getState().pending) return;
    void flushEdits();
    event.preventDefault();
  });
}

/** Wires the window to the workstation, and brings it back to where it was left. */
export function start(): void {
  // The token has set its cookie, and has no place in a screenshot or a bookmark.
  if (location.search) history.replaceState(null, '', location.pathname);
  bridge?.onCommand(runCommand);
  listenForShortcuts(runCommand);
  protectEdits();
  startAutomaticRuns();
  followShownRuns();
  followOpenStudy();
  useStudyStore.subscribe(({ study }, before) => {
    if (study?.name !== before.study?.name) document.title = study?.name ? `${study.name} – ZeroPhase` : 'ZeroPhase';
  });
  attempt(restore);
}
