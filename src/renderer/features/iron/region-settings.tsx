import { ListX } from 'lucide-react';
import type { ReactElement } from 'react';
import { assignRegion, deleteRegion, hasMarkOf, separateRegion, withRegion } from '../../../core/edits/marks.ts';
import { formatValue } from '../../../core/display/numbers.ts';
import type { Region } from '../../../core/study/annotations.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { Button } from '../../controls/button.tsx';
import { Select } from '../../controls/inputs.tsx';
import { Setting } from '../../controls/layout.tsx';
import { NumberInput, requireBetween } from '../../controls/number-input.tsx';
import { edit } from '../../state/study/editing.ts';
import { useShown } from '../../state/study/study-store.ts';

export function checkIronPerCell(ironPgPerCell: number | null): void {
  requireBetween('Iron per cell in picograms', ironPgPerCell, 1e-6, 1e6);
}

/** The regions that are marked in the study's other scans, but for standards, which are not followed. */
function regionsElsewhere(scan: ScanRecord, study: Study): (readonly [string, string])[] {
  const followed = new Set(
    study.scans
      .filter((other) => other !== scan)
      .flatMap(({ marks }) =>
        marks.flatMap((mark) => ('role' in mark && mark.role !== 'standard' ? mark.regionId : [])),
      ),
  );
  return study.regions.filter(({ id }) => followed.has(id)).map(({ id, name }) => [id, name || 'Unnamed'] as const);
}

/** Says which region of the other scans a mark is, which is what the trend follows. */
export function RegionChoice({ region }: { region: Region }): ReactElement | null {
  const choices = useShown(regionsElsewhere);
  const isFollowed = useShown((scan, { scans }) =>
    scans.some((other) => other !== scan && hasMarkOf(other, region.regionId)),
  );
  if (choices.length === 0 || region.role === 'standard') return null;
  const choose = (regionId: string): void =>
    edit((study, { id }) => (regionId ? assignRegion(study, id, region, regionId) : separateRegion(study, id, region)));
  return (
    <Setting label="Same as">
      <Select
        name="Same as"
        tip="The region of the other scans that this mark is. The trend joins the marks of one region."
        value={isFollowed ? region.regionId : ''}
        choices={[['', 'No region of another scan'], ...choices]}
        onChange={choose}
      />
      {isFollowed && (
        <Button
          icon={ListX}
          tip="Delete this region in all scans"
          onPress={() => edit((study) => deleteRegion(study, region.regionId))}
        />
      )}
    </Setting>
  );
}

/** For a region whose cells were labelled differently from the rest of the study's. */
export function OwnIronPerCell({ region: { regionId } }: { region: Region }): ReactElement | null {
  const ofStudy = useShown((_, study) => study.ironPgPerCell);
  const own = useShown((_, { regions }) => regions.find(({ id }) => id === regionId)?.ironPgPerCell ?? null);
  const countsCells =
    useShown((_, { regions }) => regions.some(({ ironPgPerCell }) => ironPgPerCell !== null)) || ofStudy !== null;
  if (!countsCells) return null;
  const commit = (ironPgPerCell: number | null): void => {
    checkIronPerCell(ironPgPerCell);
    edit((study) => withRegion(study, regionId, { ironPgPerCell }));
  };
  return (
    <Setting label="Its iron per cell">
      <NumberInput
        name="Its iron per cell"
        tip="For this region in every scan, in place of the study’s value"
        value={own}
        whenEmpty={ofStudy === null ? 'no cell count' : `${formatValue(ofStudy)}, as the study`}
        unit="pg"
        onCommit={commit}
      />
    </Setting>
  );
}
