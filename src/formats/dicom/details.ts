import { z } from 'zod';
import type { ScanDetails } from '../../core/scan.ts';
import { calendarDate, detailsFromCaption, withoutBlanks } from '../scan/details.ts';
import type { Dataset } from './dataset.ts';
import type { Stack } from './stack.ts';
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

/** Kept from the source, so that an export joins its study and lies where it lay. */
export const sourceSchema = z.object({
  elements: z.partialRecord(z.enum(KEPT), z.string()),
  /** The class and the instance UID of each file. */
  instances: z.array(z.tuple([z.string(), z.string()])),
  placement: z
    .object({
      shape: z.array(z.number()),
      spacingMm: z.array(z.number()),
      orientation: z.array(z.number()).length(6),
      first: z.array(z.number()).length(3),
      last: z.array(z.number()).length(3),
    })
    .optional(),
});
export type DicomSource = z.infer<typeof sourceSchema>;

/** Family^Given=Ideographic=Phonetic as people write it, from the first form that is there. */
export function plainName(name: string): string {
  const forms = name.split('=').map((form) => form.split('^').filter(Boolean).join(' '));
  return forms.find(Boolean) ?? '';
}

function placementOf({ planes, sliceCount, sliceStepMm }: Stack, planeShape: number[]): DicomSource['placement'] {
  const [{ orientation, position, spacingMm = [] }] = planes;
  return sourceSchema.shape.placement.safeParse({
    shape: sliceCount > 1 ? [sliceCount, ...planeShape] : planeShape,
    spacingMm: sliceCount > 1 ? [sliceStepMm, ...spacingMm] : spacingMm,
    orientation,
    first: position,
    last: planes[sliceCount - 1].position,
  }).data;
}

export async function readDetails(
  datasets: readonly Dataset[],
  stack: Stack,
  planeShape: number[],
): Promise<ScanDetails> {
  const [dataset] = datasets;
  const elements: DicomSource['elements'] = {};
  for (const name of KEPT) elements[name] = await readText(dataset, name);
  const referenced = datasets.length <= MOST_REFERENCES ? datasets : [];
  const placement = placementOf(stack, planeShape);
  const dicom: DicomSource = {
    elements,
    instances: referenced.map((each) => [
      each.code('SOPClassUID').slice(0, 99),
      each.code('SOPInstanceUID').slice(0, 99),
    ]),
    ...(placement && { placement }),
  };
  const dates = (['StudyDate', 'SeriesDate', 'AcquisitionDate'] as const).map((name) => dataset.code(name));
  return withoutBlanks({
    study: await readText(dataset, 'StudyDescription'),
    subject: plainName(elements.PatientName ?? '') || elements.PatientID,
    date: dates.map(calendarDate).find(Boolean),
    tracer: await readText(dataset, 'ContrastBolusAgent'),
    scanner: `${await readText(dataset, 'Manufacturer')} ${await readText(dataset, 'ManufacturerModelName')}`,
    ...detailsFromCaption(await readText(dataset, 'DerivationDescription')),
    source: { dicom },
  });
}
