import type { ReactElement } from 'react';
import { identityOf, scanLabelOf, scansInTimeOrder, subjectNameOf } from '../../../core/study/subjects.ts';
import { Select } from '../../controls/inputs.tsx';
import { Badge } from '../../controls/layout.tsx';
import { showScan, useShown } from '../../state/study/study-store.ts';
import styles from './bars.module.css';
import { LayoutControls } from './layout-controls.tsx';

export function TitleBar(): ReactElement {
  const name = useShown((_, study) => study.name);
  const id = useShown((scan) => scan.id);
  const origin = useShown((scan) => scan.origin);
  const choices = useShown((_, study) =>
    scansInTimeOrder(study).map((scan) => [scan.id, scanLabelOf(study, scan)] as const),
  );
  const subject = useShown((scan, study) => identityOf(study, scan).subject);
  const isNamedAfterSubject = useShown((scan, study) => subjectNameOf(study, scan.subjectId) === study.name);
  return (
    <div className={styles.title}>
      <h1 title={name}>{[isNamedAfterSubject ? '' : name, subject].filter(Boolean).join(' · ')}</h1>
      {choices.length > 1 && (
        <Select
          name="Scan"
          tip="Which of the study’s scans is on show"
          value={id}
          choices={choices}
          onChange={showScan}
        />
      )}
      {origin.details.simulated && <Badge tip="This scan was computed, not measured">Simulated</Badge>}
      <LayoutControls />
    </div>
  );
}
