import { useState, type ReactElement } from 'react';
import { scansLaidOtherwise, scansOfOneArray, shareGeometry } from '../../../core/edits/geometry.ts';
import type { Grid } from '../../../core/image/image.ts';
import { transposeGeometry, type Geometry } from '../../../core/study/geometry.ts';
import type { ScanRecord } from '../../../core/study/records.ts';
import { gridOfScan, isAnalysed } from '../../../core/study/scans.ts';
import { Button } from '../../controls/button.tsx';
import { Checkbox, Select } from '../../controls/inputs.tsx';
import { Hint, Setting } from '../../controls/layout.tsx';
import { NumberInput, requireBetween } from '../../controls/number-input.tsx';
import { edit, editGeometry } from '../../state/study/editing.ts';
import { useShown } from '../../state/study/study-store.ts';
import { axisRoles } from './grid-text.ts';
import { SplitSetting } from './split-setting.tsx';

const SPACING_RANGE_MM = [1e-6, 1e4] as const;

/** One box per axis. The spacing is taken once all are filled, and is unknown again once all are empty. */
export function SpacingInputs({
  grid,
  onChange,
}: {
  grid: Grid;
  onChange: (spacingMm: number[] | null) => void;
}): ReactElement {
  const [draft, setDraft] = useState<{ steps: (number | null)[]; over: string } | null>(null);
  const over = String(grid.spacingMm);
  const steps = draft?.over === over ? draft.steps : grid.shape.map((_, axis) => grid.spacingMm?.[axis] ?? null);
  const commit = (axis: number, value: number | null): void => {
    requireBetween('A spacing in millimetres', value, ...SPACING_RANGE_MM);
    const next = steps.map((step, other) => (other === axis ? value : step));
    const given = next.filter((step) => step !== null);
    const isPartial = given.length > 0 && given.length < next.length;
    setDraft(isPartial ? { steps: next, over } : null);
    if (!isPartial) onChange(given.length > 0 ? given : null);
  };
  return (
    <>
      {axisRoles(grid).map((role, axis) => (
        <NumberInput
          key={role}
          name={`${role} spacing`}
          tip={`From one ${role.toLowerCase()} to the next, in millimetres`}
          value={steps[axis]}
          whenEmpty={role.toLowerCase()}
          digits={4}
          onCommit={(value) => commit(axis, value)}
        />
      ))}
      {draft?.over === over && <Hint>It takes effect once every box is filled.</Hint>}
    </>
  );
}

/** How a scan lies. The original is not changed by it. */
export function GeometryForm({ scan }: { scan: ScanRecord }): ReactElement {
  const grid = gridOfScan(scan);
  const partCount = useShown((_, study) => scansOfOneArray(study, scan).length);
  const otherCount = useShown((_, study) => (isAnalysed(scan) ? scansLaidOtherwise(study, scan).length : 0));
  const set = (changes: Partial<Geometry>): void => editGeometry(scan.id, changes);
  const directions = ['Through the slices', 'Down the image', 'Across the image'].slice(-grid.shape.length);
  const choices = directions.map((direction, axis) => {
    const name = grid.axes[axis].length === 1 ? ` (${grid.axes[axis]})` : '';
    return [String(axis), direction + name] as const;
  });
  return (
    <>
      {partCount > 1 && <Hint>These settings hold for all {partCount} scans that were cut from this array.</Hint>}
      <Setting label="Spacing (mm)">
        <SpacingInputs grid={grid} onChange={(spacingMm) => set({ spacingMm })} />
      </Setting>
      {isAnalysed(scan) && (
        <Setting label="Drive axis">
          <Select
            name="Drive axis"
            tip="The direction in which the drive field swept"
            value={String(grid.driveAxis)}
            choices={choices}
            onChange={(axis) => set({ driveAxis: Number(axis), isDriveAxisChosen: true })}
          />
        </Setting>
      )}
      {isAnalysed(scan) && grid.isDriveAxisAssumed && (
        <Setting label="">
          <Button
            tip="The file does not say, so this axis is assumed. Press to say that it is right."
            onPress={() => set({ isDriveAxisChosen: true })}
          >
            Assumed: confirm
          </Button>
        </Setting>
      )}
      {isAnalysed(scan) && grid.shape.length === 3 && scan.origin.frames === 1 && <SplitSetting scan={scan} />}
      <Setting label="">
        <Checkbox
          name="Transpose"
          tip="Exchange rows and columns. The spacing and the drive axis go with them."
          value={scan.geometry.transposed}
          onChange={() => set(transposeGeometry(scan.geometry, scan.origin.grid))}
        />
      </Setting>
      {otherCount > 0 && (
        <Button
          tip="They were read with the same size, and have another spacing or other axes than this one"
          onPress={() => edit((study) => shareGeometry(study, scan.id))}
        >
          {otherCount === 1 ? 'Give the other scan these settings' : `Give ${otherCount} other scans these settings`}
        </Button>
      )}
    </>
  );
}
