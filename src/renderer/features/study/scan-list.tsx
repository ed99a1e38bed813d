import { Eye, Plus, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { deleteScan, withScan } from '../../../core/edits/scans.ts';
import { scansInTimeOrder } from '../../../core/study/subjects.ts';
import { Button } from '../../controls/button.tsx';
import { ConfirmButton } from '../../controls/confirm-button.tsx';
import { TextInput } from '../../controls/inputs.tsx';
import { Line, Section } from '../../controls/layout.tsx';
import { edit, endGesture } from '../../state/study/editing.ts';
import { shown, showScan, useShown } from '../../state/study/study-store.ts';
import { chooseAndImport } from '../import/import-store.ts';
import { MergeSetting } from './merge-setting.tsx';

export function ScanList(): ReactElement {
  const scans = useShown((_, study) => scansInTimeOrder(study).map(({ id, name }) => ({ id, name })));
  const activeId = useShown(({ id }) => id);
  const add = (
    <Button
      icon={Plus}
      tip="Import more scans into this study"
      onPress={() => chooseAndImport({ into: shown().study.id })}
    >
      Add…
    </Button>
  );
  return (
    <Section title="Scans" actions={add}>
      {scans.map(({ id, name }, index) => (
        <Line key={id}>
          <Button
            icon={Eye}
            name={`Show scan ${index + 1}`}
            tip="Show this scan"
            pressed={id === activeId}
            onPress={() => showScan(id)}
          />
          <TextInput
            name={`Name of scan ${index + 1}`}
            tip="The scan’s name"
            value={name}
            onChange={(text) => edit((study) => withScan(study, id, { name: text }), `name ${id}`)}
            onDone={endGesture}
          />
          {scans.length > 1 && (
            <ConfirmButton
              icon={Trash2}
              name={`Delete scan ${index + 1}`}
              tip="Delete this scan"
              question={`The scan “${name}” goes with its results and annotations.`}
              isUndoable
              onPress={() => edit((study) => deleteScan(study, id))}
            />
          )}
        </Line>
      ))}
      <MergeSetting />
    </Section>
  );
}
