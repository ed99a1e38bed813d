import { type ReactElement, useMemo } from 'react';
import { SERIES } from '../../../core/study/series.ts';
import { type Source, sourceChoices } from '../../../core/study/sources.ts';
import { Swatch } from '../../controls/layout.tsx';
import { shown } from '../../state/study/study-store.ts';
import styles from '../stage/viewer.module.css';

interface SourceSelectProps {
  name: string;
  source: Source;
  onChange: (key: string) => void;
}

/** A pane's title, which is also where it is told to show something else. */
export function SourceSelect({ name, source, onChange }: SourceSelectProps): ReactElement {
  const groups = useMemo(() => {
    const { study, scan } = shown();
    const choices = sourceChoices(study, scan, scan.view.frame);
    const isListed = choices.some(([, sources]) => sources.some(({ key }) => key === source.key));
    return isListed ? choices : [...choices, ['On show', [source]] as const];
  }, [source]);
  return (
    <span className={styles.source}>
      <Swatch colour={SERIES[source.series].colour} />
      <span aria-hidden>{source.label}</span>
      <select
        aria-label={name}
        title="Choose what this pane shows"
        value={source.key}
        onChange={(event) => onChange(event.target.value)}
      >
        {groups.map(([heading, sources]) => (
          <optgroup key={heading} label={heading}>
            {sources.map(({ key, label }) => (
              <option key={key} value={key}>
                {label}
              </option>
            ))}
          </optgroup>
        ))}
      </select>
    </span>
  );
}
