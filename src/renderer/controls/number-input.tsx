import { type KeyboardEvent, type ReactElement, useId, useState } from 'react';
import { flushSync } from 'react-dom';
import { messageOf } from '../../core/errors.ts';
import styles from './controls.module.css';
import { leaveBox } from './leave-box.ts';
import { asSentence, tell } from './messages.ts';
import { parseNumber } from '../../core/typed-number.ts';

export interface NumberInputProps {
  id?: string;
  name: string;
  tip: string;
  value: number | null;
  unit?: string;
  /** Shown in an empty box. Without it, an empty box is refused. */
  whenEmpty?: string;
  /** Significant digits on show. What is stored is never rounded. */
  digits?: number;
  /** For a place with no room beneath: a refusal is told as a message, and the old value comes back. */
  isCramped?: boolean;
  /** Throws to refuse the value. */
  onCommit: (value: number | null) => void;
}

/** Takes its value on Enter or when it loses the focus, and says why if it cannot. */
export function NumberInput(props: NumberInputProps): ReactElement {
  const { id, name, tip, value, unit, whenEmpty, digits = 7, isCramped, onCommit } = props;
  const [draft, setDraft] = useState<{ text: string; over: number | null; problem?: string } | null>(null);
  const problemId = useId();
  const typed = draft?.over === value ? draft : null;

  /** Says whether the box is rid of what was typed. */
  const commit = (): boolean => {
    if (!typed) return true;
    try {
      const parsed = parseNumber(typed.text);
      if ('problem' in parsed) throw new Error(parsed.problem);
      if (parsed.value === null && whenEmpty === undefined) throw new Error(`${name} needs a number.`);
      if (parsed.value !== value) onCommit(parsed.value);
      setDraft(null);
      return true;
    } catch (error) {
      if (isCramped) tell('error', messageOf(error));
      setDraft(isCramped ? null : { ...typed, problem: asSentence(messageOf(error)) });
      return isCramped ?? false;
    }
  };
  // The draft must be gone before the box is left, or leaving would commit it.
  const onKeyDown = (event: KeyboardEvent<HTMLElement>): void => {
    if (event.key === 'Escape') flushSync(() => setDraft(null));
    if (event.key === 'Escape' || (event.key === 'Enter' && flushSync(commit))) leaveBox(event);
  };

  return (
    <>
      <input
        id={id}
        type="text"
        inputMode="decimal"
        spellCheck={false}
        aria-label={name}
        title={tip}
        placeholder={whenEmpty}
        aria-invalid={Boolean(typed?.problem)}
        aria-describedby={typed?.problem && problemId}
        value={typed?.text ?? shownNumber(value, digits)}
        onChange={(event) => setDraft({ text: event.target.value, over: value })}
        onBlur={commit}
        onKeyDown={onKeyDown}
      />
      {unit && <span className={styles.unit}>{unit}</span>}
      {typed?.problem && (
        <span id={problemId} role="alert" className={styles.problem}>
          {typed.problem}
        </span>
      )}
    </>
  );
}

function shownNumber(value: number | null, digits: number): string {
  if (value === null) return '';
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential().replace('e+', 'e') : String(rounded);
}

/** Refuses a number outside a range, in the words of its setting. */
export function requireBetween(label: string, value: number | null, min: number, max: number, whole = false): void {
  if (value === null || (value >= min && value <= max && (!whole || Number.isInteger(value)))) return;
  throw new Error(`${label} must be a ${whole ? 'whole ' : ''}number from ${min} to ${max}.`);
}
