import { CircleAlert, CircleCheck, CircleHelp, CopyCheck } from 'lucide-react';
import type { ReactElement } from 'react';
import type { ImportEntry } from '../../../main/services/events.ts';
import { Button } from '../../controls/button.tsx';
import { Dialog } from '../../controls/dialog.tsx';
import { Hint } from '../../controls/layout.tsx';
import { asSentence, attempt } from '../../controls/messages.ts';
import { ImportedScan, MatrixChoice } from './entry-details.tsx';
import { closeImports, isStored, openEntry, useImports } from './import-store.ts';
import styles from './import.module.css';

const STATUSES = {
  imported: { Icon: CircleCheck, words: 'imported' },
  duplicate: { Icon: CopyCheck, words: 'already in the library' },
  choice: { Icon: CircleHelp, words: 'with several images' },
  failed: { Icon: CircleAlert, words: 'not imported' },
};

function summaryOf(entries: readonly ImportEntry[]): string {
  return Object.entries(STATUSES)
    .flatMap(([status, { words }]) => {
      const count = entries.filter((entry) => entry.status === status).length;
      return count > 0 ? `${count} ${words}` : [];
    })
    .join(', ');
}

function Entry({ entry, index, isOpen }: { entry: ImportEntry; index: number; isOpen: boolean }): ReactElement {
  const { Icon, words } = STATUSES[entry.status];
  return (
    <li className={styles.entry} data-status={entry.status}>
      <div className={styles.name}>
        <Icon size={15} aria-hidden />
        <h3>{entry.name}</h3>
        <Hint>{words}</Hint>
        {isStored(entry) && !isOpen && (
          <Button tip="Open it, and show what was read" name={`Show ${entry.name}`} onPress={() => openEntry(index)}>
            Show
          </Button>
        )}
      </div>
      {entry.status === 'failed' && <p role="alert">{asSentence(entry.message)}</p>}
      {entry.status === 'choice' && entry.retry && <MatrixChoice choices={entry.choices} token={entry.retry} />}
      {isStored(entry) && isOpen && <ImportedScan entry={entry} />}
    </li>
  );
}

/** What came of each imported file. Everything in it is already stored. */
export function ImportDialog(): ReactElement | null {
  const entries = useImports((imports) => imports.entries);
  const opened = useImports((imports) => imports.opened);
  if (entries.length === 0) return null;
  const footer = (
    <>
      <Hint>{summaryOf(entries)}</Hint>
      <Button look="primary" tip="Close this list" onPress={closeImports}>
        Done
      </Button>
    </>
  );
  return (
    <Dialog title="Import" width={620} footer={footer} onClose={() => attempt(closeImports)}>
      <ul>
        {entries.map((entry, index) => (
          <Entry key={index} entry={entry} index={index} isOpen={index === opened} />
        ))}
      </ul>
    </Dialog>
  );
}
