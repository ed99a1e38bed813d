import type { ReactElement } from 'react';
import type { Region, ThresholdRule } from '../../../core/study/annotations.ts';
import { Select } from '../../controls/inputs.tsx';
import { Hint, Setting } from '../../controls/layout.tsx';
import { NumberInput, requireBetween } from '../../controls/number-input.tsx';
import { useQuantification } from '../../state/layers/measurement-context.tsx';
import { useGrid } from '../../state/study/study-store.ts';
import { putAnnotation } from '../../state/view/annotation-edits.ts';
import { KNOWN_IRON_INPUT_ID } from '../annotations/annotation-drag.ts';
import { OwnIronPerCell, RegionChoice } from './region-settings.tsx';

const ROLES: Record<Region['role'], string> = {
  sample: 'Sample',
  standard: 'Standard of known iron',
  background: 'Background',
  support: 'Support for POCS',
};
const RULE_LABELS = { 'peak-fraction': 'A share of the peak', 'background-sd': 'Above the background' };
const FIRST_RULES: Record<ThresholdRule['kind'], ThresholdRule> = {
  'peak-fraction': { kind: 'peak-fraction', fraction: 0.5 },
  'background-sd': { kind: 'background-sd', multiple: 5 },
};

function RuleInputs({
  rule,
  onChange,
}: {
  rule: ThresholdRule;
  onChange: (rule: ThresholdRule) => void;
}): ReactElement {
  const isShare = rule.kind === 'peak-fraction';
  const commit = (value: number | null): void => {
    requireBetween('The threshold', value, 0.01, isShare ? 100 : 1000);
    onChange(isShare ? { ...rule, fraction: Number(value) / 100 } : { ...rule, multiple: Number(value) });
  };
  return (
    <>
      <Setting label="Rule">
        <Select
          name="Threshold rule"
          tip="Which connected pixels belong to the region"
          value={rule.kind}
          choices={RULE_LABELS}
          onChange={(kind) => onChange(FIRST_RULES[kind])}
        />
      </Setting>
      <Setting label="Threshold">
        <NumberInput
          name="Threshold"
          tip={
            isShare ? 'As a share of the peak that it grows from' : 'In standard deviations of the background region'
          }
          value={isShare ? 100 * rule.fraction : rule.multiple}
          unit={isShare ? '%' : 'SD'}
          onCommit={commit}
        />
      </Setting>
    </>
  );
}

/** What a region is for, and the rule that chooses its pixels. */
export function RegionInputs({ region }: { region: Region }): ReactElement {
  const { shape } = useGrid();
  const measured = useQuantification()?.regions.find((result) => result.region.id === region.id);
  const setIron = (knownIronUg: number | null): void => {
    requireBetween('An iron mass in micrograms', knownIronUg, 0, 1e9);
    putAnnotation({ ...region, knownIronUg, role: knownIronUg === null ? 'sample' : 'standard' });
  };
  return (
    <>
      <RegionChoice region={region} />
      {region.kind !== 'source' && (
        <Setting label="Role">
          <Select
            name="Role"
            tip="What this region is for"
            value={region.role}
            choices={ROLES}
            onChange={(role) => putAnnotation({ ...region, role })}
          />
        </Setting>
      )}
      {(region.role === 'standard' || region.role === 'sample') && (
        <Setting label="Known iron">
          <NumberInput
            id={KNOWN_IRON_INPUT_ID}
            name="Known iron"
            tip="Type the iron of a standard here. Leave it empty for a sample."
            value={region.role === 'standard' ? region.knownIronUg : null}
            whenEmpty="only for a standard"
            unit="µg"
            onCommit={setIron}
          />
        </Setting>
      )}
      {region.kind === 'threshold' && (
        <RuleInputs rule={region.rule} onChange={(rule) => putAnnotation({ ...region, rule })} />
      )}
      {'extraSlices' in region && region.kind !== 'sphere' && shape.length === 3 && region.plane.index !== 'mip' && (
        <Setting label="Extra slices">
          <NumberInput
            name="Extra slices"
            tip="How many slices it takes in on each side of its own"
            value={region.extraSlices}
            unit="each side"
            onCommit={(value) => {
              requireBetween('Extra slices', value, 0, shape[region.plane.axis], true);
              putAnnotation({ ...region, extraSlices: Number(value) });
            }}
          />
        </Setting>
      )}
      {region.role === 'sample' && <OwnIronPerCell region={region} />}
      <Hint>{measured?.problem ?? measured?.rule}</Hint>
    </>
  );
}
