import { CircleAlert, Info, TriangleAlert } from 'lucide-react';
import { Fragment, type ReactElement, type ReactNode } from 'react';
import styles from './controls.module.css';
import { asSentence } from './messages.ts';

interface Parent {
  children: ReactNode;
}

export function Row({ children }: Parent): ReactElement {
  return <div className={styles.row}>{children}</div>;
}

/** A row whose inputs share the width that its buttons leave. */
export function Line({ children }: Parent): ReactElement {
  return <div className={styles.inputs}>{children}</div>;
}

export function Stack({ children }: Parent): ReactElement {
  return <div className={styles.stack}>{children}</div>;
}

export function Section({ title, actions, children }: Parent & { title?: string; actions?: ReactNode }): ReactElement {
  return (
    <section className={styles.section} aria-label={title}>
      {title && (
        <Row>
          <h2>{title}</h2>
          {actions}
        </Row>
      )}
      {children}
    </section>
  );
}

/** A caption and the inputs that it stands for. Each input carries its own name. */
export function Setting({ label, tip, children }: Parent & { label: string; tip?: string }): ReactElement {
  return (
    <div className={styles.setting}>
      <span title={tip}>{label}</span>
      <div className={styles.inputs}>{children}</div>
    </div>
  );
}

export function Hint({ children }: Parent): ReactElement {
  return <p className={styles.hint}>{children}</p>;
}

const ICONS = { note: Info, warning: TriangleAlert, error: CircleAlert };

export function Notice({ tone = 'note', children }: Parent & { tone?: keyof typeof ICONS }): ReactElement {
  const Icon = ICONS[tone];
  return (
    <div className={styles.notice} data-tone={tone} role={tone === 'error' ? 'alert' : undefined}>
      <Icon size={13} aria-hidden />
      <div>{typeof children === 'string' ? asSentence(children) : children}</div>
    </div>
  );
}

export function Badge({ tone, tip, children }: Parent & { tone?: 'warning'; tip: string }): ReactElement {
  return (
    <span className={styles.badge} data-tone={tone} title={tip}>
      {children}
    </span>
  );
}

export function Swatch({ colour }: { colour: string }): ReactElement {
  return <span className={styles.swatch} style={{ background: colour }} />;
}

export function Facts({ facts }: { facts: readonly { label: string; value: string }[] }): ReactElement {
  return (
    <dl className={styles.facts}>
      {facts.map(({ label, value }, index) => (
        <Fragment key={index}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}
