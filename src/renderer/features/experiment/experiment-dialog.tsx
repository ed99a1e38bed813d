import { FileText, Images, Redo2, Undo2 } from 'lucide-react';
import { type ReactElement, useMemo } from 'react';
import { courseScansOf } from '../../../core/analysis/follow.ts';
import { experimentOf } from '../../../core/experiment/experiment.ts';
import { experimentWarnings } from '../../../core/experiment/warnings.ts';
import { Button } from '../../controls/button.tsx';
import { Dialog } from '../../controls/dialog.tsx';
import { Hint, Notice } from '../../controls/layout.tsx';
import { Tabs } from '../../controls/tabs.tsx';
import { useCache } from '../../state/study/cache-store.ts';
import { redo, undo } from '../../state/study/history.ts';
import { useShown, useStudyStore } from '../../state/study/study-store.ts';
import { closeDialog, rememberChoices, showDialog, useWorkspace } from '../../state/workspace.ts';
import styles from './experiment.module.css';
import { MarksTab } from './marks-tab.tsx';
import { GroupsTab, HalfLivesTab, TracersTab } from './result-tabs.tsx';
import { SheetTab } from './sheet-tab.tsx';

const TABS = [
  { id: 'sheet', label: 'Sheet', tip: 'What each scan is, whose, and of when' },
  { id: 'marks', label: 'Marks', tip: 'Every scan with its marks' },
  { id: 'groups', label: 'Groups', tip: 'Means, SDs and tests' },
  { id: 'half-lives', label: 'Half-lives', tip: 'Each subject’s half-life and area' },
  { id: 'tracers', label: 'Tracers', tip: 'Each tracer’s dilution series' },
] as const;
type TabId = (typeof TABS)[number]['id'];

function Footer({ hasResults }: { hasResults: boolean }): ReactElement {
  const isAnalysing = useCache((cache) => cache.isAnalysing);
  const canUndo = useStudyStore(({ past }) => past.length > 0);
  const canRedo = useStudyStore(({ future }) => future.length > 0);
  return (
    <>
      <Button icon={Undo2} name="Undo the last edit" tip="Undo the last edit" disabled={!canUndo} onPress={undo} />
      <Button
        icon={Redo2}
        name="Redo the last edit"
        tip="Redo the edit that was undone"
        disabled={!canRedo}
        onPress={redo}
      />
      <Hint>{isAnalysing && 'Measuring the iron. The numbers are out of date until that is done…'}</Hint>
      <Button
        icon={Images}
        name="Figure of the experiment"
        tip="Make the experiment’s figure"
        disabled={!hasResults}
        onPress={() => showDialog('figure')}
      >
        Figure…
      </Button>
      <Button
        icon={FileText}
        look="primary"
        name="Report of the experiment"
        tip="Make the experiment’s report"
        disabled={!hasResults}
        onPress={() => showDialog('report')}
      >
        Report…
      </Button>
    </>
  );
}

export function ExperimentDialog(): ReactElement {
  const iron = useCache((cache) => cache.findings.iron);
  const isAnalysing = useCache((cache) => cache.isAnalysing);
  const failure = useCache((cache) => cache.analysisFailure);
  const hasSubjects = useShown((_, study) => courseScansOf(study).length > 0);
  const wanted = useWorkspace(({ lastChoices }) => lastChoices.experimentTab);
  const [experiment, warnings] = useMemo(() => [experimentOf(iron.rows), experimentWarnings(iron)] as const, [iron]);
  const hasReadings = experiment.readings.length > 0;
  const isOffered: Record<TabId, boolean> = {
    sheet: true,
    marks: hasSubjects,
    groups: hasReadings,
    'half-lives': hasReadings,
    tracers: iron.tracers.length > 0,
  };
  const tabs = TABS.filter(({ id }) => isOffered[id]);
  const tab = (tabs.find(({ id }) => id === wanted) ?? tabs[0]).id;
  const isOfNumbers = tab !== 'sheet' && tab !== 'marks';
  return (
    <Dialog
      title="Experiment"
      width={1240}
      height="100vh"
      footer={<Footer hasResults={hasReadings || isOffered.tracers} />}
      onClose={closeDialog}
    >
      <div className={styles.experiment} data-is-outdated={isAnalysing}>
        <Tabs
          name="Experiment"
          tabs={tabs}
          selected={tab}
          onSelect={(experimentTab) => rememberChoices({ experimentTab })}
        >
          {tab === 'sheet' && <SheetTab />}
          {tab === 'marks' && <MarksTab rows={iron.rows} />}
          {tab === 'groups' && <GroupsTab experiment={experiment} />}
          {tab === 'half-lives' && <HalfLivesTab experiment={experiment} />}
          {tab === 'tracers' && <TracersTab tracers={iron.tracers} />}
        </Tabs>
        {(failure || (isOfNumbers && warnings.length > 0)) && (
          <div className={styles.warnings} role="region" aria-label="Warnings" tabIndex={0}>
            {failure && <Notice tone="error">{failure}</Notice>}
            {warnings.map((warning) => (
              <Notice key={warning} tone="warning">
                <p>{warning}</p>
              </Notice>
            ))}
          </div>
        )}
      </div>
    </Dialog>
  );
}
