/** The rows of an RFC 4180 file, each keyed by the header. */
export function recordsOfCsv(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text
    .replace(/^\uFEFF/, '')
    .matchAll(/(?:"((?:[^"]|"")*)"|([^",\r\n]*))(,|\r\n)/gy)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (end !== ',') rows.push([]);
  }
  const [header, ...records] = rows.slice(0, -1);
  if (records.some(({ length }) => length !== header.length)) throw new Error('A row has the wrong number of cells.');
  return records.map((cells) => Object.fromEntries(header.map((key, nth) => [key, cells[nth]])));
}
