import { type ClipboardEvent, type KeyboardEvent, type ReactElement, useState } from 'react';
import { SHEET_COLUMNS, SHEET_ROLES, type SheetColumn } from '../../../core/sheet/columns.ts';
import { MAX_NAME_LENGTH } from '../../../core/study/annotations.ts';
import type { ScanRecord } from '../../../core/study/records.ts';
import { Select } from '../../controls/inputs.tsx';
import { attempt } from '../../controls/messages.ts';
import { editSheet } from '../../state/jobs/experiment-edits.ts';

interface CellProps {
  scan: Pick<ScanRecord, 'id' | 'name'>;
  column: SheetColumn;
  text: string;
  /** What a preview would put there. */
  proposed: string | undefined;
  isLocked: boolean;
  onPaste: (event: ClipboardEvent) => void;
}

const TIPS: Record<SheetColumn, string> = {
  role: 'A standard or a blank that is alone in its scan is found without a click',
  subject: 'Scans with one name are one subject',
  group: 'It holds for all of this subject’s scans',
  time: 'Such as 20 min, 4 h, Day 7, or 2026-03-02 14:30',
  tracer: 'Each scan is read from the standards of its own tracer',
  iron: 'The iron in a standard. Zero makes it a blank.',
  dose: 'The iron that this subject was given',
  timeZero: 'The date and time from which this subject’s dates are counted, such as its injection',
};

/** Enter and the arrow keys go up and down a column, as in a spreadsheet. */
function moveFocus({ key, currentTarget }: KeyboardEvent<HTMLInputElement>): void {
  const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[key];
  if (!step) return;
  const selector = `input[data-column=${currentTarget.dataset.column}]:enabled`;
  const boxes = [...(currentTarget.closest('table')?.querySelectorAll<HTMLInputElement>(selector) ?? [])];
  const next = boxes[boxes.indexOf(currentTarget) + step];
  if (!next) return currentTarget.blur();
  next.select();
  next.focus();
}

export function SheetCell({ scan, column, text, proposed, isLocked, onPaste }: CellProps): ReactElement {
  const [draft, setDraft] = useState<string | null>(null);
  const name = `${SHEET_COLUMNS[column]} of ${scan.name}`;
  const store = (cell: string): Promise<void> => editSheet([{ scan: scan.id, cells: { [column]: cell } }]);
  if (proposed !== undefined && proposed !== text)
    return (
      <td data-proposed title={`Now: ${text || 'empty'}`}>
        <ins>{proposed || '(empty)'}</ins>
      </td>
    );
  if (column === 'role') {
    const choices = SHEET_ROLES.map((role) => [role, role] as const);
    return (
      <td onPaste={onPaste}>
        <Select<string>
          name={name}
          tip={TIPS.role}
          value={text}
          choices={choices}
          disabled={isLocked}
          onChange={store}
        />
      </td>
    );
  }
  const finish = (): void => {
    if (draft === null || draft === text) return setDraft(null);
    attempt(() => store(draft).finally(() => setDraft((latest) => (latest === draft ? null : latest))));
  };
  const onKeyDown = (event: KeyboardEvent<HTMLInputElement>): void => {
    if (event.key !== 'Escape' || draft === null) return moveFocus(event);
    event.preventDefault();
    setDraft(null);
  };
  return (
    <td onPaste={onPaste}>
      <input
        aria-label={name}
        title={TIPS[column]}
        data-column={column}
        value={draft ?? text}
        maxLength={MAX_NAME_LENGTH}
        disabled={isLocked}
        spellCheck={false}
        onChange={({ target }) => setDraft(target.value)}
        onBlur={finish}
        onKeyDown={onKeyDown}
      />
    </td>
  );
}
