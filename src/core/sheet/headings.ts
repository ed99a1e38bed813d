import type { SheetColumn } from './columns.ts';
import { isMassUnit } from './parse-cells.ts';
import { hoursOfUnit } from './parse-time.ts';

export type Field = SheetColumn | 'file' | 'date';

export interface Heading {
  readonly field: Field;
  /** The unit of the column's bare numbers. */
  readonly unit: string | undefined;
  /** Where two headings name one field, the lower rank holds it. */
  readonly rank: number;
}

/** The headings of each field without their units and separators: first its own, and then those that may also mean it. */
const HEADINGS: Record<Field, readonly RegExp[]> = {
  file: [/^((scan|image|dicom|data)?file(name|path)?s?|path)$/, /^(scan|image|series|folder|dicom)(name)?$/],
  role: [/^role$/, /^(scan|sample)?(type|kind)$/],
  subject: [/^(subject|animal|mouse|rat|patient)(id|name|no|nr|number)?$/, /^(sample|specimen)(id|name)?$/, /^id$/],
  group: [/^(treatment|study|experimental)?group(name)?$/, /^(treatment|condition|cohort|arm|genotype)$/],
  time: [
    /^(scan|elapsed)?time(point)?((post|after|since)(injection|inj)|pi)?$/,
    /^(t|elapsed|(post|after|since)(injection|inj)|pi|)$/,
  ],
  date: [/^(scan|acquisition)?date(and)?(time)?$/],
  tracer: [/^tracer(name|type)?$/, /^(spion|spio|(nano)?particles?|(contrast)?agent)$/],
  iron: [/^(known)?(iron|fe)(mass|content|amount)?$/, /^(known)?(mass|amount)$/],
  dose: [/^(injected|iron|fe)?dose(iron|fe)?$/, /^injected(iron|fe)?$/],
  timeZero: [/^(timezero|t0|injection(date|time|datetime)?|injected(at|on))$/],
};
const MASS_FIELDS: readonly Field[] = ['iron', 'dose'];
/** Words that make a column a concentration, a volume or a dose by body weight, which no cell of ours may be read from. */
const OTHER_UNITS = /^(kg|g|ml|ul|μl|l|mm|um|μm|mmol|umol|μmol|per)$/;

/** What a column holds. It is undefined for a column that is none of the sheet's, such as one of notes. */
export function headingOf(text: string): Heading | undefined {
  const words =
    text
      .normalize('NFKC')
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  const isUnit = (word: string): boolean =>
    isMassUnit(word) || hoursOfUnit(word) !== undefined || OTHER_UNITS.test(word);
  const units = words.filter(isUnit);
  const name = words.filter((word) => !isUnit(word) && word !== 'in' && word !== 'of').join('');
  for (const [field, patterns] of Object.entries(HEADINGS) as [Field, readonly RegExp[]][]) {
    const rank = patterns.findIndex((pattern) => pattern.test(name));
    if (rank < 0) continue;
    // A heading such as "Day" is a unit and nothing else.
    if (name === '' && (units.length !== 1 || hoursOfUnit(units[0]) === undefined)) return undefined;
    const hasUnit = field === 'time' || MASS_FIELDS.includes(field);
    return { field, rank, unit: hasUnit && units.length > 0 ? units.join('/') : undefined };
  }
  return undefined;
}
