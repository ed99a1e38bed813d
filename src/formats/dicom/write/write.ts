import dcmjs from 'dcmjs';
import type { Scan } from '../../../core/scan.ts';
import { APP_VERSION } from '../../../core/version.ts';
import { exportCaption } from '../../scan/details.ts';
import { SYNTAX } from '../dataset.ts';
import { type DicomSource, sourceSchema } from '../details.ts';
import { decimal } from './decimal.ts';
import { asStored, geometryElements } from './geometry.ts';
import { momentElements } from './moments.ts';
import { quantise } from './quantise.ts';
import { createUid, fitted, isUid, keptElements, studyElements } from './study.ts';

/** Multi-frame Grayscale Word Secondary Capture. DICOM has no class for MPI, and this one may carry any slope. */
const SOP_CLASS = '1.2.840.10008.5.1.4.1.1.7.3';
const IMPLEMENTATION_UID = createUid('6f0c1d5e-8b7a-4c39-9e52-3a1f7d24b860');

function referenceElements(source: DicomSource | undefined): object {
  const references = (source?.instances ?? [])
    .filter((uids) => uids.every(isUid))
    .map(([ReferencedSOPClassUID, ReferencedSOPInstanceUID]) => ({ ReferencedSOPClassUID, ReferencedSOPInstanceUID }));
  const { SeriesInstanceUID, LossyImageCompression } = source?.elements ?? {};
  return {
    ...(LossyImageCompression === '01' && { LossyImageCompression }),
    ...(references.length > 0 &&
      isUid(SeriesInstanceUID) && {
        SourceImageSequence: references,
        ReferencedSeriesSequence: [{ SeriesInstanceUID, ReferencedInstanceSequence: references }],
      }),
  };
}

/** One multi-frame file: a new, derived series in the source's study. */
export function writeDicom({ details, ...scan }: Scan, description: string | undefined): Uint8Array {
  const frames = scan.frames.map(asStored);
  const [grid] = frames;
  const source = sourceSchema.safeParse(details.source?.dicom).data;
  const kept = keptElements(details, source?.elements ?? {});
  const { levels, slope, intercept, min, max } = quantise(frames);
  const caption = exportCaption(details, description);
  const instanceUid = createUid();

  const { DicomDict, DicomMetaDictionary } = dcmjs.data;
  const file = new DicomDict(
    DicomMetaDictionary.denaturalizeDataset({
      FileMetaInformationVersion: Uint8Array.of(0, 1).buffer,
      MediaStorageSOPClassUID: SOP_CLASS,
      MediaStorageSOPInstanceUID: instanceUid,
      TransferSyntaxUID: SYNTAX.explicit,
      ImplementationClassUID: IMPLEMENTATION_UID,
      ImplementationVersionName: `ZEROPHASE ${APP_VERSION}`.slice(0, 16),
    }),
  );
  file.dict = DicomMetaDictionary.denaturalizeDataset({
    SpecificCharacterSet: 'ISO_IR 192',
    SOPClassUID: SOP_CLASS,
    SOPInstanceUID: instanceUid,
    ...studyElements(details, kept),
    Modality: 'OT',
    Laterality: '',
    SeriesInstanceUID: createUid(),
    SeriesNumber: 1000 + (Math.abs(parseInt(kept.SeriesNumber ?? '') % 1e6) || 0),
    SeriesDescription: fitted(caption || 'ZeroPhase export', 64),
    DerivationDescription: fitted(caption || 'Converted without processing', 1024),
    InstanceNumber: 1,
    ImageType: ['DERIVED', 'SECONDARY'],
    ...momentElements(details),
    ...((details.tracer || details.injection) && { ContrastBolusAgent: fitted(details.tracer, 64) }),
    ConversionType: 'WSD',
    ...(details.protocol && { ProtocolName: fitted(details.protocol, 64) }),
    Manufacturer: fitted(details.scanner, 64),
    SecondaryCaptureDeviceManufacturerModelName: 'ZeroPhase',
    SecondaryCaptureDeviceSoftwareVersions: APP_VERSION,
    BurnedInAnnotation: 'NO',
    ...referenceElements(source && { ...source, elements: kept }),
    ...(grid.affineLps && {
      FrameOfReferenceUID:
        [details.frameOfReference, kept.FrameOfReferenceUID].find((uid) => isUid(uid)) ?? createUid(),
      PositionReferenceIndicator: '',
    }),
    ...geometryElements(grid, frames.length, details),
    SamplesPerPixel: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    PresentationLUTShape: 'IDENTITY',
    Rows: grid.shape.at(-2),
    Columns: grid.shape.at(-1),
    BitsAllocated: 16,
    BitsStored: 16,
    HighBit: 15,
    PixelRepresentation: 0,
    RescaleSlope: decimal(slope),
    RescaleIntercept: decimal(intercept),
    RescaleType: 'US',
    WindowCenter: decimal((min + max) / 2),
    WindowWidth: decimal(max - min || 1),
    VOILUTFunction: 'LINEAR_EXACT',
  });
  file.dict['7FE00010'] = { vr: 'OW', Value: [levels.buffer] };
  return new Uint8Array(file.write());
}
