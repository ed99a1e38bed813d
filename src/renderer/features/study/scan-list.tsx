import { Eye, Plus, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { identityOf, scansByDate } from '../../../core/study/subjects.ts';
import { api, at } from '../../api/client.ts';
import { requireSaved } from '../../api/saving.ts';
import { Button } from '../../controls/button.tsx';
import { ConfirmButton } from '../../controls/confirm-button.tsx';
import { Select, TextInput } from '../../controls/inputs.tsx';
import { Line, Section, Setting } from '../../controls/layout.tsx';
import { refreshStudy, showScan } from '../../state/study/open-study.ts';
import { editScan, useShown } from '../../state/study/study-store.ts';
import { chooseAndImport } from '../import/import-store.ts';
import { MergeSetting } from './merge-setting.tsx';

const ROLES = { subject: 'A tracer image', 'point-source': 'A point source', anatomy: 'Anatomy' };

const OWN_FIELDS = [
  { key: 'subject', label: 'Its subject', type: undefined },
  { key: 'date', label: 'Its date', type: 'date' },
  { key: 'tracer', label: 'Its tracer', type: undefined },
] as const;

async function deleteScan(study: number, scan: number): Promise<void> {
  await requireSaved();
  await api.studies[':study'].scans[':scan'].$delete(at({ study, scan }));
  await refreshStudy(true);
}

export function ScanList(): ReactElement {
  const study = useShown((_, open) => open);
  const scan = useShown((open) => open);
  const { id } = study;
  const scans = scansByDate(study);
  const identity = identityOf(study, scan);
  const { number: active, role } = scan;
  const add = (
    <Button icon={Plus} tip="Import more scans into this study" onPress={() => chooseAndImport({ into: id })}>
      Add…
    </Button>
  );
  return (
    <Section title="Scans" actions={add}>
      {scans.map(({ number, name }, index) => (
        <Line key={number}>
          <Button
            icon={Eye}
            name={`Show scan ${index + 1}`}
            tip="Show this scan"
            pressed={number === active}
            onPress={() => showScan(number)}
          />
          <TextInput
            name={`Name of scan ${index + 1}`}
            tip="The scan’s name"
            value={name}
            onChange={(text) => editScan({ name: text }, number)}
          />
          {scans.length > 1 && (
            <ConfirmButton
              icon={Trash2}
              name={`Delete scan ${index + 1}`}
              tip="Delete this scan"
              question={`The scan “${name}” goes with its results and annotations.`}
              onPress={() => deleteScan(id, number)}
            />
          )}
        </Line>
      ))}
      {scans.length > 1 &&
        OWN_FIELDS.map(({ key, label, type }) => (
          <Setting key={key} label={label}>
            <TextInput
              name={label}
              type={type}
              tip={`The ${key} of the scan on show`}
              value={identity[key]}
              onChange={(text) => editScan({ [key]: text })}
            />
          </Setting>
        ))}
      <Setting label="This scan is">
        <Select
          name="This scan is"
          tip="A point source is offered as a measured PSF in every study. Anatomy is neither sharpened nor measured."
          value={role}
          choices={ROLES}
          onChange={(chosen) => editScan({ role: chosen })}
        />
      </Setting>
      <MergeSetting />
    </Section>
  );
}
