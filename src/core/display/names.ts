import { group } from 'd3-array';

/** A narrow list or title shows about this many letters of a name. */
const SEEN_LETTERS = 22;
const KEPT_START_LETTERS = 10;

function sharedLength(names: readonly string[]): number {
  const [first] = names;
  let length = 0;
  while (length < first.length && names.every((name) => name[length] === first[length])) length++;
  return length;
}

/** The names, with the middle left out of those that differ only where a narrow place would cut them off. */
export function tellApart(names: readonly string[]): string[] {
  const cuts = new Map<string, number>();
  for (const alike of group(new Set(names), (name) => name.slice(0, SEEN_LETTERS)).values()) {
    if (alike.length === 1) continue;
    const shared = alike[0].slice(0, sharedLength(alike));
    // The word or number in which they part is kept whole, if it is short.
    const cut = shared.search(/\(?[\p{L}\d]{0,6}$/u);
    for (const name of alike) cuts.set(name, cut);
  }
  return names.map((name) =>
    cuts.has(name)
      ? `${[...name].slice(0, KEPT_START_LETTERS).join('').trimEnd()}…${name.slice(cuts.get(name))}`
      : name,
  );
}
