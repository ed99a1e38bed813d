import { Eye, Plus, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { tellApart } from '../../../core/display/names.ts';
import { deleteScan, withScan } from '../../../core/edits/scans.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { scansInTimeOrder } from '../../../core/study/subjects.ts';
import { Button } from '../../controls/button.tsx';
import { ConfirmButton } from '../../controls/confirm-button.tsx';
import { TextInput } from '../../controls/inputs.tsx';
import { Line, Section } from '../../controls/layout.tsx';
import { edit, endGesture } from '../../state/study/editing.ts';
import { shown, showScan, useShown } from '../../state/study/study-store.ts';
import { chooseAndImport } from '../import/import-store.ts';
import { MergeSetting } from './merge-setting.tsx';

/** All that is lost when a scan is deleted. */
function lossText({ scans }: Study, { id, name }: ScanRecord): string {
  const laidOver = scans.filter(({ overlays }) => overlays.some((overlay) => overlay.id === id));
  const who = laidOver.length === 1 ? `“${laidOver[0].name}”` : `${laidOver.length} scans`;
  const overlays = laidOver.length > 0 ? ` The overlay of ${who} on it goes too, with the alignment and markers.` : '';
  return `The scan “${name}” goes with its results and annotations.${overlays}`;
}

export function ScanList(): ReactElement {
  const scans = useShown((_, study) =>
    scansInTimeOrder(study).map((scan) => ({ id: scan.id, name: scan.name, loss: lossText(study, scan) })),
  );
  const shortNames = tellApart(scans.map(({ name }) => name));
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
      {scans.map(({ id, name, loss }, index) => (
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
            tip={`The scan’s name: ${name}`}
            showsEnd={shortNames[index] !== name}
            value={name}
            onChange={(text) => edit((study) => withScan(study, id, { name: text }), `name ${id}`)}
            onDone={endGesture}
          />
          {scans.length > 1 && (
            <ConfirmButton
              icon={Trash2}
              name={`Delete scan ${index + 1}`}
              tip="Delete this scan"
              question={loss}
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
