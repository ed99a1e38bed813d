/** Each unit as people write it, the unit that it is shown in, and the factor to that. */
const UNITS: readonly (readonly [RegExp, string, number])[] = [
  [/^(mm|millimet(er|re)s?)$/i, 'mm', 1],
  [/^(cm|centimet(er|re)s?)$/i, 'mm', 10],
  [/^(m|met(er|re)s?)$/, 'mm', 1000],
  [/^([uµμ]m|microns?|micromet(er|re)s?)$/i, 'mm', 1e-3],
  [/^(inch|inches)$/i, 'mm', 25.4],
  [/^(mT|millitesla)$/i, 'mT', 1],
  [/^(T|[tT]esla)$/, 'mT', 1000],
  [/^[uµμ]T$/, 'mT', 1e-3],
  [/^(px|pixels?)$/i, 'px', 1],
  ...['kA/m', 'A/m', 'Oe', 'G', 's', 'ms', 'Hz', 'kHz'].map((unit) => [new RegExp(`^${unit}$`), unit, 1] as const),
];

/** A column's unit, from a header such as "Distance_(mm)", "B [mT/µ0]" or "x_mm", or in a row of units below it. */
export function unitIn(
  headers: readonly (readonly string[])[],
  column: number,
): { unit: string; factor: number } | undefined {
  for (const [line, cells] of [...headers.entries()].reverse()) {
    const header = cells[column] ?? '';
    const words = header
      .normalize('NFKC')
      .replace(/\s*\/\s*(µ|μ|mu)_?[0₀]/g, '')
      .split(/[\s_()[\]{},]+|(?<!A)\//)
      .filter(Boolean);
    const last = words.at(-1) ?? '';
    // A letter alone names a quantity, unless it stands under another name.
    if (last.length === 1 && header.trim() === last && line === 0) continue;
    const known = UNITS.find(([pattern]) => pattern.test(last));
    if (known) return { unit: known[1], factor: known[2] };
  }
  return undefined;
}
