import { Download, FolderOpen, Save, Trash2 } from 'lucide-react';
import { type ReactElement, useEffect } from 'react';
import type { MeasuredCalibration } from '../../../core/analysis/iron.ts';
import { suggestFileName } from '../../../core/display/file-names.ts';
import { copyOf } from '../../../core/edits/calibrations.ts';
import { calibrate } from '../../../core/measure/iron/calibration.ts';
import { calibrationFacts, calibrationTable } from '../../../core/measure/iron/region-text.ts';
import { calibrationJson, type CalibrationRecord, type StudyCalibration } from '../../../core/study/calibration.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { calibrationOf, isAnalysed } from '../../../core/study/scans.ts';
import { Button } from '../../controls/button.tsx';
import { ConfirmButton } from '../../controls/confirm-button.tsx';
import { Select, TextInput } from '../../controls/inputs.tsx';
import { Facts, Hint, Row, Section, Setting } from '../../controls/layout.tsx';
import { attempt } from '../../controls/messages.ts';
import { useQuantification } from '../../state/layers/measurement-context.tsx';
import { useCache } from '../../state/study/cache-store.ts';
import { endGesture } from '../../state/study/editing.ts';
import { refreshCalibrations } from '../../state/study/library.ts';
import { useShown } from '../../state/study/study-store.ts';
import { useWorkspace } from '../../state/workspace.ts';
import { saveFile } from '../export/save-file.ts';
import * as edits from './calibration-edits.ts';

interface Choice {
  readonly id: string;
  readonly label: string;
  readonly choose: () => void;
}

const labelOf = ({ name, date, tracer }: CalibrationRecord): string =>
  [name || 'Unnamed', date, tracer].filter(Boolean).join(' · ');

const libraryIdOf = (calibration: StudyCalibration): string | undefined =>
  calibration.kind === 'copy' ? calibration.record.id : calibration.kept?.id;

/** A study has more than one set of standards after a merge, and each is then named by its scans. */
function studyChoices(_: ScanRecord, study: Study): { calibration: StudyCalibration; label: string }[] {
  const hasSeveral = study.calibrations.filter(({ kind }) => kind === 'standards').length > 1;
  return study.calibrations.map((calibration) => {
    if (calibration.kind === 'copy') return { calibration, label: labelOf(calibration.record) };
    const first = study.scans.find(
      ({ analysis, marks }) =>
        analysis.calibrationId === calibration.id && marks.some((mark) => 'role' in mark && mark.role === 'standard'),
    );
    return {
      calibration,
      label: hasSeveral && first ? `The standards in ${first.name}` : 'The standards in this study',
    };
  });
}

function useChoices(current: StudyCalibration): Choice[] {
  const own = useShown(studyChoices);
  const library = useWorkspace((workspace) => workspace.calibrations) ?? [];
  const libraryId = libraryIdOf(current);
  useEffect(() => attempt(refreshCalibrations), [libraryId]);
  const hasStandards = own.some(({ calibration }) => calibration.kind === 'standards');
  const toStandards =
    current.kind === 'copy' && !hasStandards
      ? [{ id: '', label: 'The standards in this study', choose: () => edits.followOwnStandards(current) }]
      : [];
  return [
    ...toStandards,
    ...own.map(({ calibration, label }) => ({
      id: calibration.id,
      label,
      choose: () => edits.chooseCalibration(calibration),
    })),
    ...library
      .filter(({ record }) => !own.some(({ calibration }) => libraryIdOf(calibration) === record.id))
      .map(({ record }) => ({
        id: record.id,
        label: labelOf(record),
        choose: () => edits.chooseCalibration(copyOf(record)),
      })),
  ];
}

/** The name of a calibration that is in the library, and the ways to take it out or to save it. */
function LibrarySetting({ calibration }: { calibration: StudyCalibration }): ReactElement | null {
  const listed = useWorkspace(({ calibrations }) =>
    calibrations?.find(({ record }) => record.id === libraryIdOf(calibration)),
  );
  const isAnalysing = useCache((cache) => cache.isAnalysing);
  const name = calibration.kind === 'copy' ? calibration.record.name : calibration.kept?.name;
  const record = calibration.kind === 'copy' ? calibration.record : listed?.record;
  if (name === undefined) return null;
  return (
    <Setting label="Name">
      <TextInput
        name="Calibration name"
        tip="Its name in the library and in reports"
        value={name}
        onChange={(text) => edits.rename(calibration, text)}
        onDone={endGesture}
      />
      <Button
        icon={Download}
        tip="Save this calibration as a file"
        disabled={!record || (calibration.kind === 'standards' && isAnalysing)}
        onPress={() => record && saveFile(suggestFileName([name, 'calibration'], 'json'), calibrationJson(record))}
      />
      {calibration.kind === 'standards' && (
        <Button
          icon={Trash2}
          tip="Stop keeping it for other studies. Those that use it keep their copy."
          onPress={() => edits.stopKeeping(calibration)}
        />
      )}
      {calibration.kind === 'copy' && listed?.keptBy === null && (
        <ConfirmButton
          icon={Trash2}
          tip="Delete this calibration from the library"
          question={`“${name}” is taken out of the library and this study. Other studies that use it keep their copy.`}
          isUndoable
          onPress={() => edits.deleteFromLibrary(calibration)}
        />
      )}
    </Setting>
  );
}

function OutOfDate({ copy, measured }: { copy: edits.CopiedCalibration; measured: MeasuredCalibration }): ReactElement {
  const { newer } = measured;
  const isOfOwn = copy.isOfOwnStandards === true;
  return (
    <Row>
      <Button
        look="primary"
        tip="Read the iron from the corrected standards. Undo brings the earlier numbers back."
        onPress={() => (newer && !isOfOwn ? edits.takeVersion(copy, newer) : edits.followOwnStandards(copy))}
      >
        {newer && !isOfOwn ? `Use the new version, ${newer.version}` : 'Use the standards as they are now'}
      </Button>
    </Row>
  );
}

function CalibrationSettings({ current }: { current: StudyCalibration }): ReactElement {
  const measured = useCache(({ findings }) => findings.iron.calibrations[current.id]) as
    MeasuredCalibration | undefined;
  const isAnalysing = useCache((cache) => cache.isAnalysing);
  const scanCount = useShown((_, { scans }) => scans.filter(isAnalysed).length);
  const userCount = useShown(
    (_, { scans }) => scans.filter((scan) => isAnalysed(scan) && scan.analysis.calibrationId === current.id).length,
  );
  const choices = useChoices(current);
  const record = current.kind === 'copy' ? current.record : measured?.record;
  const line = record && calibrate(record);
  const inUse = useQuantification()?.calibration ?? line;
  const table = inUse && calibrationTable(inUse);
  return (
    <>
      {choices.length > 1 && (
        <Setting label="Use">
          <Select
            name="Calibration"
            tip="The standards that turn the signals into micrograms of iron"
            value={current.id}
            choices={choices.map(({ id, label }) => [id, label] as const)}
            onChange={(chosen) => choices.find(({ id }) => id === chosen)?.choose()}
          />
        </Setting>
      )}
      {userCount < scanCount && (
        <Hint>{`${userCount} of the study’s ${scanCount} scans use it. The others keep the calibration that they came with.`}</Hint>
      )}
      {current.kind === 'copy' && measured?.isOutdated && <OutOfDate copy={current} measured={measured} />}
      <LibrarySetting calibration={current} />
      {current.kind === 'standards' && !current.kept && line && (
        <Row>
          <Button
            icon={Save}
            look="primary"
            tip="Offer the standards of all these scans to other studies. No number of this study changes."
            disabled={isAnalysing}
            onPress={() => edits.keep(current)}
          >
            Keep for other studies
          </Button>
        </Row>
      )}
      {inUse && table ? (
        <Facts
          facts={[
            ...calibrationFacts(inUse),
            ...table.columns.map(({ label }, column) => ({ label, value: table.rows[0].cells[column].text })),
          ]}
        />
      ) : (
        <Hint>
          To get micrograms, click each standard and type its known iron
          {choices.length > 1 && ', or choose a calibration above'}.
        </Hint>
      )}
    </>
  );
}

export function CalibrationSection(): ReactElement {
  const current = useShown((scan, study) => calibrationOf(study, scan));
  return (
    <Section
      title="Calibration"
      actions={<Button icon={FolderOpen} tip="Use a calibration from a file" onPress={edits.openCalibrationFile} />}
    >
      {current && <CalibrationSettings current={current} />}
    </Section>
  );
}
