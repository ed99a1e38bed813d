import { Merge } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { identityOf } from '../../../core/study/subjects.ts';
import { ConfirmButton } from '../../controls/confirm-button.tsx';
import { Select } from '../../controls/inputs.tsx';
import { Setting } from '../../controls/layout.tsx';
import { mergeStudies } from '../../state/study/restructure.ts';
import { useShown } from '../../state/study/study-store.ts';
import { useWorkspace } from '../../state/workspace.ts';

export function MergeSetting(): ReactElement | null {
  const id = useShown((_, study) => study.id);
  const subject = useShown((scan, study) => identityOf(study, scan).subject);
  const [chosen, setChosen] = useState('');
  const others = useWorkspace(({ studies }) => studies)
    .filter((study) => study.id !== id && !study.trashedAt)
    .sort((a, b) => Number(b.subjects.includes(subject)) - Number(a.subjects.includes(subject)) || b.id - a.id);
  const other = others.find((study) => String(study.id) === chosen);
  if (others.length === 0) return null;
  return (
    <Setting label="Merge in">
      <Select
        name="Study to merge in"
        tip="Another study, whose scans are to join this one"
        value={other ? chosen : ''}
        choices={[
          ['', 'Another study…'],
          ...others.map((study) => [String(study.id), [study.name, study.date].filter(Boolean).join(' · ')] as const),
        ]}
        onChange={setChosen}
      />
      {other && (
        <ConfirmButton
          icon={Merge}
          name="Merge studies"
          tip="Move its scans into this study"
          action="Merge"
          isUndoable
          question={`The scans, results, annotations and notes of “${other.name}” move into this study. Each scan keeps its calibration, and regions are joined only by a name that you gave them.`}
          onPress={() => mergeStudies([{ into: id, others: [other.id] }])}
        />
      )}
    </Setting>
  );
}
