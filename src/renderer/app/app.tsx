import type { ReactElement } from 'react';
import { ExportDialog } from '../export/export-dialog.tsx';
import { ReportDialog } from '../export/report-dialog.tsx';
import { DropZone } from '../import/drop-zone.tsx';
import { ImportDialog } from '../import/import-dialog.tsx';
import { Library } from '../library/library.tsx';
import { PsfDialog } from '../psf/psf-dialog.tsx';
import { SimulateDialog } from '../simulate/simulate-dialog.tsx';
import { LayerProvider } from '../study/layer-context.tsx';
import { MeasurementProvider } from '../study/measurement-context.tsx';
import { activeScanOf, useStudyStore } from '../study/study-store.ts';
import { PaneGrid } from '../viewer/pane-grid.tsx';
import { PlaneBar } from '../viewer/plane-bar.tsx';
import { TitleBar } from '../viewer/title-bar.tsx';
import { Toolbar } from '../viewer/toolbar.tsx';
import styles from './app.module.css';
import { HelpDialog } from './help-dialog.tsx';
import { MessageList, useMessageHost } from './message-list.tsx';
import { SidePanel } from './side-panel.tsx';
import { StatusBar } from './status-bar.tsx';
import { Strip } from './strip.tsx';
import { Welcome } from './welcome.tsx';
import { usePreference, useWorkspace } from './workspace.ts';

function StudyDialogs(): ReactElement | null {
  const dialog = useWorkspace((workspace) => workspace.dialog);
  if (dialog === 'report') return <ReportDialog />;
  return dialog === 'export' ? <ExportDialog /> : null;
}

function Review(): ReactElement {
  return (
    <LayerProvider>
      <MeasurementProvider>
        <main className={styles.review}>
          <Toolbar />
          <div className={styles.centre}>
            <TitleBar />
            <PlaneBar />
            <PaneGrid />
          </div>
          <SidePanel />
          <Strip />
        </main>
        <StudyDialogs />
      </MeasurementProvider>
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
