import { parseDicom, type Dataset } from './dataset.ts';
import { pixelElement } from './pixels.ts';
import { readText } from './text.ts';

/** A localiser puts planes of several orientations in one series, and those make no volume. */
function orientationKey(dataset: Dataset): string {
  return String(dataset.numbers('ImageOrientationPatient').map((cosine) => Math.round(cosine * 20)));
}

/** What the files of one scan share, and a name for it. Null for a file that holds no image or cannot be read. */
export async function seriesOf(bytes: Uint8Array, folder: string): Promise<{ key: string; label: string } | null> {
  try {
    const { dataset } = parseDicom(bytes);
    if (!pixelElement(dataset)) return null;
    const series = dataset.code('SeriesInstanceUID') || `${folder} ${dataset.code('SeriesNumber')}`;
    const number = dataset.number('SeriesNumber');
    return {
      key: [series, dataset.number('Rows'), dataset.number('Columns'), orientationKey(dataset)].join(' '),
      label: (await readText(dataset, 'SeriesDescription')) || (number === undefined ? '' : `Series ${number}`),
    };
  } catch {
    return null;
  }
}
