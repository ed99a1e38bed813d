import { z } from 'zod';
import { InputError } from './errors.ts';

/** One setting, described once for its check, its command-line flag, its form control and its line in a report. */
interface FieldBase<T> {
  readonly label: string;
  /** One sentence, for the tooltip and `--help`. */
  readonly help: string;
  readonly default: T;
  /** Forms fold it away. */
  readonly advanced?: boolean;
  /** It gained nothing in `npm run bench -- extensions`. Forms fold it away twice, and `--help` leaves it out. */
  readonly gainsNothing?: boolean;
  /** The method's name or sentence says it already. */
  readonly isInName?: boolean;
  /** It has an effect only while another field has this value. */
  readonly onlyWith?: readonly [key: string, value: string];
}

export interface NumberField<T extends number | null = number | null> extends FieldBase<T> {
  readonly kind: 'number';
  readonly min: number;
  readonly max: number;
  readonly unit?: string;
  readonly integer?: boolean;
  /** The useful part of the range, for a slider. */
  readonly slider?: { readonly min: number; readonly max: number; readonly step: number; readonly log?: boolean };
  /** Allows null, and names what it means, such as "estimated". */
  readonly whenNull?: string;
}

export interface ChoiceField<T extends string = string> extends FieldBase<T> {
  readonly kind: 'choice';
  /** Value to label. */
  readonly choices: Readonly<Record<T, string>>;
}

interface SwitchField extends FieldBase<boolean> {
  readonly kind: 'switch';
}

export type Field = NumberField | ChoiceField | SwitchField;
export type Fields = Readonly<Record<string, Field>>;

export const parametersSchema = z.record(z.string(), z.union([z.number(), z.string(), z.boolean(), z.null()]));
export type Parameters = z.infer<typeof parametersSchema>;

/** The values of a table of fields declared with `as const satisfies Fields`. */
export type ValuesOf<F extends Fields> = {
  -readonly [K in keyof F]: F[K] extends { choices: infer C }
    ? keyof C & string
    : F[K] extends { kind: 'switch' }
      ? boolean
      : F[K] extends { whenNull: string }
        ? number | null
        : number;
};

/** Why a value does not suit its field, or null if it does. */
export function fieldProblem(field: Field, value: unknown): string | null {
  const refuse = (wanted: string): string => `${field.label} must be ${wanted}, not ${String(value)}.`;
  if (field.kind === 'switch') return typeof value === 'boolean' ? null : refuse('on or off');
  if (field.kind === 'choice') {
    const choices = Object.keys(field.choices);
    return typeof value === 'string' && choices.includes(value) ? null : refuse(`one of ${choices.join(', ')}`);
  }
  const number = (field.integer ? z.int() : z.number()).min(field.min).max(field.max);
  if ((field.whenNull ? number.nullable() : number).safeParse(value).success) return null;
  const unit = field.unit ? ` ${field.unit}` : '';
  return refuse(`a ${field.integer ? 'whole ' : ''}number from ${field.min} to ${field.max}${unit}`);
}

/** Fills in the defaults and checks every value. Keys that `fields` lacks are dropped. */
export function resolveParameters<F extends Fields>(fields: F, given: Readonly<Record<string, unknown>>): ValuesOf<F> {
  const entries = Object.entries(fields).map(([key, field]) => {
    const value = given[key] === undefined ? field.default : given[key];
    const problem = fieldProblem(field, value);
    if (problem) throw new InputError(problem);
    return [key, value];
  });
  return Object.fromEntries(entries) as ValuesOf<F>;
}

/** The fields that have an effect with these values. */
export function activeFields(fields: Fields, values: Readonly<Record<string, unknown>>): [string, Field][] {
  return Object.entries(fields).filter(
    ([, { onlyWith }]) => !onlyWith || (values[onlyWith[0]] ?? fields[onlyWith[0]].default) === onlyWith[1],
  );
}

/** The values without those that have no effect. One that `fields` lacks is kept. */
export function activeParameters(fields: Fields, values: Parameters): Parameters {
  const active = new Map(activeFields(fields, values));
  return Object.fromEntries(Object.entries(values).filter(([key]) => active.has(key) || !(key in fields)));
}

export function formatParameter(field: Field, value: Parameters[string]): string {
  if (field.kind === 'switch') return value ? 'on' : 'off';
  if (field.kind === 'choice') return field.choices[String(value)] ?? String(value);
  return value === null ? (field.whenNull ?? '') : `${value}${field.unit ? ` ${field.unit}` : ''}`;
}
