import type { ReactElement } from 'react';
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

/** The form for a table of fields, with the advanced ones folded away. */
export function FieldForm(form: FormProps): ReactElement {
  const entries = activeFields(form.fields, form.values);
  const controls = (advanced: boolean): ReactElement[] =>
    entries
      .filter(([, field]) => Boolean(field.advanced) === advanced)
      .map(([name, field]) => <FieldControl key={name} name={name} field={field} form={form} />);
  const changed = entries.filter(
    ([name, field]) => field.advanced && (form.values[name] ?? field.default) !== (form.usual?.[name] ?? field.default),
  );
  const folded = controls(true);
  return (
    <Stack>
      {controls(false)}
      {folded.length > 0 && (
        <details>
          <summary title="Settings that are seldom needed">
            More settings{changed.length > 0 && ` (${changed.length} changed)`}
          </summary>
          <Stack>
            <span />
            {folded}
          </Stack>
        </details>
      )}
    </Stack>
  );
}
