import type { ReactElement } from 'react';
import { joinSubjects, keepSubjectsApart } from '../../../core/edits/subjects.ts';
import type { Study } from '../../../core/study/records.ts';
import { doubtsIn, type SubjectDoubt } from '../../../core/study/subject-doubts.ts';
import { subjectLabelOf } from '../../../core/study/subjects.ts';
import { Button } from '../../controls/button.tsx';
import { edit } from '../../state/study/editing.ts';
import { useShown } from '../../state/study/study-store.ts';
import styles from '../stage/viewer.module.css';

const MOST_NAMED = 3;

function questionOf(study: Study, { agreement, subjectIds }: SubjectDoubt): string {
  const labels = subjectIds.slice(0, MOST_NAMED).map((id) => `“${subjectLabelOf(study, id)}”`);
  const more = subjectIds.length - labels.length;
  const names = new Intl.ListFormat('en-GB').format(more > 0 ? [...labels, `${more} more`] : labels);
  const shared = agreement === 'name-only' ? 'one name but different IDs' : 'one ID but different names';
  return `${names} have ${shared}. Are they one subject?`;
}

/** Asks about subjects whose names and IDs disagree, for as long as that has not been answered. */
export function SubjectQuestion(): ReactElement | null {
  const asked = useShown((_, study) => {
    const [doubt] = doubtsIn(study);
    return doubt ? { subjectIds: doubt.subjectIds, question: questionOf(study, doubt) } : null;
  });
  if (!asked) return null;
  const { subjectIds, question } = asked;
  return (
    <div role="note" className={styles.note}>
      <p>{question}</p>
      <Button
        tip="Follow all their scans as one subject"
        onPress={() => edit((study) => joinSubjects(study, subjectIds))}
      >
        One subject
      </Button>
      <Button tip="Follow each by itself" onPress={() => edit((study) => keepSubjectsApart(study, subjectIds))}>
        Different subjects
      </Button>
    </div>
  );
}
