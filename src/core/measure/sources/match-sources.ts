import { greatest, least, max, mean, sort, sum } from 'd3-array';
import { norm, subtract } from '../../image/vector.ts';
import type { FoundSource } from './find-sources.ts';

// An animal is put down a little differently each time. All places here are in one scan's axes, in its unit of length.

type Place = readonly number[];

/** Only this many of the brightest sources take part, since a scan of noise or of vessels may have hundreds. */
const MOST_SOURCES = 16;
/** An unmarked source guides the alignment if it has this share of the brightest one's signal. */
const GUIDING_SHARE = 0.05;
/** A shift is believed less the longer it is. At this many tolerances, it needs two sources that agree on it. */
const MAX_SHIFT_TOLERANCES = 6;
/** Two sources whose signals differ by this factor count for half as much in a match. */
const UNLIKE_FACTOR = 20;
/**
 * A mark that lies on no source counts for this much in a match, if other marks do lie on one. An organ is far likelier to
 * have moved than to have given all its iron to an empty place.
 */
const EMPTY_MARK_WEIGHT = 0.2;

/** What is looked for in the new scan: a source of the earlier scan, or a mark that lay on none. */
interface Landmark {
  readonly at: Place;
  readonly radius: number;
  readonly signal: number | null;
  /** The indices of the marks that lay on it. */
  readonly marks: readonly number[];
}

export interface Matching {
  /** From the earlier scan's places to the new scan's. */
  readonly shift: Place;
  /** For each mark, the source that it settles on, or its own place after the shift. */
  readonly places: readonly Place[];
}

const add = (a: Place, b: Place): number[] => a.map((part, axis) => part + b[axis]);
const distance = (a: Place, b: Place): number => norm(subtract(a, b));
const meanOf = (places: readonly Place[]): number[] =>
  places[0].map((_, axis) => Number(mean(places, (place) => place[axis])));

function landmarksOf(marks: readonly Place[], sources: readonly FoundSource[], tolerance: number): Landmark[] {
  const gapTo = (mark: Place, { at, radius }: FoundSource): number => distance(mark, at) - 1.5 * radius;
  const owners = marks.map((mark) =>
    least(
      sources.filter((source) => gapTo(mark, source) < tolerance / 2),
      (source) => gapTo(mark, source),
    ),
  );
  const guiding = GUIDING_SHARE * (max(sources, ({ signal }) => signal) ?? 0);
  const ofSources = sources
    .map((source) => ({ ...source, marks: [...marks.keys()].filter((nth) => owners[nth] === source) }))
    .filter((landmark, nth) => landmark.marks.length > 0 || (landmark.signal >= guiding && nth < MOST_SOURCES));
  const empty = marks.flatMap((at, nth) => (owners[nth] ? [] : { at, radius: 0, signal: null, marks: [nth] }));
  return [...ofSources, ...empty];
}

interface Pair {
  readonly landmark: Landmark;
  readonly source: FoundSource;
  /** It is one for a source of the same signal in the very place, and falls towards zero. */
  readonly likeness: number;
}

/** Pairs the landmarks with the sources under one shift, the most alike first. Neither is ever in two pairs. */
function pairsUnder(
  shift: Place,
  landmarks: readonly Landmark[],
  sources: readonly FoundSource[],
  tolerance: number,
): Pair[] {
  const brightest = max(sources, ({ signal }) => signal) ?? 0;
  const hasMarkedSource = landmarks.some(({ signal, marks }) => signal !== null && marks.length > 0);
  const candidates = landmarks.flatMap((landmark) =>
    sources.flatMap((source) => {
      const miss =
        distance(add(landmark.at, shift), source.at) / (tolerance + Math.max(landmark.radius, source.radius));
      const ratio = Math.log(source.signal / (landmark.signal ?? brightest)) / Math.log(UNLIKE_FACTOR);
      const weight = (landmark.signal === null && hasMarkedSource ? EMPTY_MARK_WEIGHT : 1) / (1 + ratio ** 2);
      return miss < 1 ? { landmark, source, likeness: weight * (1 - miss ** 2) } : [];
    }),
  );
  const pairs: Pair[] = [];
  for (const pair of sort(candidates, ({ likeness }) => -likeness))
    if (!pairs.some(({ landmark, source }) => landmark === pair.landmark || source === pair.source)) pairs.push(pair);
  return pairs;
}

/** The shift under which the most landmarks find a source like them, and of equal ones the shortest. */
function bestShift(
  landmarks: readonly Landmark[],
  sources: readonly FoundSource[],
  tolerance: number,
  none: Place,
): Place {
  const bright = sources.slice(0, MOST_SOURCES);
  const shifts = landmarks
    .slice(0, MOST_SOURCES)
    .flatMap((landmark) => bright.map(({ at }) => subtract(at, landmark.at)));
  const scoreOf = (shift: Place): number =>
    sum(pairsUnder(shift, landmarks, bright, tolerance), ({ likeness }) => likeness) -
    (norm(shift) / (MAX_SHIFT_TOLERANCES * tolerance)) ** 2;
  const best = greatest([none, ...shifts], scoreOf) as Place;
  const pairs = pairsUnder(best, landmarks, bright, tolerance);
  return pairs.length > 0 ? meanOf(pairs.map(({ landmark, source }) => subtract(source.at, landmark.at))) : none;
}

export interface MatchInput {
  /** These two are of the earlier scan. */
  readonly marks: readonly Place[];
  readonly earlier: readonly FoundSource[];
  /** The sources of the new scan, with the brightest first. */
  readonly sources: readonly FoundSource[];
  /** How far a source may lie from where the shift puts it, and still be the same one. */
  readonly tolerance: number;
  /** The shifts of the marks that the user has placed in the new scan, which are trusted above any match. */
  readonly knownShifts: readonly Place[];
  /** Where the user's marks lie in the new scan. No other mark settles on their sources. */
  readonly taken: readonly Place[];
  readonly dimensions: number;
}

/** Aligns a scan to an earlier one by their sources, and lets each mark settle on its own. */
export function matchSources({
  marks,
  earlier,
  sources,
  tolerance,
  knownShifts,
  taken,
  dimensions,
}: MatchInput): Matching {
  const landmarks = landmarksOf(marks, earlier, tolerance);
  const none = Array.from({ length: dimensions }, () => 0);
  const shift = knownShifts.length > 0 ? meanOf(knownShifts) : bestShift(landmarks, sources, tolerance, none);
  const occupied = landmarksOf(taken, sources, tolerance).filter((landmark) => landmark.marks.length > 0);
  const free = sources.filter(({ at }) => !occupied.some((landmark) => landmark.at === at));
  const pairs = pairsUnder(shift, landmarks, free, tolerance);
  const places = marks.map((mark, nth) => {
    const pair = pairs.find(({ landmark }) => landmark.marks.includes(nth));
    if (!pair) return add(mark, shift);
    // Marks on the lobes of one source keep their places in it.
    return pair.landmark.marks.length > 1 ? add(mark, subtract(pair.source.at, pair.landmark.at)) : pair.source.at;
  });
  return { shift, places };
}
