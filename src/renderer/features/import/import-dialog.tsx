import { CircleAlert, CircleCheck, CircleHelp, CopyCheck } from 'lucide-react';
import type { ReactElement } from 'react';
import type { ImportEntry } from '../../../main/services/events.ts';
import { Button } from '../../controls/button.tsx';
import { Dialog } from '../../controls/dialog.tsx';
import { Hint, Notice, Section } from '../../controls/layout.tsx';
import { asSentence, attempt } from '../../controls/messages.ts';
import { mergeStudies, sharedSubjects } from '../../state/study/restructure.ts';
import { rememberChoices, showDialog, useWorkspace } from '../../state/workspace.ts';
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
      {isStored(entry) && entry.notices?.map((notice) => <Notice key={notice}>{notice}</Notice>)}
      {isStored(entry) && isOpen && <ImportedScan entry={entry} />}
    </li>
  );
}

/** What came of each imported file. Everything in it is already stored. */
export function ImportDialog(): ReactElement | null {
  const entries = useImports((imports) => imports.entries);
  const opened = useImports((imports) => imports.opened);
  const studies = useWorkspace((workspace) => workspace.studies);
  if (entries.length === 0) return null;
  const imported = new Set(
    entries.flatMap((entry) => (entry.status === 'imported' && !entry.name.endsWith('.zerophase') ? entry.study : [])),
  );
  const single = studies.filter(({ id, scans }) => imported.has(id) && scans === 1);
  const subjects = sharedSubjects(single);
  const makeExperiment = async (): Promise<void> => {
    const [first, ...others] = single.map(({ id }) => id);
    await closeImports();
    await mergeStudies([{ into: first, others, name: 'Experiment' }]);
    rememberChoices({ experimentTab: 'sheet' });
    showDialog('experiment');
  };
  const groupBySubject = async (): Promise<void> => {
    await closeImports();
    await mergeStudies(
      subjects.map(([name, [first, ...later]]) => ({ into: first.id, others: later.map(({ id }) => id), name })),
    );
  };
  const footer = (
    <>
      <Hint>{summaryOf(entries)}</Hint>
      <Button look={subjects.length > 0 ? undefined : 'primary'} tip="Close this list" onPress={closeImports}>
        Done
      </Button>
      {single.length > 2 && (
        <Button tip="Put all these scans in one study, and say in a sample sheet what each is" onPress={makeExperiment}>
          Make an experiment
        </Button>
      )}
      {subjects.length > 0 && (
        <Button look="primary" tip="Make one study of each subject’s scans, in order of time" onPress={groupBySubject}>
          Group by subject
        </Button>
      )}
    </>
  );
  return (
    <Dialog title="Import" width={620} footer={footer} onClose={() => attempt(closeImports)}>
      {subjects.length > 0 && (
        <Section>
          <Notice>
            {`There are ${subjects.map(([subject, own]) => `${own.length} scans of ${subject}`).join(', ')}. Group them to follow a subject over time, or press Done to keep each as a study.`}
          </Notice>
        </Section>
      )}
      <ul>
        {entries.map((entry, index) => (
          <Entry key={index} entry={entry} index={index} isOpen={index === opened} />
        ))}
      </ul>
    </Dialog>
  );
}
