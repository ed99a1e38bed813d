/** A CSV file's rows, each by the names of its columns. */
export function readCsv(bytes) {
  const cellsOf = (line) =>
    [...line.matchAll(/(?:^|,)(?:"((?:[^"]|"")*)"|([^,]*))/g)].map(
      ([, quoted, plain]) => quoted?.replaceAll('""', '"') ?? plain,
    );
  const [head, ...rows] = new TextDecoder().decode(bytes).trimEnd().split('\r\n').map(cellsOf);
  return rows.map((cells) => Object.fromEntries(cells.map((text, column) => [head[column], text])));
}
