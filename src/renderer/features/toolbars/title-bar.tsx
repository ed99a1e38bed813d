import { range } from 'd3-array';
import type { ReactElement } from 'react';
import { identityOf, scansByDate } from '../../../core/study/subjects.ts';
import { Select } from '../../controls/inputs.tsx';
import { Badge } from '../../controls/layout.tsx';
import { showScan } from '../../state/study/open-study.ts';
import { useShown, useShownList } from '../../state/study/study-store.ts';
import styles from './bars.module.css';
import { LayoutControls } from './layout-controls.tsx';

export function TitleBar(): ReactElement {
  const [name, number, origin] = useShownList((scan, study) => [study.name, scan.number, scan.origin] as const);
  const listed = useShownList((_, study) =>
    scansByDate(study).flatMap((scan) => [
      String(scan.number),
      [identityOf(study, scan).date, scan.name].filter(Boolean).join(' · '),
    ]),
  );
  const choices = range(0, listed.length, 2).map((at) => [listed[at], listed[at + 1]] as const);
  const subject = useShown((scan, study) => identityOf(study, scan).subject);
  return (
    <div className={styles.title}>
      <h1 title={name}>{[...new Set([name, subject])].filter(Boolean).join(' · ')}</h1>
      {choices.length > 1 && (
        <Select
          name="Scan"
          tip="Which of the study’s scans is on show"
          value={String(number)}
          choices={choices}
          onChange={(next) => showScan(Number(next))}
        />
      )}
      {origin.details.simulated && <Badge tip="This scan was computed, not measured">Simulated</Badge>}
      <LayoutControls />
    </div>
  );
}
