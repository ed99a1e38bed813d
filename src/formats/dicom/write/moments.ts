import { type Moment, momentOn, offsetText, parseTime, withOffset } from '../../../core/moment.ts';
import { momentOf, type ScanDetails } from '../../../core/scan.ts';
import { calendarDate, PLACEHOLDER_DATE, studyMomentOf } from '../../scan/details.ts';
import type { DicomSource } from '../details.ts';

export const dicomDate = (text = ''): string => calendarDate(text)?.replaceAll('-', '') ?? '';

const dicomTime = (time = ''): string => /^(\d\d){1,3}(\.\d{1,6})?/.exec(time.replaceAll(':', ''))?.[0] ?? '';

/** Every file of a study has to give that study's own start. A study that is new begins with its scan. */
export function studyStartElements(details: ScanDetails, sameStudy: DicomSource['elements'] | undefined): object {
  if (sameStudy) return { StudyDate: dicomDate(sameStudy.StudyDate), StudyTime: dicomTime(sameStudy.StudyTime) };
  const opened = studyMomentOf(details);
  const { date, time } = details.source?.mdf && opened.date ? opened : momentOf(details);
  return { StudyDate: dicomDate(date), StudyTime: date && dicomTime(time) };
}

/** Only the radiopharmaceutical sequence has room for the day of an injection. */
function injectionElements({ date, time }: Moment): object {
  const given = {
    RadiopharmaceuticalStartTime: dicomTime(time),
    ...(date && { RadiopharmaceuticalStartDateTime: dicomDate(date) + dicomTime(time) }),
  };
  return { ContrastBolusStartTime: dicomTime(time), RadiopharmaceuticalInformationSequence: [given] };
}

/**
 * When the scan was made and its tracer given, as far as that is known, and when this file was written. One offset from
 * UTC holds for them all.
 */
export function momentElements(details: ScanDetails): object {
  const { injection } = details;
  const { date, time } = momentOf(details);
  const stated = parseTime(time)?.offsetSeconds;
  const offsetSeconds = stated ?? -60 * new Date().getTimezoneOffset();
  const now = momentOn(PLACEHOLDER_DATE, { seconds: Math.floor(Date.now() / 1000) + offsetSeconds });
  return {
    ContentDate: dicomDate(now.date),
    ContentTime: dicomTime(now.time),
    ...(date && { AcquisitionDate: dicomDate(date) }),
    ...(time && { AcquisitionTime: dicomTime(time) }),
    ...(stated !== undefined && { TimezoneOffsetFromUTC: offsetText(stated).replace(':', '') }),
    ...(injection?.time && injectionElements(stated === undefined ? injection : withOffset(injection, stated))),
  };
}
