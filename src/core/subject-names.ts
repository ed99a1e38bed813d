/** It is equal for spellings of one name that differ only in case, or in what stands between the words. */
export function nameKey(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s^_]+/g, ' ')
    .trim();
}

export function findByName<T extends { readonly name: string }>(records: readonly T[], name: string): T | undefined {
  return records.find((record) => nameKey(record.name) === nameKey(name));
}
