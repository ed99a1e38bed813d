import { FlaskConical, FolderOpen, Import, Trash2 } from 'lucide-react';
import { type ReactElement, useMemo, useState } from 'react';
import { searchStudies, STUDY_ORDERS, type StudyOrder } from '../../../core/study/library.ts';
import { Button } from '../../controls/button.tsx';
import { ConfirmButton } from '../../controls/confirm-button.tsx';
import { Select, TextInput } from '../../controls/inputs.tsx';
import { Hint, Section } from '../../controls/layout.tsx';
import { CommandButton } from '../../state/command-button.tsx';
import { deleteStudies, SEARCH_INPUT_ID } from '../../state/study/library.ts';
import { setPreferences, useChoice, useWorkspace } from '../../state/workspace.ts';
import styles from './library.module.css';
import { StudyList } from './study-list.tsx';

const ORDER_IDS = Object.keys(STUDY_ORDERS) as StudyOrder[];
const ORDER_LABELS = ORDER_IDS.map((id) => [id, STUDY_ORDERS[id].label] as const);

export function Library(): ReactElement {
  const studies = useWorkspace((workspace) => workspace.studies);
  const hasStarted = useWorkspace((workspace) => workspace.hasStarted);
  const order = useChoice('studyOrder', ORDER_IDS);
  const [query, setQuery] = useState('');
  const [showsTrash, setShowsTrash] = useState(false);
  const all = useMemo(
    () => studies.filter(({ trashedAt }) => Boolean(trashedAt) === showsTrash).sort(STUDY_ORDERS[order].compare),
    [studies, showsTrash, order],
  );
  const found = useMemo(() => searchStudies(all, query), [all, query]);
  const whenEmpty = showsTrash ? 'The trash is empty.' : 'No studies yet. Import a scan, or open an example.';
  return (
    <nav className={styles.library} aria-label="Studies">
      <div className={styles.head}>
        <h2>
          {showsTrash ? 'Trash' : 'Studies'} <span>{found.length}</span>
        </h2>
        <Select
          name="Sort by"
          tip="The order of the studies"
          value={order}
          choices={ORDER_LABELS}
          onChange={(studyOrder) => setPreferences({ studyOrder })}
        />
        <TextInput
          id={SEARCH_INPUT_ID}
          type="search"
          name="Search studies"
          tip="Search names, subjects, dates, tracers, scanners and tags"
          placeholder="Search"
          value={query}
          onChange={setQuery}
        />
      </div>
      {found.length > 0 ? (
        <StudyList key={`${query}/${order}/${showsTrash}`} studies={found} />
      ) : (
        <Section>{hasStarted && <Hint>{all.length > 0 ? 'No study matches this search.' : whenEmpty}</Hint>}</Section>
      )}
      <div className={styles.foot}>
        {showsTrash ? (
          <ConfirmButton
            tip="Delete every study in the trash for good"
            question={`The trash holds ${all.length === 1 ? 'one study' : `${all.length} studies`}, with all results and annotations.`}
            disabled={all.length === 0}
            onPress={() => deleteStudies(all.map(({ id }) => id))}
          >
            Empty the trash
          </ConfirmButton>
        ) : (
          <>
            <CommandButton id="import-files" icon={Import}>
              Import…
            </CommandButton>
            <CommandButton id="import-folder" icon={FolderOpen} />
            <CommandButton id="simulate" icon={FlaskConical} />
          </>
        )}
        <Button
          icon={Trash2}
          name="Trash"
          tip={showsTrash ? 'Back to the studies' : 'Show the trash'}
          pressed={showsTrash}
          onPress={() => setShowsTrash(!showsTrash)}
        />
      </div>
    </nav>
  );
}
