import { getDocument } from 'pdfjs-dist/legacy/build/pdf.mjs';

/** A PDF's selectable text, with every run of blanks as one space, and the size of its first page in points. */
export async function readPdf(bytes) {
  const pdf = await getDocument({ data: new Uint8Array(bytes), verbosity: 0 }).promise;
  const pages = await Promise.all(Array.from({ length: pdf.numPages }, (_, index) => pdf.getPage(index + 1)));
  const items = (await Promise.all(pages.map((page) => page.getTextContent({ disableNormalization: true })))).flatMap(
    ({ items }) => items,
  );
  return {
    text: items
      .map(({ str }) => str)
      .join(' ')
      .replace(/\s+/g, ' '),
    size: pages[0].view.slice(2).map(Math.round),
  };
}

/** A CSV file's rows, each by the names of its columns. */
export function readCsv(bytes) {
  const cellsOf = (line) =>
    [...line.matchAll(/(?:^|,)(?:"((?:[^"]|"")*)"|([^,]*))/g)].map(
      ([, quoted, plain]) => quoted?.replaceAll('""', '"') ?? plain,
    );
  const [head, ...rows] = new TextDecoder().decode(bytes).trimEnd().split('\r\n').map(cellsOf);
  return rows.map((cells) => Object.fromEntries(cells.map((text, column) => [head[column], text])));
}
