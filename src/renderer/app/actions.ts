import { FITTED_CAMERA } from '../../core/study/view.ts';
import { tell } from '../controls/messages.ts';
import { savePane } from '../features/export/save-pane.ts';
import { chooseAndImport } from '../features/import/import-store.ts';
import { placeVialLines } from '../features/profile/vial-lines.ts';
import type { Actions } from '../state/commands.ts';
import { cancelJobs } from '../state/jobs/job-store.ts';
import { cancelResamples } from '../state/layers/resamples.ts';
import { runAllMethods } from '../state/jobs/run-methods.ts';
import { shownLayers } from '../state/layers/use-layers.ts';
import { redo, undo } from '../state/study/history.ts';
import { SEARCH_INPUT_ID } from '../state/study/library.ts';
import { setView, shown } from '../state/study/study-store.ts';
import { deleteAnnotation, isOnShow, selectedAnnotation } from '../state/view/annotation-edits.ts';
import { stepFrame, stepSlice, zoomBy } from '../state/view/navigation.ts';
import { setAutomaticWindow, setWindow } from '../state/view/windows.ts';
import { useViewer } from '../state/viewer-store.ts';
import { focusNow, setPreferences, showDialog, useWorkspace } from '../state/workspace.ts';
import { saveErrorLog } from './error-log.ts';

const ZOOM_STEP = 1.25;

function deleteSelected(): void {
  const selected = selectedAnnotation();
  if (!selected) return;
  if (isOnShow(selected)) deleteAnnotation(selected.id);
  else
    tell('note', 'The selected annotation is not on show, so it was not deleted. Click it under Annotate to see it.');
}

function search(): void {
  setPreferences({ showsLibrary: true });
  focusNow(SEARCH_INPUT_ID);
}

export const ACTIONS: Actions = {
  'import-files': () => chooseAndImport(),
  'import-folder': () => chooseAndImport({ folder: true }),
  simulate: () => showDialog('simulate'),
  report: () => shown() && showDialog('report'),
  figure: () => shown() && showDialog('figure'),
  export: () => shown() && showDialog('export'),
  'save-pane': savePane,
  undo,
  redo,
  'delete-annotation': deleteSelected,
  search,
  'zoom-in': () => zoomBy(ZOOM_STEP),
  'zoom-out': () => zoomBy(1 / ZOOM_STEP),
  'zoom-fit': () => setView({ camera: FITTED_CAMERA }),
  'window-auto': () => setAutomaticWindow(shownLayers().active),
  'window-reset': () => setWindow(shownLayers().active, null),
  'layout-fit': () => setView({ layout: 'fit' }),
  'layout-single': () => setView({ layout: 'single' }),
  'layout-wipe': () => setView({ layout: 'wipe' }),
  'layout-planes': () => shown().scan.origin.grid.shape.length === 3 && setView({ layout: 'planes' }),
  'next-slice': () => stepSlice(1),
  'previous-slice': () => stepSlice(-1),
  'next-frame': () => stepFrame(1),
  'previous-frame': () => stepFrame(-1),
  'toggle-annotations': () => useViewer.setState(({ hidesAnnotations }) => ({ hidesAnnotations: !hidesAnnotations })),
  'toggle-library': () => setPreferences({ showsLibrary: useWorkspace.getState().preferences.showsLibrary === false }),
  'psf-view': () => showDialog('psf'),
  'find-vials': placeVialLines,
  resolution: () => shown() && showDialog('resolution'),
  experiment: () => shown() && showDialog('experiment'),
  'run-all': runAllMethods,
  'cancel-all': () => {
    cancelResamples();
    return cancelJobs(() => true);
  },
  'save-log': saveErrorLog,
  help: () => showDialog('help'),
};
