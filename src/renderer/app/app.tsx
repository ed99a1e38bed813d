import type { ReactElement } from 'react';
import { MessageList, useMessageHost } from '../controls/message-list.tsx';
import { ExperimentDialog } from '../features/experiment/experiment-dialog.tsx';
import { ExportDialog } from '../features/export/export-dialog.tsx';
import { FigureDialog } from '../features/export/figure-dialog.tsx';
import { ReportDialog } from '../features/export/report-dialog.tsx';
import { DropZone } from '../features/import/drop-zone.tsx';
import { ImportDialog } from '../features/import/import-dialog.tsx';
import { Library } from '../features/library/library.tsx';
import { SubjectQuestion } from '../features/study/subject-question.tsx';
import { NoBlurNote } from '../features/panes/no-blur-note.tsx';
import { PaneGrid } from '../features/panes/pane-grid.tsx';
import { ResolutionDialog } from '../features/profile/resolution-dialog.tsx';
import { PsfDialog } from '../features/psf/psf-dialog.tsx';
import { SimulateDialog } from '../features/simulate/simulate-dialog.tsx';
import { PlaneBar } from '../features/toolbars/plane-bar.tsx';
import { TitleBar } from '../features/toolbars/title-bar.tsx';
import { Toolbar } from '../features/toolbars/toolbar.tsx';
import { MeasurementProvider } from '../state/layers/measurement-context.tsx';
import { shownIn, useStudyStore } from '../state/study/study-store.ts';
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
  if (dialog === 'resolution') return <ResolutionDialog />;
  if (dialog === 'figure') return <FigureDialog />;
  return dialog === 'export' ? <ExportDialog /> : null;
}

function OpenScan(): ReactElement {
  return (
    <MeasurementProvider>
      <main className={styles.openScan}>
        <Toolbar />
        <div className={styles.centre}>
          <TitleBar />
          <PlaneBar />
          <SubjectQuestion />
          <NoBlurNote />
          <PaneGrid />
        </div>
        <SidePanel />
        <Strip />
      </main>
      <StudyDialogs />
    </MeasurementProvider>
  );
}

export function App(): ReactElement {
  const scanId = useStudyStore((state) => shownIn(state)?.scan.id);
  const dialog = useWorkspace((workspace) => workspace.dialog);
  const hasStarted = useWorkspace((workspace) => workspace.hasStarted);
  const showsLibrary = usePreference('showsLibrary') !== false || !scanId;
  const showsMessages = useMessageHost();
  return (
    <div className={styles.app}>
      {showsLibrary && <Library />}
      {scanId ? <OpenScan key={scanId} /> : hasStarted && <Welcome />}
      <StatusBar />
      {dialog === 'simulate' && <SimulateDialog />}
      {dialog === 'experiment' && scanId && <ExperimentDialog />}
      {dialog === 'psf' && <PsfDialog />}
      {dialog === 'help' && <HelpDialog />}
      <ImportDialog />
      <DropZone />
      {showsMessages && <MessageList />}
    </div>
  );
}
