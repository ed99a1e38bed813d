import { CircleHelp, PanelLeft } from 'lucide-react';
import type { ReactElement } from 'react';
import { positionText } from '../../core/display/position-text.ts';
import { gridOfScan } from '../../core/study/scans.ts';
import { useSaving } from '../api/saving.ts';
import { describeGrid } from '../features/geometry/grid-text.ts';
import { pixelAt } from '../features/stage/cursor.tsx';
import { CommandButton } from '../state/command-button.tsx';
import { shownIn, useStudyStore } from '../state/study/study-store.ts';
import { useViewer } from '../state/viewer-store.ts';
import { useWorkspace } from '../state/workspace.ts';
import styles from './app.module.css';
import { JobSummary } from './job-summary.tsx';

function SavingState(): ReactElement {
  const { pending, failure } = useSaving();
  const isConnected = useWorkspace((workspace) => workspace.isConnected);
  const problem = failure ? `Not stored yet: ${failure}` : !isConnected && 'ZeroPhase is not answering. Trying again…';
  return (
    <span className={styles.saving} role={problem ? 'alert' : undefined} title={problem || 'There is no Save button'}>
      {problem || (pending ? 'Storing…' : 'All edits stored')}
    </span>
  );
}

function ScanSize(): ReactElement {
  const scan = useStudyStore((state) => shownIn(state)?.scan);
  return <span>{scan && describeGrid(gridOfScan(scan))}</span>;
}

function CursorPlace(): ReactElement | null {
  const cursor = useViewer((viewer) => viewer.cursor);
  const pixel = cursor && pixelAt(cursor.point, cursor.grid);
  if (!pixel) return null;
  return <span>{positionText(cursor.whole, cursor.plane, pixel)}</span>;
}

export function StatusBar(): ReactElement {
  return (
    <footer className={styles.status}>
      <CommandButton id="toggle-library" icon={PanelLeft} />
      <SavingState />
      <ScanSize />
      <CursorPlace />
      <JobSummary />
      <span>For research only</span>
      <CommandButton id="help" icon={CircleHelp} />
    </footer>
  );
}
