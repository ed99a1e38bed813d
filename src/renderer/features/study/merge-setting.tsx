import { Merge } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { ConfirmButton } from '../../controls/confirm-button.tsx';
import { Select } from '../../controls/inputs.tsx';
import { Setting } from '../../controls/layout.tsx';
import { useLibrary } from '../../state/study/library-store.ts';
import { mergeInto } from '../../state/study/merge.ts';
import { useShownList } from '../../state/study/study-store.ts';

export function MergeSetting(): ReactElement | null {
  const [id, subject] = useShownList((_, study) => [study.id, study.subject] as const);
  const [chosen, setChosen] = useState('');
  const others = useLibrary(({ studies }) => studies)
    .filter((study) => study.id !== id && !study.trashedAt)
    .sort((a, b) => Number(b.subject === subject) - Number(a.subject === subject) || b.id - a.id);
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
          question={`The scans, results, annotations and notes of “${other.name}” move into this study.`}
          onPress={() => mergeInto(id, [other.id])}
        />
      )}
    </Setting>
  );
}
