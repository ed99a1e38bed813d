import { z } from 'zod';
import type { Moment } from '../../core/moment.ts';
import type { ScanDetails } from '../../core/scan.ts';
import { nameKey } from '../../core/subject-names.ts';
import { detailsFromCaption, withoutBlanks } from '../scan/details.ts';
import type { Dataset } from './dataset.ts';
import { readText } from './text.ts';
import { injectionMoment } from './wall-clocks.ts';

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
  'AnatomicalOrientationType',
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

/** It is equal for the files of one patient. UIDs cannot be relied on for that, since copied protocols repeat them. */
export async function patientKeyOf(dataset: Dataset): Promise<string> {
  const name = plainName(await readText(dataset, 'PatientName'));
  return JSON.stringify([nameKey(name), await readText(dataset, 'PatientID')]);
}

export async function readDetails(datasets: readonly Dataset[], moment: Moment): Promise<ScanDetails> {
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
  return withoutBlanks({
    study: await readText(dataset, 'StudyDescription'),
    subject: plainName(elements.PatientName ?? '') || elements.PatientID,
    patientId: elements.PatientID,
    ...moment,
    injection: injectionMoment(dataset, moment),
    frameOfReference: elements.FrameOfReferenceUID,
    tracer: await readText(dataset, 'ContrastBolusAgent'),
    scanner: `${await readText(dataset, 'Manufacturer')} ${await readText(dataset, 'ManufacturerModelName')}`,
    protocol: await readText(dataset, 'ProtocolName'),
    isAnatomy: isCt(dataset) || undefined,
    ...detailsFromCaption(await readText(dataset, 'DerivationDescription')),
    source: { dicom },
  });
}
