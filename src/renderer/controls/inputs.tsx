import { type KeyboardEvent, type ReactElement, useEffect, useRef, useState } from 'react';
import { tellApart } from '../../core/display/names.ts';
import { MAX_NAME_LENGTH } from '../../core/study/annotations.ts';
import styles from './controls.module.css';
import { leaveBox } from './leave-box.ts';
import { attempt, tell } from './messages.ts';

interface Control<T> {
  name: string;
  tip: string;
  value: T;
  onChange: (value: T) => void;
}

interface TextProps extends Control<string> {
  id?: string;
  placeholder?: string;
  /** Makes it a box of several lines. */
  rows?: number;
  maxLength?: number;
  type?: 'date' | 'time' | 'search';
  /** For a time: 1 gives it seconds. */
  step?: number;
  /** A text that is too long for the box is shown by its end. */
  showsEnd?: boolean;
  /** The user has left the box. Escape does that, and so does Enter in a box of a single line. */
  onDone?: () => void;
}

export function TextInput(props: TextProps): ReactElement {
  const { name, tip, onChange, onDone, rows, type, showsEnd, maxLength = MAX_NAME_LENGTH, ...rest } = props;
  const box = useRef<HTMLInputElement>(null);
  const showEnd = (): void => {
    if (showsEnd && box.current && box.current !== document.activeElement)
      box.current.scrollLeft = box.current.scrollWidth;
  };
  useEffect(showEnd);
  // The browser's own limit would cut a paste short without a word.
  const take = ({ target }: { target: { value: string } }): void => {
    if (target.value.length <= maxLength) attempt(() => onChange(target.value));
    else tell('error', `${name} takes up to ${maxLength.toLocaleString('en')} characters. Shorten the text.`);
  };
  const onBlur = (): void => {
    attempt(() => onDone?.());
    // The browser scrolls back to the start once the box has been left.
    requestAnimationFrame(showEnd);
  };
  const onKeyDown = (event: KeyboardEvent<HTMLElement>): void => {
    if (event.nativeEvent.isComposing) return;
    const clearsSearch = event.key === 'Escape' && type === 'search' && rest.value !== '';
    if (!clearsSearch && (event.key === 'Escape' || (event.key === 'Enter' && !rows))) leaveBox(event);
  };
  const common = { ...rest, 'aria-label': name, title: tip, spellCheck: false, onChange: take, onBlur, onKeyDown };
  if (rows) return <textarea {...common} rows={rows} />;
  return <input {...common} ref={box} type={type ?? 'text'} />;
}

/** Text that may pass through states that cannot be stored, such as empty. The box keeps them until it is left. */
export function DraftTextInput({ value, onChange, onDone, ...rest }: TextProps): ReactElement {
  const [draft, setDraft] = useState<string | null>(null);
  const change = (text: string): void => {
    setDraft(text);
    onChange(text);
  };
  const finish = (): void => {
    setDraft(null);
    onDone?.();
  };
  return <TextInput {...rest} value={draft ?? value} onChange={change} onDone={finish} />;
}

interface SelectProps<T extends string> extends Control<T> {
  /** Value to label. */
  choices: Readonly<Partial<Record<T, string>>> | readonly (readonly [T, string])[];
  disabled?: boolean;
}

export function Select<T extends string>({
  name,
  tip,
  value,
  choices,
  disabled,
  onChange,
}: SelectProps<T>): ReactElement {
  const entries = (Array.isArray(choices) ? choices : Object.entries(choices)) as [T, string][];
  const labels = tellApart(entries.map(([, label]) => label));
  return (
    <select
      aria-label={name}
      title={tip}
      value={value}
      disabled={disabled}
      onChange={(event) => attempt(() => onChange(event.target.value as T))}
    >
      {entries.map(([choice, label], nth) => (
        <option key={choice} value={choice} title={labels[nth] === label ? undefined : label}>
          {labels[nth]}
        </option>
      ))}
    </select>
  );
}

export function Checkbox({ name, tip, value, onChange }: Control<boolean>): ReactElement {
  return (
    <label className={styles.check} title={tip}>
      <input
        type="checkbox"
        title={tip}
        checked={value}
        onChange={(event) => attempt(() => onChange(event.target.checked))}
      />
      {name}
    </label>
  );
}
