import { Pencil, Trash2, Undo2, X } from 'lucide-react';
import { memo, type ReactElement } from 'react';
import { formatShape } from '../../../core/image/image.ts';
import type { StudySummary } from '../../../core/study/records.ts';
import { Button } from '../../controls/button.tsx';
import { ConfirmButton } from '../../controls/confirm-button.tsx';
import { attempt } from '../../controls/messages.ts';
import { deleteStudies, restoreStudy, trashStudy } from '../../state/study/library.ts';
import { openStudy } from '../../state/study/open-study.ts';
import { focusNow, showSideTab } from '../../state/workspace.ts';
import { STUDY_NAME_INPUT_ID } from '../study/study-panel.tsx';
import styles from './library.module.css';
import { Thumbnail } from './thumbnail.tsx';

const joined = (...parts: (string | false)[]): string => parts.filter(Boolean).join(' · ');

export const StudyRow = memo(function StudyRow({
  study,
  isOpen,
}: {
  study: StudySummary;
  isOpen: boolean;
}): ReactElement {
  const { id, subjects, dates, tracers, scanner, tags, shape, scans, frames, simulated, trashedAt } = study;
  const name = study.name || 'Untitled';
  const size = joined(formatShape(shape), frames > 1 && `${frames} frames`, scans > 1 && `${scans} scans`);
  const days = dates.length > 1 ? `${dates[0]} to ${dates.at(-1)}` : dates.join();
  const about = joined(simulated && 'Simulated', subjects.join(', '), days, ...tags);
  const open = async (): Promise<boolean> => isOpen || openStudy(id);
  const rename = async (): Promise<void> => {
    if (!(await open())) return;
    showSideTab('study');
    focusNow(STUDY_NAME_INPUT_ID);
  };
  const content = (
    <>
      <Thumbnail study={study} />
      <span className={styles.text}>
        <b>{name}</b>
        {about && <span>{about}</span>}
        <span>{size}</span>
      </span>
    </>
  );
  const tip = [name, about, joined(...tracers, scanner), size].filter(Boolean).join('\n');
  if (trashedAt) {
    return (
      <>
        <div className={styles.study} title={tip}>
          {content}
        </div>
        <span className={styles.actions} data-always>
          <Button
            icon={Undo2}
            name={`Restore ${name}`}
            tip="Take it out of the trash"
            onPress={() => restoreStudy(id)}
          />
          <ConfirmButton
            icon={X}
            name={`Delete ${name}`}
            tip="Delete it for good"
            question={`“${name}” goes with all its results and annotations.`}
            onPress={() => deleteStudies([id])}
          />
        </span>
      </>
    );
  }
  return (
    <>
      <button type="button" className={styles.study} title={tip} aria-current={isOpen} onClick={() => attempt(open)}>
        {content}
      </button>
      <span className={styles.actions}>
        <Button icon={Pencil} name={`Rename ${name}`} tip="Rename" onPress={rename} />
        <Button
          icon={Trash2}
          name={`Move ${name} to the trash`}
          tip="Move to the trash"
          onPress={() => trashStudy(study)}
        />
      </span>
    </>
  );
});
