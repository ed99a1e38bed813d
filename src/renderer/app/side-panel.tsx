import { FileText, Images, NotebookPen } from 'lucide-react';
import { type ReactElement, useRef } from 'react';
import { isAnalysed } from '../../core/study/scans.ts';
import { Button } from '../controls/button.tsx';
import { Tabs } from '../controls/tabs.tsx';
import { AnnotationPanel } from '../features/annotations/annotation-panel.tsx';
import { IronPanel } from '../features/iron/iron-panel.tsx';
import { MethodsPanel } from '../features/methods/methods-panel.tsx';
import { OverlayPanel } from '../features/overlay/overlay-panel.tsx';
import { VialsPanel } from '../features/profile/vials-panel.tsx';
import { NOTES_INPUT_ID, StudyPanel } from '../features/study/study-panel.tsx';
import { VesselPanel } from '../features/vessel/vessel-panel.tsx';
import { CommandButton } from '../state/command-button.tsx';
import { useShown } from '../state/study/study-store.ts';
import { type Tool, useViewer } from '../state/viewer-store.ts';
import { focusNow, showSideTab, SIDE_TABS, type SideTab, useChoice } from '../state/workspace.ts';
import styles from './app.module.css';

const PANELS: Record<SideTab, { label: string; tip: string; Panel: () => ReactElement; tool?: Tool }> = {
  study: { label: 'Study', tip: 'Details, notes, scans and spacing', Panel: StudyPanel },
  overlay: { label: 'Overlay', tip: 'Lay the scan over a CT, an MR image or a photograph', Panel: OverlayPanel },
  methods: { label: 'Methods', tip: 'Each method’s settings and result', Panel: MethodsPanel },
  vials: { label: 'Vials', tip: 'Widths, diameters and resolution', Panel: VialsPanel, tool: 'profile' },
  vessel: { label: 'Vessel', tip: 'Grade a stenosis', Panel: VesselPanel, tool: 'vessel' },
  iron: { label: 'Iron', tip: 'Regions, calibration and iron mass', Panel: IronPanel, tool: 'source' },
  annotations: { label: 'Annotations', tip: 'All that is drawn on this scan', Panel: AnnotationPanel },
};

/** The user's tasks, in the order in which they come. */
const TASKS: readonly { id: string; label: string; tip: string; tabs: readonly SideTab[] }[] = [
  {
    id: 'prepare',
    label: 'Prepare',
    tip: 'Describe the study, and lay a scan over its anatomy',
    tabs: ['study', 'overlay'],
  },
  { id: 'sharpen', label: 'Sharpen', tip: 'Each method’s settings and result', tabs: ['methods'] },
  { id: 'measure', label: 'Measure', tip: 'Vials, a vessel or iron', tabs: ['vials', 'vessel', 'iron'] },
  { id: 'annotate', label: 'Annotate', tip: 'All that is drawn on this scan', tabs: ['annotations'] },
];

const UNANALYSED_TABS: readonly SideTab[] = ['study', 'annotations'];

/** The tool that the tab is about comes with it, unless the user has taken one that belongs to no tab. */
function chooseTab(tab: SideTab): void {
  const { tool } = PANELS[tab];
  if (tool && Object.values(PANELS).some((panel) => panel.tool === useViewer.getState().tool))
    useViewer.setState({ tool });
  showSideTab(tab);
}

function writeNotes(): void {
  showSideTab('study');
  focusNow(NOTES_INPUT_ID, false);
}

export function SidePanel(): ReactElement {
  const offered = useShown((scan) => (isAnalysed(scan) ? SIDE_TABS : UNANALYSED_TABS));
  const tab = useChoice('sideTab', offered);
  const lastTabs = useRef(new Map<string, SideTab>());
  const tasks = TASKS.map((task) => ({ ...task, tabs: task.tabs.filter((each) => offered.includes(each)) })).filter(
    ({ tabs }) => tabs.length > 0,
  );
  const task = tasks.find(({ tabs }) => tabs.includes(tab)) ?? tasks[0];
  const chooseTask = (id: string): void => {
    lastTabs.current.set(task.id, tab);
    chooseTab(lastTabs.current.get(id) ?? (tasks.find((each) => each.id === id) ?? task).tabs[0]);
  };
  const { Panel } = PANELS[tab];
  return (
    <div className={styles.side}>
      <Tabs name="Task" tabs={tasks} selected={task.id} onSelect={chooseTask}>
        {task.tabs.length > 1 ? (
          <Tabs
            name={task.label}
            isMinor
            tabs={task.tabs.map((id) => ({ id, ...PANELS[id] }))}
            selected={tab}
            onSelect={chooseTab}
          >
            <Panel />
          </Tabs>
        ) : (
          <Panel />
        )}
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
