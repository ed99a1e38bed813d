import { Download, FolderOpen, Save, Trash2 } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import { suggestFileName } from '../../../core/display/file-names.ts';
import { messageOf } from '../../../core/errors.ts';
import { calibrate } from '../../../core/measure/iron/calibration.ts';
import { calibrationFacts, calibrationTable } from '../../../core/measure/iron/region-text.ts';
import { calibrationJson, type CalibrationRecord, parseCalibration } from '../../../core/study/calibration.ts';
import { MAX_NAME_LENGTH } from '../../../core/study/review.ts';
import { api, json } from '../../api/client.ts';
import { requireSaved } from '../../api/saving.ts';
import { Button } from '../../controls/button.tsx';
import { ConfirmButton } from '../../controls/confirm-button.tsx';
import { Select, TextInput } from '../../controls/inputs.tsx';
import { Facts, Hint, Row, Section, Setting } from '../../controls/layout.tsx';
import { attempt, tell } from '../../controls/messages.ts';
import { useQuantification } from '../../state/layers/measurement-context.tsx';
import { useIron } from '../../state/jobs/iron-store.ts';
import { editStudy, shown, useShown } from '../../state/study/study-store.ts';
import { saveFile } from '../export/save-file.ts';
import { chooseFiles } from '../import/choose-files.ts';

const LARGEST_FILE_BYTES = 2 ** 22;

const labelOf = ({ name, date, tracer }: CalibrationRecord): string =>
  [name || 'Unnamed', date, tracer].filter(Boolean).join(' · ');

function keep(live: CalibrationRecord): void {
  const name = `Standards of ${shown().study.name}`.slice(0, MAX_NAME_LENGTH);
  editStudy({ calibration: { ...live, id: crypto.randomUUID(), name } });
  tell('note', 'The calibration is kept. Any study can now choose it under Iron.');
}

async function openFile(): Promise<void> {
  const [chosen] = await chooseFiles(false);
  if (!chosen) return;
  try {
    const record = parseCalibration(await chosen.file.slice(0, LARGEST_FILE_BYTES).text());
    editStudy({ calibration: { ...record, id: record.id || crypto.randomUUID() } });
  } catch (cause) {
    throw new Error(`${chosen.name}: ${messageOf(cause)}`, { cause });
  }
}

async function remove(id: string): Promise<void> {
  await requireSaved();
  await api.calibrations[':id'].$delete({ param: { id: encodeURIComponent(id) } });
  editStudy({ calibration: null });
}

function KeptCalibration({ kept }: { kept: CalibrationRecord }): ReactElement {
  return (
    <Setting label="Name">
      <TextInput
        name="Calibration name"
        tip="Its name in the library and in reports"
        value={kept.name}
        onChange={(name) => editStudy({ calibration: { ...kept, name } })}
      />
      <Button
        icon={Download}
        tip="Save this calibration as a file"
        onPress={() => saveFile(suggestFileName([kept.name, 'calibration'], 'json'), calibrationJson(kept))}
      />
      <ConfirmButton
        icon={Trash2}
        tip="Delete this calibration from the library"
        question={`“${kept.name}” is taken out of the library and this study. Other studies that use it keep their copy.`}
        onPress={() => remove(kept.id)}
      />
    </Setting>
  );
}

export function CalibrationSection(): ReactElement {
  const kept = useShown((_, study) => study.calibration);
  const { iron, isMeasuring } = useIron();
  const inUse = useQuantification()?.calibration ?? (kept && calibrate(kept));
  const [library, setLibrary] = useState<CalibrationRecord[]>([]);
  useEffect(
    () => attempt(() => requireSaved().then(async () => setLibrary(await json(api.calibrations.$get())))),
    [kept?.id],
  );
  const offered = kept ? [kept, ...library.filter(({ id }) => id !== kept.id)] : library;
  const live = !kept && !iron.calibration?.id && iron.calibration && calibrate(iron.calibration) && iron.calibration;
  const table = inUse && calibrationTable(inUse);
  return (
    <Section
      title="Calibration"
      actions={<Button icon={FolderOpen} tip="Use a calibration from a file" onPress={openFile} />}
    >
      {offered.length > 0 && (
        <Setting label="Use">
          <Select
            name="Calibration"
            tip="The standards that turn this study’s signals into micrograms of iron"
            value={kept?.id ?? ''}
            choices={[
              ['', live ? 'The standards in this study' : 'Choose one…'],
              ...offered.map((each) => [each.id, labelOf(each)] as const),
            ]}
            onChange={(id) => editStudy({ calibration: offered.find((each) => each.id === id) ?? null })}
          />
        </Setting>
      )}
      {kept && <KeptCalibration kept={kept} />}
      {live && (
        <Row>
          <Button
            icon={Save}
            look="primary"
            tip="Keep the standards of all this study’s scans in the library"
            disabled={isMeasuring}
            onPress={() => keep(live)}
          >
            Keep for other studies
          </Button>
        </Row>
      )}
      {table ? (
        <Facts
          facts={[
            ...calibrationFacts(inUse),
            ...table.columns.map(({ label }, column) => ({ label, value: table.rows[0].cells[column].text })),
          ]}
        />
      ) : (
        <Hint>
          To get micrograms, click each standard and type its known iron
          {offered.length > 0 && ', or choose a calibration above'}.
        </Hint>
      )}
    </Section>
  );
}
