import type { ReactElement, ReactNode } from 'react';
import styles from './charts.module.css';

interface StripPartProps {
  title: string;
  /** A table takes the width that it needs, up to a limit. A plot takes the rest. */
  isTable?: boolean;
  actions?: ReactNode;
  children: ReactNode;
}

/** A plot or a table under the panes, with its title and buttons. */
export function StripPart({ title, isTable, actions, children }: StripPartProps): ReactElement {
  return (
    <section className={styles.part} data-table={isTable} aria-label={title}>
      <div className={styles.head}>
        <h2 title={title}>{title}</h2>
        {actions}
      </div>
      {children}
    </section>
  );
}

/** Says why a part of the strip is empty. */
export function StripPrompt({ children }: { children: ReactNode }): ReactElement {
  return <div className={styles.prompt}>{children}</div>;
}
