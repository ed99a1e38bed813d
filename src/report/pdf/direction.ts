import bidiFactory from 'bidi-js';

/** Text that reads one way, in the order in which it is typed. */
export interface Run {
  readonly text: string;
  readonly rightToLeft: boolean;
}

const RIGHT_TO_LEFT = /[\p{Script=Arabic}\p{Script=Hebrew}\p{Script=Nko}]/u;
const bidi = bidiFactory();

/** A line's runs from left to right, by the Unicode bidirectional algorithm, which PDFKit lacks. */
export function runsOf(line: string): Run[] {
  if (!RIGHT_TO_LEFT.test(line)) return [{ text: line, rightToLeft: false }];
  const embedding = bidi.getEmbeddingLevels(line);
  const stretches: { level: number; indices: number[] }[] = [];
  for (const index of bidi.getReorderedIndices(line, embedding)) {
    const last = stretches.at(-1);
    const level = embedding.levels[index];
    if (last?.level === level) last.indices.push(index);
    else stretches.push({ level, indices: [index] });
  }
  return stretches.map(({ level, indices }) => {
    const units = indices.sort((a, b) => a - b).map((index) => line[index]);
    const rightToLeft = level % 2 === 1;
    const text = units.map((unit) => (rightToLeft && bidi.getMirroredCharacter(unit)) || unit).join('');
    // The font engine turns a run round only if it holds letters of such a script.
    const needsTurning = rightToLeft && !RIGHT_TO_LEFT.test(text);
    return { text: needsTurning ? [...text].reverse().join('') : text, rightToLeft };
  });
}
