import { max, min, range, zip } from 'd3-array';
import { InputError } from '../../core/errors.ts';
import { counted } from '../io/messages.ts';
import { isRising } from '../scan/timing.ts';
import { ofAll, type Plane, sortedBy, varies } from './planes.ts';
import { type ClockReading, secondsOnClock, type WallClocks } from './wall-clocks.ts';

/** Many scanners write whole seconds, so a wall clock says nothing finer than this against a nominal step. */
const WALL_CLOCK_ROUNDING_SECONDS = 1;

export interface TimeFrames {
  /** The planes of each frame, slice by slice. */
  readonly frames: readonly (readonly Plane[])[];
  readonly frameTimesSeconds?: number[];
  /** What the wall clock that runs through the frames showed at the first. */
  readonly start?: ClockReading;
}

function wallSeconds(planes: readonly Plane[], clock: keyof WallClocks): number[] | undefined {
  const readings = ofAll(planes, ({ wallClocks }) => wallClocks[clock]);
  return readings && secondsOnClock(readings);
}

/** For each plane, all that can put it in order of time, the most telling first. The planes come as they are numbered. */
function orderKeysOf(planes: readonly Plane[]): (plane: Plane) => (number | undefined)[] {
  const acquired = wallSeconds(planes, 'acquisition');
  const written = wallSeconds(planes, 'content');
  const keys = new Map(
    planes.map((plane, nth) => {
      const { timeIndex, statedSeconds, triggerSeconds, acquisitionNumber, instanceNumber } = plane;
      const clocks = [...statedSeconds, acquired?.[nth], triggerSeconds, written?.[nth]];
      return [plane, [timeIndex, ...clocks, acquisitionNumber, instanceNumber]];
    }),
  );
  return (plane) => keys.get(plane) ?? [];
}

function inTimeOrder(repeats: readonly Plane[]): Plane[] {
  return sortedBy(repeats, orderKeysOf(repeats));
}

/**
 * Whether the last volume alone is incomplete. The first key that tells the volumes apart must put each wholly before the
 * next, and must go through the slices of each in the same order. A file that is missing earlier breaks one or the other.
 */
function wasStoppedEarly(slices: readonly (readonly Plane[])[], wholeCount: number): boolean {
  if (slices.some(({ length }) => length > wholeCount + 1)) return false;
  const volumes = range(wholeCount + 1).map((frame) => slices.flatMap((repeats) => repeats[frame] ?? []));
  const planes = sortedBy(volumes.flat(), ({ instanceNumber }) => [instanceNumber]);
  // One volume with a few planes more may just as well hold doubled slices.
  if (wholeCount === 1 && !varies(planes.map(({ timeIndex }) => timeIndex))) return false;
  const keysOf = orderKeysOf(planes);
  const longest = slices.find(({ length }) => length > wholeCount) ?? [];
  const key = keysOf(planes[0]).findIndex((_, nth) => {
    const valueOf = (plane: Plane): number | undefined => keysOf(plane)[nth];
    return ofAll(planes, valueOf) && isRising(ofAll(longest, valueOf) ?? []);
  });
  if (key < 0) return false;
  const values = volumes.map((volume) => volume.map((plane) => Number(keysOf(plane)[key])));
  const followsLast = values.slice(1).every((own, before) => Number(min(own)) > Number(max(values[before])));
  const orders = values.slice(0, -1).map((own) => String(range(own.length).sort((a, b) => own[a] - own[b])));
  return followsLast && !varies(orders);
}

function wholeVolumeCount(slices: readonly (readonly Plane[])[], notices: string[]): number {
  const counts = slices.map(({ length }) => length);
  const wholeCount = min(counts) ?? 0;
  if (!varies(counts)) return wholeCount;
  if (!wasStoppedEarly(slices, wholeCount)) {
    throw new InputError(
      `its slice positions hold between ${wholeCount} and ${max(counts)} images each, so some are missing or doubled. Keep one image per position and time.`,
    );
  }
  const found = counts.filter((count) => count > wholeCount).length;
  notices.push(
    `The series stops early. Its last volume has ${found} of ${slices.length} slices and was left out, which leaves ${counted(wholeCount, 'volume')}.`,
  );
  return wholeCount;
}

/** The times of one slice's repeats, by the first clock that runs through them. */
function timesOf(repeats: readonly Plane[], notices: string[]): Omit<TimeFrames, 'frames'> {
  const running = (times: number[] | undefined): number[] | undefined => (times && isRising(times) ? times : undefined);
  const stated = repeats[0].statedSeconds
    .map((_, nth) => running(ofAll(repeats, ({ statedSeconds }) => statedSeconds[nth])))
    .find(Boolean);
  const acquired = running(wallSeconds(repeats, 'acquisition'));
  const written = running(wallSeconds(repeats, 'content'));
  const nominal = running(ofAll(repeats, ({ nominalSeconds }) => nominalSeconds));
  const wasPaused =
    nominal &&
    acquired &&
    zip(nominal, acquired).some(
      ([planned, actual]) => Math.abs(actual - acquired[0] - planned + nominal[0]) > WALL_CLOCK_ROUNDING_SECONDS,
    );
  const triggered = running(ofAll(repeats, ({ triggerSeconds }) => triggerSeconds));
  const frameTimesSeconds = stated ?? (wasPaused ? acquired : nominal) ?? acquired ?? triggered ?? written;
  const isByContent = written !== undefined && frameTimesSeconds === written;
  if (isByContent)
    notices.push('The frames were timed by ContentTime, which is the only clock that runs through them.');
  const { acquisition, content } = repeats[0].wallClocks;
  return { frameTimesSeconds, start: acquired ? acquisition : isByContent ? content : undefined };
}

/** Makes time frames of the repeats of each slice, which come as they are numbered. */
export function arrangeFrames(numbered: readonly (readonly Plane[])[], notices: string[]): TimeFrames {
  const slices = numbered.map(inTimeOrder);
  const frames = range(wholeVolumeCount(slices, notices)).map((frame) => slices.map((repeats) => repeats[frame]));
  if (frames.length === 1) return { frames };
  const repeats = frames.map(([first]) => first);
  if (!varies(repeats.map(({ timeIndex }) => timeIndex)))
    notices.push(`Each position has ${counted(frames.length, 'image')}, which were read as time frames.`);
  return { frames, ...timesOf(repeats, notices) };
}
