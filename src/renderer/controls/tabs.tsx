import { type CSSProperties, type KeyboardEvent, type ReactElement, type ReactNode, useId } from 'react';
import styles from './controls.module.css';

interface Tab<T extends string> {
  id: T;
  label: ReactNode;
  tip: string;
}

interface TabsProps<T extends string> {
  name: string;
  tabs: readonly Tab<T>[];
  selected: T;
  onSelect: (id: T) => void;
  panelStyle?: CSSProperties;
  /** They lie inside another tab's panel. */
  isMinor?: boolean;
  /** The selected tab's panel. */
  children: ReactNode;
}

export function Tabs<T extends string>({
  name,
  tabs,
  selected,
  onSelect,
  panelStyle,
  isMinor,
  children,
}: TabsProps<T>): ReactElement {
  const prefix = useId();
  const step = (event: KeyboardEvent<HTMLElement>): void => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!by) return;
    const index = (tabs.findIndex(({ id }) => id === selected) + by + tabs.length) % tabs.length;
    onSelect(tabs[index].id);
    (event.currentTarget.children[index] as HTMLElement).focus();
  };
  return (
    <>
      <div role="tablist" aria-label={name} className={styles.tabs} data-minor={isMinor} onKeyDown={step}>
        {tabs.map(({ id, label, tip }) => (
          <button
            key={id}
            id={prefix + id}
            type="button"
            role="tab"
            title={tip}
            aria-selected={id === selected}
            aria-controls={`${prefix}panel`}
            tabIndex={id === selected ? 0 : -1}
            onClick={() => onSelect(id)}
          >
            {label}
          </button>
        ))}
      </div>
      <div key={selected} id={`${prefix}panel`} role="tabpanel" aria-labelledby={prefix + selected} style={panelStyle}>
        {children}
      </div>
    </>
  );
}
