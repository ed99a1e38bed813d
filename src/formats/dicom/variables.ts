import { group } from 'd3-array';
import { chooseArray } from '../scan/choice.ts';
import type { ReadContext } from '../scan/reader.ts';
import type { PixelLayout } from './pixel-layout.ts';
import { ofAll, type Plane, varies } from './planes.ts';

const DEFAULT_COMPONENT = 'magnitude';

const placeOf = ({ position, location, slice }: Plane): string => String([position, location, slice]);

/** A name for each plane, such as "echo2", if one place was imaged at every value of this kind. */
function channelNames(planes: readonly Plane[], kind: keyof Plane['channels']): string[] | undefined {
  const values = planes[0].channels[kind]
    .map((_, nth) => ofAll(planes, ({ channels }) => channels[kind][nth]))
    .find((own) => own && varies(own));
  if (!values) return undefined;
  const ranks = new Map([...new Set(values)].sort((a, b) => a - b).map((value, rank) => [value, rank + 1]));
  const atFirstPlace = values.filter((_, nth) => placeOf(planes[nth]) === placeOf(planes[0]));
  return new Set(atFirstPlace).size === ranks.size ? values.map((value) => `${kind}${ranks.get(value)}`) : undefined;
}

/**
 * Echoes, energy windows, detectors and the parts of a complex image are variables, and never time frames. The user
 * chooses among them, except that the magnitude is read unless another part is asked for.
 */
export function chooseVariable(
  planes: readonly Plane[],
  { rows, columns }: PixelLayout,
  { variable, notices }: ReadContext,
): { planes: readonly Plane[]; variable?: string } {
  const components = planes.map(({ component }) => component ?? DEFAULT_COMPONENT);
  const kinds = [
    ...(['echo', 'window', 'detector'] as const).map((kind) => channelNames(planes, kind)),
    varies(components) ? components : undefined,
  ].filter((names) => names !== undefined);
  if (kinds.length === 0) return { planes };
  const groups = group(planes.keys(), (nth) => kinds.map((names) => names[nth]).join('-'));
  const choices = [...groups].map(([name, own]) => ({
    name,
    shape: own.length > 1 ? [own.length, rows, columns] : [rows, columns],
    own: own.map((nth) => planes[nth]),
  }));
  const wanted = variable?.toLowerCase() ?? (groups.has(DEFAULT_COMPONENT) ? DEFAULT_COMPONENT : undefined);
  const { name, own } = chooseArray(choices, wanted, notices);
  const others = [...groups.keys()].filter((other) => other !== name);
  const leftOut = others.length > 3 ? `${others.length} others` : `the ${others.join(' and the ')}`;
  notices.push(`Read the ${name} and left out ${leftOut}. Choose another with --variable.`);
  return { planes: own, variable: name };
}
