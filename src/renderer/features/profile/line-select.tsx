import type { ReactElement } from 'react';
import { isProfileLine, type ProfileLine } from '../../../core/study/annotations.ts';
import { Select } from '../../controls/inputs.tsx';
import { useShown } from '../../state/study/study-store.ts';

interface LineSelectProps {
  name: string;
  tip: string;
  /** A line's id. */
  value: string | null;
  canBeNone?: boolean;
  onChange: (line: ProfileLine | null) => void;
}

export function useProfileLines(): ProfileLine[] {
  return useShown(({ marks }) => marks.filter(isProfileLine));
}

export function LineSelect({ value, canBeNone, onChange, ...named }: LineSelectProps): ReactElement {
  const lines = useProfileLines();
  const choices = lines.map(({ id, name }) => [id, name || 'Unnamed line'] as const);
  return (
    <Select
      {...named}
      value={value ?? ''}
      choices={canBeNone ? [['', 'None'], ...choices] : choices}
      onChange={(id) => onChange(lines.find((line) => line.id === id) ?? null)}
    />
  );
}
