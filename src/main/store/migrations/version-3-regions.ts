import { group, least } from 'd3-array';
import { freeRegionName } from '../../../core/edits/marks.ts';
import { pixelSize } from '../../../core/image/image.ts';
import { planeGrid } from '../../../core/image/planes.ts';
import { regionOnOtherScan } from '../../../core/overlay/copy-region.ts';
import { placementOf } from '../../../core/overlay/placement.ts';
import { MAX_NAME_LENGTH, type RegionShape } from '../../../core/study/annotations.ts';
import type { RegionRecord } from '../../../core/study/records.ts';
import { gridOfScan } from '../../../core/study/scans.ts';
import { inTimeOrder } from '../../../core/moment.ts';
import { isOldRegion, type OldRegion, type OldScan } from './version-2-records.ts';

const DEFAULT_NAME = /^(Source|Region) \d+$/;

interface Member {
  readonly scan: OldScan;
  readonly mark: OldRegion;
}

export interface MigratedRegions {
  readonly regions: RegionRecord[];
  readonly regionIds: ReadonlyMap<OldRegion, string>;
  readonly ironPgPerCell: number | null;
}

function middleOf(shape: RegionShape): number[] {
  return 'at' in shape ? shape.at : shape.from.map((start, axis) => (start + shape.to[axis]) / 2);
}

/** Whether a mark lies nearer to another region of the earlier scan than to the one whose name it has. */
function liesOnAnotherRegion(later: Member, earlier: Member): boolean {
  const carried = regionOnOtherScan(later.mark, placementOf(later.scan, earlier.scan));
  if (!carried) return false;
  const size = pixelSize(planeGrid(gridOfScan(earlier.scan), carried.plane.axis));
  const distance = (other: RegionShape): number =>
    Math.hypot(...middleOf(other).map((at, axis) => (at - middleOf(carried)[axis]) * size[axis]));
  const candidates = earlier.scan.annotations
    .filter(isOldRegion)
    .filter(({ plane, role }) => plane.axis === carried.plane.axis && role === earlier.mark.role);
  const nearest = least(candidates, distance);
  return candidates.includes(earlier.mark) && nearest !== undefined && distance(nearest) < distance(earlier.mark);
}

const pgPerCellOf = (members: readonly Member[]): number | null =>
  members.map(({ scan }) => scan.measurement.ironPgPerCell).find((value) => value !== null) ?? null;

/** Format 2 joined a subject's regions by name. That stands, unless a default name has joined two different places. */
function belongsTo(members: readonly Member[], candidate: Member): boolean {
  const { scan, mark } = candidate;
  if (members[0].mark.name.trim() !== mark.name.trim() || members.some((member) => member.scan === scan)) return false;
  const values = [pgPerCellOf(members), scan.measurement.ironPgPerCell];
  if (!values.includes(null) && values[0] !== values[1]) return false;
  const earlier = members.find((member) => member.scan.subject === scan.subject);
  if (!DEFAULT_NAME.test(mark.name) || members.some((member) => member.mark.id === mark.id)) return true;
  return earlier !== undefined && mark.role === earlier.mark.role && !liesOnAnotherRegion(candidate, earlier);
}

/** Two regions of one subject that format 2 counted as one get names that tell them apart. */
function distinctName(members: readonly Member[], all: readonly Member[][], taken: { name: string }[]): string {
  const { mark } = members[0];
  const subjects = new Set(members.map(({ scan }) => scan.subject));
  const namesakes = all.filter(
    (other) => other[0].mark.name === mark.name && other.some(({ scan }) => subjects.has(scan.subject)),
  );
  if (namesakes[0] === members) return mark.name;
  if (DEFAULT_NAME.test(mark.name)) return freeRegionName(taken, mark.kind);
  const own = pgPerCellOf(members);
  const isOtherCellCount = own !== null && own !== pgPerCellOf(namesakes[0]);
  return isOtherCellCount ? `${mark.name} (${own} pg per cell)`.slice(-MAX_NAME_LENGTH) : mark.name;
}

/** One record for each region of a study, from the copies that its scans held. */
export function migrateRegions(scans: readonly OldScan[], idOf: (nth: number) => string): MigratedRegions {
  const all: Member[][] = [];
  for (const scan of inTimeOrder(scans.map((each) => ({ ...each, time: '' })))) {
    for (const mark of scan.annotations.filter(isOldRegion)) {
      const members = all.find((each) => belongsTo(each, { scan, mark }));
      if (members) members.push({ scan, mark });
      else all.push([{ scan, mark }]);
    }
  }
  const values = [...group(scans, ({ measurement }) => measurement.ironPgPerCell).keys()].filter(
    (each) => each !== null,
  );
  const ironPgPerCell = values.length === 1 ? values[0] : null;
  const taken = all.map(([{ mark }]) => ({ name: mark.name }));
  const regions = all.map((members, nth) => {
    const name = distinctName(members, all, taken);
    taken.push({ name });
    const own = ironPgPerCell === null ? pgPerCellOf(members) : null;
    return { id: idOf(nth), name, isNamedByUser: !DEFAULT_NAME.test(name), ironPgPerCell: own };
  });
  const regionIds = new Map(all.flatMap((members, nth) => members.map(({ mark }) => [mark, idOf(nth)] as const)));
  return { regions, regionIds, ironPgPerCell };
}
