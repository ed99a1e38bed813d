import { type Moment, momentOn, offsetText, parseOffset, parseTime, withOffset } from '../../core/moment.ts';
import { momentOf, type ScanDetails } from '../../core/scan.ts';
import type { Hdf5File } from '../hdf5/read.ts';
import type { Hdf5Entries } from '../hdf5/write.ts';
import { isoMoment, PLACEHOLDER_DATE, studyMomentOf } from '../scan/details.ts';

// MDF's times should be in UTC, but many labs' are local, and the format has no field for an offset. They are read as they
// stand. A time whose offset is known is written in UTC, with the offset in a field of ZeroPhase's own.

const UTC_OFFSET = 'acquisition/_utcOffset';

function momentIn(file: Hdf5File, text: string): Moment {
  const offsetSeconds = parseOffset(file.string(UTC_OFFSET) ?? '');
  const stated = isoMoment(text);
  if (offsetSeconds === undefined) return stated;
  const seconds = parseTime(stated.time)?.seconds ?? 0;
  return momentOn(stated.date, { seconds: seconds + offsetSeconds, offsetSeconds });
}

/** Version 1 calls the start of the acquisition, and that of the injection, plain "time". */
export function readMoments(file: Hdf5File): Pick<ScanDetails, 'date' | 'time' | 'injection'> {
  const started = file.string('acquisition/startTime') || file.string('acquisition/time');
  const injected = file.string('tracer/injectionTime') || file.string('tracer/time');
  const injection = injected ? momentIn(file, injected) : undefined;
  return {
    ...(started ? momentIn(file, started) : isoMoment(file.string('study/time') ?? '')),
    injection: injection?.date || injection?.time ? injection : undefined,
  };
}

/** MDF requires a whole date and time, so what is not known is written as the start of 1970, as MPIFiles.jl does. */
function mdfTime({ date, time }: Moment): string {
  const milliseconds = Math.round(1000 * (parseTime(time)?.seconds ?? 0));
  return `${date || PLACEHOLDER_DATE}T${new Date(milliseconds).toISOString().slice(11, -1)}`;
}

export function momentEntries(details: ScanDetails): Hdf5Entries {
  const scan = momentOf(details);
  const study = studyMomentOf(details);
  return {
    'acquisition/startTime': mdfTime(withOffset(scan, 0)),
    [UTC_OFFSET]: offsetText(parseTime(scan.time)?.offsetSeconds) || undefined,
    'study/time': study.date ? mdfTime(study) : undefined,
  };
}

/** The injection's time, on the same clock as the start of the acquisition. */
export function injectionTimeOf({ injection, time = '' }: ScanDetails): string | undefined {
  if (!injection) return undefined;
  const offsetSeconds = parseTime(time)?.offsetSeconds;
  if (offsetSeconds === undefined) return mdfTime(injection);
  const own = parseTime(injection.time);
  const seconds = (own?.seconds ?? 0) - (own?.offsetSeconds ?? offsetSeconds);
  return mdfTime(momentOn(injection.date, { seconds }));
}
