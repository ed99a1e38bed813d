import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { ScanDetails } from '../../../core/scan.ts';
import { nameKey } from '../../../core/subject-names.ts';
import { singleLine } from '../../io/messages.ts';
import { type DicomSource, plainName } from '../details.ts';
import { dicomDate, studyStartElements } from './moments.ts';

const mdfStudySchema = z.object({ text: z.object({ 'study/uuid': z.guid() }) });

export const isUid = (text = ''): boolean => text.length <= 64 && /^\d+(\.\d+)+$/.test(text);

/** The root 2.25 makes a UID of any UUID, so none has to be registered. */
export function createUid(uuid: string = randomUUID()): string {
  return `2.25.${BigInt(`0x${uuid.replaceAll('-', '')}`)}`;
}

/** Text that fits an element of so many bytes. A backslash would split it into several values. */
export function fitted(text: string | undefined, mostBytes: number): string {
  const bytes = Buffer.alloc(mostBytes);
  return bytes.toString('utf8', 0, bytes.write(singleLine(text ?? '').replaceAll('\\', '/'))).trim();
}

/** The source's elements. Once the subject has been changed, none that names the old patient or their study is kept. */
export function keptElements({ subject = '' }: ScanDetails, kept: DicomSource['elements']): DicomSource['elements'] {
  const isSameSubject = nameKey(subject) === nameKey(plainName(kept.PatientName ?? '') || (kept.PatientID ?? ''));
  const { SeriesNumber, FrameOfReferenceUID, LossyImageCompression, AnatomicalOrientationType } = kept;
  return isSameSubject ? kept : { SeriesNumber, FrameOfReferenceUID, LossyImageCompression, AnatomicalOrientationType };
}

/** The patient and the study: those of the source where there is one, with whatever the user has corrected. */
export function studyElements(details: ScanDetails, kept: DicomSource['elements']): object {
  const { subject = '' } = details;
  const mdfStudy = mdfStudySchema.safeParse(details.source?.mdf).data?.text['study/uuid'];
  const name = kept.PatientName ?? subject.replace(/[=^]/g, ' ');
  return {
    PatientName: fitted(name, 64),
    PatientID: fitted(kept.PatientID ?? subject, 64),
    PatientBirthDate: dicomDate(kept.PatientBirthDate),
    PatientSex: /^[MFO]$/.exec(kept.PatientSex ?? '')?.[0] ?? '',
    ...(/^(BIPED|QUADRUPED)$/.test(kept.AnatomicalOrientationType ?? '') && {
      AnatomicalOrientationType: kept.AnatomicalOrientationType,
    }),
    StudyInstanceUID: isUid(kept.StudyInstanceUID) ? kept.StudyInstanceUID : createUid(mdfStudy),
    ...studyStartElements(details, isUid(kept.StudyInstanceUID) ? kept : undefined),
    StudyID: fitted(kept.StudyID, 16),
    AccessionNumber: fitted(kept.AccessionNumber, 16),
    ReferringPhysicianName: '',
    ...(details.study && { StudyDescription: fitted(details.study, 64) }),
  };
}
