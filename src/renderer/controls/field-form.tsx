import type { ReactElement, ReactNode } from 'react';
import { activeFields, fieldProblem, type Field, type Fields, type Parameters } from '../../core/parameters.ts';
import { Checkbox, Select } from './inputs.tsx';
import { Setting, Stack } from './layout.tsx';
import { NumberInput } from './number-input.tsx';
import { Slider } from './slider.tsx';

type Value = Parameters[string];

interface FormProps {
  fields: Fields;
  values: Parameters;
  /** The values from which the folded settings count as changed, where those are not the defaults. */
  usual?: Parameters;
  /** `isSliding` is true until `onSettle` follows. */
  onChange: (key: string, value: Value, isSliding: boolean) => void;
  onSettle?: () => void;
}

function FieldControl({ name, field, form }: { name: string; field: Field; form: FormProps }): ReactElement {
  const value = form.values[name] === undefined ? field.default : form.values[name];
  const named = { name: field.label, tip: field.help };
  const set = (next: Value): void => {
    const problem = fieldProblem(field, next);
    if (problem) throw new Error(problem);
    form.onChange(name, next, false);
  };
  if (field.kind === 'switch') return <Checkbox {...named} value={Boolean(value)} onChange={set} />;
  if (field.kind === 'choice') {
    return (
      <Setting label={field.label} tip={field.help}>
        <Select {...named} value={String(value)} choices={field.choices} onChange={set} />
      </Setting>
    );
  }
  const number = value === null ? null : Number(value);
  return (
    <Setting label={field.label} tip={field.help}>
      {field.slider && (
        <Slider
          name={`${field.label} slider`}
          tip={field.help}
          range={field.slider}
          isWhole={field.integer}
          value={number ?? field.slider.min}
          onSlide={(next) => form.onChange(name, next, true)}
          onSettle={form.onSettle}
        />
      )}
      <NumberInput {...named} value={number} unit={field.unit} whenEmpty={field.whenNull} onCommit={set} />
    </Setting>
  );
}

type Entry = [string, Field];

interface FoldProps {
  title: string;
  tip: string;
  /** All that it holds, at any depth. */
  entries: readonly Entry[];
  form: FormProps;
  children: ReactNode;
}

function Fold({ title, tip, entries, form, children }: FoldProps): ReactElement | null {
  if (entries.length === 0) return null;
  const changed = entries.filter(
    ([name, field]) => (form.values[name] ?? field.default) !== (form.usual?.[name] ?? field.default),
  );
  return (
    <details>
      <summary title={tip}>
        {title}
        {changed.length > 0 && ` (${changed.length} changed)`}
      </summary>
      <Stack>
        <span />
        {children}
      </Stack>
    </details>
  );
}

/** The form for a table of fields, with the advanced ones folded away. */
export function FieldForm(form: FormProps): ReactElement {
  const entries = activeFields(form.fields, form.values);
  const folded = entries.filter(([, field]) => field.advanced || field.gainsNothing);
  const gainless = folded.filter(([, field]) => field.gainsNothing);
  const controls = (wanted: readonly Entry[], without: readonly Entry[] = []): ReactElement[] =>
    wanted
      .filter((entry) => !without.includes(entry))
      .map(([name, field]) => <FieldControl key={name} name={name} field={field} form={form} />);
  return (
    <Stack>
      {controls(entries, folded)}
      <Fold title="More settings" tip="Settings that are seldom needed" entries={folded} form={form}>
        {controls(folded, gainless)}
        <Fold
          title="For studying the method"
          tip="These gained nothing in our benchmarks"
          entries={gainless}
          form={form}
        >
          {controls(gainless)}
        </Fold>
      </Fold>
    </Stack>
  );
}
