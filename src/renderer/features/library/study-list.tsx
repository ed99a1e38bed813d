import { type KeyboardEvent, type ReactElement, useEffect, useRef, useState } from 'react';
import type { StudySummary } from '../../../core/study/records.ts';
import { useSize } from '../../controls/use-size.ts';
import { useStudyStore } from '../../state/study/study-store.ts';
import styles from './library.module.css';
import { StudyRow } from './study-row.tsx';

const ROW_HEIGHT = 62;
/** Rows drawn beyond each edge, so that the keyboard always has a next one to go to. */
const SPARE_ROWS = 4;

function stepFocus(event: KeyboardEvent): void {
  const row = (event.target as Element).closest('li');
  const next = { ArrowDown: row?.nextElementSibling, ArrowUp: row?.previousElementSibling }[event.key];
  if (!next) return;
  event.preventDefault();
  next.querySelector('button')?.focus();
}

/** Draws only the rows in view, so that thousands of studies cost no more than a dozen. */
export function StudyList({ studies }: { studies: readonly StudySummary[] }): ReactElement {
  const ref = useRef<HTMLDivElement>(null);
  const { height } = useSize(ref);
  const [first, setFirst] = useState(0);
  const openId = useStudyStore(({ study }) => study?.id);
  const openIndex = studies.findIndex(({ id }) => id === openId);
  useEffect(() => {
    const list = ref.current;
    const top = openIndex * ROW_HEIGHT;
    if (!list || top < 0 || (top > list.scrollTop - ROW_HEIGHT && top < list.scrollTop + list.clientHeight)) return;
    list.scrollTop = top - list.clientHeight / 2;
  }, [openIndex]);

  const start = Math.max(0, Math.min(first, studies.length - 1) - SPARE_ROWS);
  const rows = studies.slice(start, start + Math.ceil(height / ROW_HEIGHT) + 2 * SPARE_ROWS);
  return (
    <div
      ref={ref}
      className={styles.list}
      onScroll={(event) => setFirst(Math.floor(event.currentTarget.scrollTop / ROW_HEIGHT))}
    >
      <ul style={{ height: studies.length * ROW_HEIGHT, paddingTop: start * ROW_HEIGHT }} onKeyDown={stepFocus}>
        {rows.map((study, index) => (
          <li
            key={study.id}
            style={{ height: ROW_HEIGHT }}
            aria-posinset={start + index + 1}
            aria-setsize={studies.length}
          >
            <StudyRow study={study} isOpen={study.id === openId} />
          </li>
        ))}
      </ul>
    </div>
  );
}
