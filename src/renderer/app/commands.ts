import type { CommandId } from '../../core/commands.ts';
import { FITTED_CAMERA } from '../../core/study/view.ts';
import { deleteAnnotation, selectedAnnotation } from '../annotations/annotation-edits.ts';
import { savePane } from '../export/save-pane.ts';
import { chooseAndImport } from '../import/import-store.ts';
import { cancelJobs } from '../jobs/job-store.ts';
import { runAllMethods } from '../jobs/run-methods.ts';
import { SEARCH_INPUT_ID } from '../library/library-store.ts';
import { placeVialLines } from '../profile/vial-lines.ts';
import { redo, undo } from '../study/history.ts';
import { shownLayers } from '../study/layer-context.tsx';
import { setView, shown } from '../study/study-store.ts';
import { stepFrame, stepSlice, zoomBy } from '../viewer/navigation.ts';
import { useViewer, type Tool } from '../viewer/viewer-store.ts';
import { linkedTo, resetWindows, setAutomaticWindows } from '../viewer/windows.ts';
import { attempt } from './messages.ts';
import { focusSoon, setPreferences, showDialog, useWorkspace } from './workspace.ts';

const ZOOM_STEP = 1.25;

function linkedLayers(): ReturnType<typeof linkedTo> {
  const { active, layers } = shownLayers();
  return linkedTo(active, layers);
}

function deleteSelected(): void {
  const selected = selectedAnnotation();
  if (selected) deleteAnnotation(selected.id);
}

function search(): void {
  setPreferences({ showsLibrary: true });
  focusSoon(SEARCH_INPUT_ID);
}

/** Backing up needs the system's dialog, so it is the shell's alone. */
const ACTIONS: Record<Exclude<CommandId, `tool-${Tool}` | 'back-up'>, () => unknown> = {
  'import-files': () => chooseAndImport(),
  'import-folder': () => chooseAndImport({ folder: true }),
  simulate: () => showDialog('simulate'),
  report: () => shown() && showDialog('report'),
  export: () => shown() && showDialog('export'),
  'save-pane': savePane,
  undo,
  redo,
  'delete-annotation': deleteSelected,
  search,
  'zoom-in': () => zoomBy(ZOOM_STEP),
  'zoom-out': () => zoomBy(1 / ZOOM_STEP),
  'zoom-fit': () => setView({ camera: FITTED_CAMERA }),
  'window-auto': () => setAutomaticWindows(linkedLayers()),
  'window-reset': () => resetWindows(linkedLayers()),
  'layout-fit': () => setView({ layout: 'fit' }),
  'layout-single': () => setView({ layout: 'single' }),
  'layout-wipe': () => setView({ layout: 'wipe' }),
  'next-slice': () => stepSlice(1),
  'previous-slice': () => stepSlice(-1),
  'next-frame': () => stepFrame(1),
  'previous-frame': () => stepFrame(-1),
  'toggle-annotations': () => useViewer.setState(({ hidesAnnotations }) => ({ hidesAnnotations: !hidesAnnotations })),
  'toggle-library': () => setPreferences({ showsLibrary: useWorkspace.getState().preferences.showsLibrary === false }),
  'psf-view': () => showDialog('psf'),
  'find-vials': placeVialLines,
  'run-all': runAllMethods,
  'cancel-all': () => cancelJobs(() => true),
  help: () => showDialog('help'),
};

/** Carries out a menu item, a shortcut or a toolbar button. */
export function runCommand(id: CommandId): void {
  if (id.startsWith('tool-')) useViewer.setState({ tool: id.slice('tool-'.length) as Tool });
  else if (id in ACTIONS) attempt(ACTIONS[id as keyof typeof ACTIONS]);
}
