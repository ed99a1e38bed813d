import { copyOf, ownInPlaceOf, switchCalibration, withCalibration } from '../../../core/edits/calibrations.ts';
import { freeName } from '../../../core/edits/marks.ts';
import { messageOf } from '../../../core/errors.ts';
import { MAX_NAME_LENGTH } from '../../../core/study/annotations.ts';
import { type CalibrationRecord, parseCalibration, type StudyCalibration } from '../../../core/study/calibration.ts';
import { newId } from '../../../core/study/records.ts';
import { api } from '../../api/client.ts';
import { requireSaved } from '../../api/saving.ts';
import { tell } from '../../controls/messages.ts';
import { edit } from '../../state/study/editing.ts';
import { shown } from '../../state/study/study-store.ts';
import { useWorkspace } from '../../state/workspace.ts';
import { chooseFiles } from '../import/choose-files.ts';

export type OwnCalibration = Extract<StudyCalibration, { kind: 'standards' }>;
export type CopiedCalibration = Extract<StudyCalibration, { kind: 'copy' }>;

const MAX_FILE_BYTES = 2 ** 22;

/** All the scans that share the calibration of the scan on show take this one. */
export function chooseCalibration(calibration: StudyCalibration): void {
  edit((study, { analysis }) => switchCalibration(study, analysis.calibrationId, calibration));
}

export function followOwnStandards(copy: CopiedCalibration): void {
  chooseCalibration(ownInPlaceOf(shown().study, copy));
}

export function takeVersion(copy: CopiedCalibration, record: CalibrationRecord): void {
  edit((study) => withCalibration(study, { ...copy, record }));
}

/** Offers the standards to other studies. This study goes on reading them as it did. */
export function keep(own: OwnCalibration): void {
  const taken = useWorkspace.getState().calibrations?.map(({ record }) => record) ?? [];
  const stem = `Standards of ${shown().study.name}`.slice(0, MAX_NAME_LENGTH - 10);
  const name = taken.some((other) => other.name === stem)
    ? freeName(`${stem},`, [...taken, { name: `${stem}, 1` }])
    : stem;
  edit((study) => withCalibration(study, { ...own, kept: { id: newId(), name } }));
  tell('note', 'The calibration is kept, and follows these standards. Any study can now choose it under Iron.');
}

export function stopKeeping(own: OwnCalibration): void {
  edit((study) => withCalibration(study, { ...own, kept: null }));
}

export function rename(calibration: StudyCalibration, name: string): void {
  const renamed: StudyCalibration =
    calibration.kind === 'copy'
      ? { ...calibration, record: { ...calibration.record, name } }
      : { ...calibration, kept: calibration.kept && { ...calibration.kept, name } };
  edit((study) => withCalibration(study, renamed), `name ${calibration.id}`);
}

export async function openCalibrationFile(): Promise<void> {
  const [chosen] = await chooseFiles(false);
  if (!chosen) return;
  try {
    chooseCalibration(copyOf(parseCalibration(await chosen.file.slice(0, MAX_FILE_BYTES).text())));
  } catch (cause) {
    throw new Error(`${chosen.name}: ${messageOf(cause)}`, { cause });
  }
}

export async function deleteFromLibrary(copy: CopiedCalibration): Promise<void> {
  await requireSaved();
  await api.calibrations[':id'].$delete({ param: { id: encodeURIComponent(copy.record.id) } });
  followOwnStandards({ ...copy, isOfOwnStandards: false });
}
