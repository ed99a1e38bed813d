import type { ReactElement } from 'react';
import { tellApart } from '../../../core/display/names.ts';
import { Checkbox } from '../../controls/inputs.tsx';
import styles from './export.module.css';

interface TickListProps<T> {
  name: string;
  /** Each value with its label. */
  choices: readonly (readonly [T, string])[];
  ticked: readonly T[];
  /** It is given the ticked values in the order of the choices. */
  onChange: (ticked: T[]) => void;
}

/** A list that scrolls once it is long. */
export function TickList<T extends string | number | null>({
  name,
  choices,
  ticked,
  onChange,
}: TickListProps<T>): ReactElement {
  const labels = tellApart(choices.map(([, label]) => label));
  const toggle = (toggled: T, isOn: boolean): void =>
    onChange(choices.map(([value]) => value).filter((value) => (value === toggled ? isOn : ticked.includes(value))));
  return (
    <div role="group" aria-label={name} className={styles.ticks}>
      {choices.map(([value, label], nth) => (
        <Checkbox
          key={value}
          name={labels[nth]}
          tip={`Show ${label} in the figure`}
          value={ticked.includes(value)}
          onChange={(isOn) => toggle(value, isOn)}
        />
      ))}
    </div>
  );
}
