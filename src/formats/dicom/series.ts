import type { Contents } from '../io/contents.ts';
import { parseDicom } from './dataset.ts';
import { patientKeyOf, plainName } from './details.ts';
import { readText } from './text.ts';

export interface Series {
  readonly key: string;
  readonly label: string;
  /** The patient's name and ID, for the reader. */
  readonly patient: string;
  readonly orientation: number[];
}

/** What the files of one scan share, and a name for it. Null for a file that holds no image or cannot be read. */
export async function seriesOf(bytes: Contents, folder: string): Promise<Series | null> {
  try {
    const { dataset, pixels } = parseDicom(bytes);
    if (!pixels) return null;
    const series = dataset.code('SeriesInstanceUID') || `${folder} ${dataset.code('SeriesNumber')}`;
    const number = dataset.number('SeriesNumber');
    const names = [plainName(await readText(dataset, 'PatientName')), await readText(dataset, 'PatientID')];
    return {
      patient: [...new Set(names)].filter(Boolean).join(', '),
      key: [series, await patientKeyOf(dataset), dataset.number('Rows'), dataset.number('Columns')].join(' '),
      orientation: dataset.numbers('ImageOrientationPatient'),
      label: (await readText(dataset, 'SeriesDescription')) || (number === undefined ? '' : `Series ${number}`),
    };
  } catch {
    return null;
  }
}
