import { z } from 'zod';
import type { ScanDetails } from '../../core/scan.ts';
import { calendarDate, detailsFromCaption, withoutBlanks } from '../scan/details.ts';
import type { Dataset } from './dataset.ts';
import { readText } from './text.ts';

const KEPT = [
  'StudyInstanceUID',
  'StudyDate',
  'StudyTime',
  'StudyID',
  'AccessionNumber',
  'PatientName',
  'PatientID',
  'PatientBirthDate',
  'PatientSex',
  'SeriesInstanceUID',
  'SeriesNumber',
  'FrameOfReferenceUID',
  'LossyImageCompression',
] as const;
const MOST_REFERENCES = 512;

/** Kept from the source, so that an export joins its study. */
export const sourceSchema = z.object({
  elements: z.partialRecord(z.enum(KEPT), z.string()),
  /** The class and the instance UID of each file. */
  instances: z.array(z.tuple([z.string(), z.string()])),
});
export type DicomSource = z.infer<typeof sourceSchema>;

/** Family^Given=Ideographic=Phonetic as people write it, from the first form that is there. */
export function plainName(name: string): string {
  const forms = name.split('=').map((form) => form.split('^').filter(Boolean).join(' '));
  return forms.find(Boolean) ?? '';
}

export const isCt = (dataset: Dataset): boolean => dataset.code('Modality') === 'CT';

export async function readDetails(datasets: readonly Dataset[]): Promise<ScanDetails> {
  const [dataset] = datasets;
  const elements: DicomSource['elements'] = {};
  for (const name of KEPT) elements[name] = await readText(dataset, name);
  const referenced = datasets.length <= MOST_REFERENCES ? datasets : [];
  const dicom: DicomSource = {
    elements,
    instances: referenced.map((each) => [
      each.code('SOPClassUID').slice(0, 99),
      each.code('SOPInstanceUID').slice(0, 99),
    ]),
  };
  // A derived image's content date is the day on which it was written.
  const isDerived = dataset.code('ImageType').startsWith('DERIVED');
  const names = ['AcquisitionDate', 'AcquisitionDateTime', 'SeriesDate', 'StudyDate', 'ContentDate'] as const;
  const dates = names.slice(0, isDerived ? -1 : undefined).map((name) => dataset.code(name));
  return withoutBlanks({
    study: await readText(dataset, 'StudyDescription'),
    subject: plainName(elements.PatientName ?? '') || elements.PatientID,
    date: dates.map(calendarDate).find(Boolean),
    tracer: await readText(dataset, 'ContrastBolusAgent'),
    scanner: `${await readText(dataset, 'Manufacturer')} ${await readText(dataset, 'ManufacturerModelName')}`,
    protocol: await readText(dataset, 'ProtocolName'),
    isAnatomy: isCt(dataset) || undefined,
    ...detailsFromCaption(await readText(dataset, 'DerivationDescription')),
    source: { dicom },
  });
}
