import type { ReactElement } from 'react';
import type { AxisMeaning } from '../../../core/study/new-scan.ts';
import type { ScanRecord } from '../../../core/study/records.ts';
import { gridOfScan } from '../../../core/study/scans.ts';
import { Select } from '../../controls/inputs.tsx';
import { Setting } from '../../controls/layout.tsx';
import { splitScan } from '../../state/study/restructure.ts';
import { axisRoles } from './grid-text.ts';

const MEANINGS: Readonly<Record<AxisMeaning, string>> = { time: 'time frames', scans: 'separate scans' };

function split({ id }: ScanRecord, choice: string): Promise<void> {
  const [axis, meaning] = choice.split(' ');
  return splitScan(id, Number(axis), meaning as AxisMeaning);
}

/** Says that one axis of a 3-D array is no axis of space. */
export function SplitSetting({ scan }: { scan: ScanRecord }): ReactElement {
  const grid = gridOfScan(scan);
  const choices = axisRoles(grid).flatMap((role, axis) =>
    Object.entries(MEANINGS).map(
      ([meaning, words]) =>
        [`${axis} ${meaning}`, `${grid.shape[axis]} ${words} (its ${role.toLowerCase()}s)`] as const,
    ),
  );
  return (
    <Setting label="Read as">
      <Select
        name="Read as"
        tip="A 3-D array may be a time series, or several scans that were saved together"
        value=""
        choices={[['', 'One volume'], ...choices]}
        onChange={(choice) => split(scan, choice)}
      />
    </Setting>
  );
}
