import type { Contents } from '../io/contents.ts';
import { parseDicom } from './dataset.ts';
import { readText } from './text.ts';

/** What the files of one scan share, and a name for it. Null for a file that holds no image or cannot be read. */
export async function seriesOf(
  bytes: Contents,
  folder: string,
): Promise<{ key: string; label: string; orientation: number[] } | null> {
  try {
    const { dataset, pixels } = parseDicom(bytes);
    if (!pixels) return null;
    const series = dataset.code('SeriesInstanceUID') || `${folder} ${dataset.code('SeriesNumber')}`;
    const number = dataset.number('SeriesNumber');
    return {
      key: [series, dataset.number('Rows'), dataset.number('Columns')].join(' '),
      orientation: dataset.numbers('ImageOrientationPatient'),
      label: (await readText(dataset, 'SeriesDescription')) || (number === undefined ? '' : `Series ${number}`),
    };
  } catch {
    return null;
  }
}
