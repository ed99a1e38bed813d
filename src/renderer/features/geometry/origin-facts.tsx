import type { ReactElement } from 'react';
import { formatValue } from '../../../core/display/numbers.ts';
import { EXPORT_FORMATS, type ExportFormatId } from '../../../core/export-formats.ts';
import { placeText } from '../../../core/image/place.ts';
import { frameTimesText } from '../../../core/scan.ts';
import type { ScanRecord } from '../../../core/study/records.ts';
import { Facts, Notice } from '../../controls/layout.tsx';
import { describeGrid } from './grid-text.ts';

const READ_ONLY_FORMATS: Readonly<Record<string, string>> = {
  nrrd: 'NRRD',
  metaimage: 'MetaImage',
  hdf5: 'HDF5',
  xlsx: 'Excel',
  png: 'PNG',
  jpeg: 'JPEG',
};

/** What a scan was when it came in, and all that its reader had to assume. */
export function OriginFacts({
  scan: { origin, sourceSha256 },
  isFull,
}: {
  scan: ScanRecord;
  isFull?: boolean;
}): ReactElement {
  const { fileName, format, variable, grid, frames, range, details, notices } = origin;
  const gradients = Object.entries(details.gradientTPerM ?? {}).map(([axis, size]) => `${axis} ${formatValue(size)}`);
  const formatName = EXPORT_FORMATS[format as ExportFormatId]?.label ?? READ_ONLY_FORMATS[format] ?? format;
  const facts = {
    File: isFull && fileName,
    Format: variable ? `${formatName}, “${variable}”` : formatName,
    'Size as read': describeGrid(grid) + (frames > 1 ? `, ${frames} frames` : ''),
    Place: placeText(grid),
    'Time step': details.frameSeconds !== undefined && `${formatValue(details.frameSeconds)} s`,
    'Frame times': details.frameTimesSeconds && frameTimesText(details.frameTimesSeconds),
    Values: `${formatValue(range.min)} to ${formatValue(range.max)}`,
    Gradients: gradients.length > 0 && `${gradients.join(', ')} T/m`,
    Study: details.study,
    Subject: details.subject,
    ID: details.patientId !== details.subject && details.patientId,
    Date: details.date,
    Time: details.time,
    Tracer: details.tracer,
    Scanner: details.scanner,
    'SHA-256': isFull && sourceSha256,
  };
  return (
    <>
      <Facts facts={Object.entries(facts).flatMap(([label, value]) => (value ? { label, value } : []))} />
      {notices.map((notice, index) => (
        <Notice key={index}>{notice}</Notice>
      ))}
    </>
  );
}
