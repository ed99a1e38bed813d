import type { ReactElement } from 'react';
import { Select } from '../../controls/inputs.tsx';
import { Badge } from '../../controls/layout.tsx';
import { showScan } from '../../state/study/open-study.ts';
import { useShown, useShownList } from '../../state/study/study-store.ts';
import styles from './bars.module.css';
import { LayoutControls } from './layout-controls.tsx';

export function TitleBar(): ReactElement {
  const [name, number, origin] = useShownList((scan, study) => [study.name, scan.number, scan.origin] as const);
  const names = useShownList((_, study) => study.scans.map((scan) => scan.name));
  const numbers = useShownList((_, study) => study.scans.map((scan) => String(scan.number)));
  const subject = useShown((_, study) => study.subject);
  return (
    <div className={styles.title}>
      <h1 title={name}>{[name, subject].filter(Boolean).join(' · ')}</h1>
      {names.length > 1 && (
        <Select
          name="Scan"
          tip="Which of the study’s scans is on show"
          value={String(number)}
          choices={numbers.map((each, index) => [each, names[index]] as const)}
          onChange={(next) => showScan(Number(next))}
        />
      )}
      {origin.details.simulated && <Badge tip="This scan was computed, not measured">Simulated</Badge>}
      <LayoutControls />
    </div>
  );
}
