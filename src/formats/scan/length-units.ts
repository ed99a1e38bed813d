const MM_PER_UNIT: readonly (readonly [RegExp, number])[] = [
  [/^(nm|nanomet(er|re)s?)$/, 1e-6],
  [/^(um|(\\u00b5|\\u03bc|[^ -~]{1,2}|&#181;|&#xb5;)m|microns?|micromet(er|re)s?)$/, 1e-3],
  [/^(mm|millimet(er|re)s?)$/, 1],
  [/^(cm|centimet(er|re)s?)$/, 10],
  [/^(m|met(er|re)s?)$/, 1000],
  [/^(in|inch|inches)$/, 25.4],
];

export function mmPerUnit(unit = ''): number | undefined {
  return MM_PER_UNIT.find(([pattern]) => pattern.test(unit.trim().toLowerCase()))?.[1];
}
