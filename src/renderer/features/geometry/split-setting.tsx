import type { ReactElement } from 'react';
import type { AxisMeaning } from '../../../core/study/new-scan.ts';
import type { ScanRecord } from '../../../core/study/records.ts';
import { gridOfScan } from '../../../core/study/sources.ts';
import { api, at } from '../../api/client.ts';
import { requireSaved } from '../../api/saving.ts';
import { Select } from '../../controls/inputs.tsx';
import { Setting } from '../../controls/layout.tsx';
import { attempt } from '../../controls/messages.ts';
import { openStudy } from '../../state/study/open-study.ts';
import { shown } from '../../state/study/study-store.ts';
import { axisRoles } from './grid-text.ts';

const MEANINGS: Readonly<Record<AxisMeaning, string>> = { time: 'time frames', scans: 'separate scans' };

async function split(scan: ScanRecord, choice: string): Promise<void> {
  const [axis, meaning] = choice.split(' ');
  const json = { axis: Number(axis), meaning: meaning as AxisMeaning };
  await requireSaved();
  const answer = await api.studies[':study'].scans[':scan'].split.$post({
    ...at({ study: shown().study.id, scan: scan.number }),
    json,
  });
  const stored = await answer.json();
  await openStudy(stored.study, stored.scan);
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
        onChange={(choice) => attempt(() => split(scan, choice))}
      />
    </Setting>
  );
}
