import { FileText, Images, NotebookPen } from 'lucide-react';
import type { ReactElement } from 'react';
import { isAnalysed } from '../../core/study/scans.ts';
import { Button } from '../controls/button.tsx';
import { Tabs } from '../controls/tabs.tsx';
import { AnnotationPanel } from '../features/annotations/annotation-panel.tsx';
import { IronPanel } from '../features/iron/iron-panel.tsx';
import { MethodsPanel } from '../features/methods/methods-panel.tsx';
import { OverlayPanel } from '../features/overlay/overlay-panel.tsx';
import { VialsPanel } from '../features/profile/vials-panel.tsx';
import { NOTES_INPUT_ID, StudyPanel } from '../features/study/study-panel.tsx';
import { CommandButton } from '../state/command-button.tsx';
import { useShown } from '../state/study/study-store.ts';
import { useViewer } from '../state/viewer-store.ts';
import { focusNow, showSideTab, SIDE_TABS, type SideTab, useChoice } from '../state/workspace.ts';
import styles from './app.module.css';

const PANELS: Record<SideTab, { label: string; tip: string; Panel: () => ReactElement }> = {
  methods: { label: 'Methods', tip: 'Each method’s settings and result', Panel: MethodsPanel },
  vials: { label: 'Vials', tip: 'Name vials, fit peaks and measure a stenosis', Panel: VialsPanel },
  annotations: { label: 'Annotations', tip: 'All that is drawn on this scan', Panel: AnnotationPanel },
  iron: { label: 'Iron', tip: 'Regions, calibration and iron mass', Panel: IronPanel },
  overlay: { label: 'Overlay', tip: 'Lay the scan over a CT, an MR image or a photograph', Panel: OverlayPanel },
  study: { label: 'Study', tip: 'Details, notes, scans and spacing', Panel: StudyPanel },
};

const UNANALYSED_TABS: readonly SideTab[] = ['study', 'annotations'];

/** The tool that the tab is about comes with it, unless the user has taken another. */
function chooseTab(tab: SideTab): void {
  const { tool } = useViewer.getState();
  if (tab === 'iron' && tool === 'profile') useViewer.setState({ tool: 'source' });
  if (tab === 'vials' && tool === 'source') useViewer.setState({ tool: 'profile' });
  showSideTab(tab);
}

function writeNotes(): void {
  showSideTab('study');
  focusNow(NOTES_INPUT_ID, false);
}

export function SidePanel(): ReactElement {
  const offered = useShown((scan) => (isAnalysed(scan) ? SIDE_TABS : UNANALYSED_TABS));
  const tab = useChoice('sideTab', offered);
  const { Panel } = PANELS[tab];
  return (
    <div className={styles.side}>
      <Tabs name="Side panel" tabs={offered.map((id) => ({ id, ...PANELS[id] }))} selected={tab} onSelect={chooseTab}>
        <Panel />
      </Tabs>
      <div className={styles.actions}>
        <Button icon={NotebookPen} name="Notes" tip="Write notes on this study" onPress={writeNotes} />
        <CommandButton id="figure" icon={Images}>
          Figure…
        </CommandButton>
        <CommandButton id="export">Export…</CommandButton>
        <CommandButton id="report" icon={FileText} look="primary">
          Report…
        </CommandButton>
      </div>
    </div>
  );
}
