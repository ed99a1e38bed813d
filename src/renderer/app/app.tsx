import type { ReactElement } from 'react';
import { MessageList, useMessageHost } from '../controls/message-list.tsx';
import { ExportDialog } from '../features/export/export-dialog.tsx';
import { FigureDialog } from '../features/export/figure-dialog.tsx';
import { ReportDialog } from '../features/export/report-dialog.tsx';
import { DropZone } from '../features/import/drop-zone.tsx';
import { ImportDialog } from '../features/import/import-dialog.tsx';
import { Library } from '../features/library/library.tsx';
import { NoBlurNote } from '../features/panes/no-blur-note.tsx';
import { PaneGrid } from '../features/panes/pane-grid.tsx';
import { PsfDialog } from '../features/psf/psf-dialog.tsx';
import { SimulateDialog } from '../features/simulate/simulate-dialog.tsx';
import { PlaneBar } from '../features/toolbars/plane-bar.tsx';
import { TitleBar } from '../features/toolbars/title-bar.tsx';
import { Toolbar } from '../features/toolbars/toolbar.tsx';
import { AnatomyProvider } from '../state/layers/anatomy-context.tsx';
import { LayerProvider } from '../state/layers/layer-context.tsx';
import { MeasurementProvider } from '../state/layers/measurement-context.tsx';
import { activeScanOf, useStudyStore } from '../state/study/study-store.ts';
import { usePreference, useWorkspace } from '../state/workspace.ts';
import styles from './app.module.css';
import { HelpDialog } from './help-dialog.tsx';
import { SidePanel } from './side-panel.tsx';
import { StatusBar } from './status-bar.tsx';
import { Strip } from './strip.tsx';
import { Welcome } from './welcome.tsx';

function StudyDialogs(): ReactElement | null {
  const dialog = useWorkspace((workspace) => workspace.dialog);
  if (dialog === 'report') return <ReportDialog />;
  if (dialog === 'figure') return <FigureDialog />;
  return dialog === 'export' ? <ExportDialog /> : null;
}

function Review(): ReactElement {
  return (
    <LayerProvider>
      <AnatomyProvider>
        <MeasurementProvider>
          <main className={styles.review}>
            <Toolbar />
            <div className={styles.centre}>
              <TitleBar />
              <PlaneBar />
              <NoBlurNote />
              <PaneGrid />
            </div>
            <SidePanel />
            <Strip />
          </main>
          <StudyDialogs />
        </MeasurementProvider>
      </AnatomyProvider>
    </LayerProvider>
  );
}

export function App(): ReactElement {
  const scanKey = useStudyStore(({ study }) => study && `${study.id}/${activeScanOf(study).number}`);
  const dialog = useWorkspace((workspace) => workspace.dialog);
  const hasStarted = useWorkspace((workspace) => workspace.hasStarted);
  const showsLibrary = usePreference('showsLibrary') !== false || !scanKey;
  const showsMessages = useMessageHost();
  return (
    <div className={styles.app}>
      {showsLibrary && <Library />}
      {scanKey ? <Review key={scanKey} /> : hasStarted && <Welcome />}
      <StatusBar />
      {dialog === 'simulate' && <SimulateDialog />}
      {dialog === 'psf' && <PsfDialog />}
      {dialog === 'help' && <HelpDialog />}
      <ImportDialog />
      <DropZone />
      {showsMessages && <MessageList />}
    </div>
  );
}
