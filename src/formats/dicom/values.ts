import { clamp } from '../../core/numerics/statistics.ts';
import type { Numbers } from '../io/bytes.ts';
import { damaged } from '../io/messages.ts';
import type { Dataset } from './dataset.ts';
import type { Plane } from './planes.ts';
import type { TagName } from './tags.ts';

/** An element that holds a stored value. An implicit file does not say whether it is signed, so the pixels decide. */
function storedValue(holder: Dataset, name: TagName, dataset: Dataset): number | undefined {
  const value = holder.number(name);
  if (value === undefined) return undefined;
  return dataset.number('PixelRepresentation') === 1 ? (value << 16) >> 16 : value & 0xffff;
}

/** The lowest and the highest stored value that stand for no data. */
function paddingOf(dataset: Dataset): [number, number] | null {
  const value =
    storedValue(dataset, 'PixelPaddingValue', dataset) ??
    dataset.number('FloatPixelPaddingValue') ??
    dataset.number('DoubleFloatPixelPaddingValue');
  const limit =
    storedValue(dataset, 'PixelPaddingRangeLimit', dataset) ??
    dataset.number('FloatPixelPaddingRangeLimit') ??
    dataset.number('DoubleFloatPixelPaddingRangeLimit');
  return value === undefined ? null : [Math.min(value, limit ?? value), Math.max(value, limit ?? value)];
}

export const hasPadding = (dataset: Dataset): boolean => paddingOf(dataset) !== null;

export type Values = Float32Array | Float64Array;

type Mapping = (stored: number) => number;

/** Values beyond a table's ends take those ends. */
function lookUp(entries: readonly number[], first: number | undefined): Mapping {
  if (entries.length === 0 || first === undefined) throw damaged('its table of values is incomplete');
  return (stored) => entries[clamp(Math.round(stored) - first, 0, entries.length - 1)];
}

/** Each item maps a range of stored values, by a table or a line. The first that covers a value maps it. */
function realWorldMapping(items: readonly Dataset[], dataset: Dataset): Mapping {
  const pieces = items.slice(0, 64).map((item) => {
    const [first, last] = (['RealWorldValueFirstValueMapped', 'RealWorldValueLastValueMapped'] as const).map((name) =>
      storedValue(item, name, dataset),
    );
    const [slope = 1, intercept = 0] = [item.number('RealWorldValueSlope'), item.number('RealWorldValueIntercept')];
    const map: Mapping = item.element('RealWorldValueLUTData')
      ? lookUp(item.numbers('RealWorldValueLUTData'), first ?? 0)
      : (stored) => stored * slope + intercept;
    return { first: first ?? -Infinity, last: last ?? Infinity, map };
  });
  if (pieces.length === 1) return pieces[0].map;
  return (stored) => (pieces.find(({ first, last }) => stored >= first && stored <= last) ?? pieces[0]).map(stored);
}

/** A real-world mapping starts from the stored values, and so stands in place of the modality's table or slope. */
function mappingOf({ realWorld, slope, intercept }: Plane, dataset: Dataset): Mapping {
  if (realWorld.length > 0) return realWorldMapping(realWorld, dataset);
  const [table] = dataset.items('ModalityLUTSequence');
  if (!table) return (stored) => stored * slope + intercept;
  const [, start] = table.numbers('LUTDescriptor');
  const entry = lookUp(
    table.numbers('LUTData'),
    start !== undefined && dataset.number('PixelRepresentation') === 1 ? (start << 16) >> 16 : start,
  );
  return (stored) => entry(stored) * slope + intercept;
}

/** Writes what a plane's stored values stand for, with NaN for padding. */
export function mapValues(stored: Numbers, plane: Plane, dataset: Dataset, values: Values): void {
  const map = mappingOf(plane, dataset);
  const [low, high] = paddingOf(dataset) ?? [NaN, NaN];
  for (let i = 0; i < stored.length; i++) values[i] = stored[i] >= low && stored[i] <= high ? NaN : map(stored[i]);
}
