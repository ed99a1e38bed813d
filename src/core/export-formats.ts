import { InputError } from './errors.ts';
import type { Grid } from './image/image.ts';
import { hasRectangularSlices, hasScannerAxes, isTilted } from './image/place.ts';
import type { FrameTiming } from './scan.ts';

export interface ExportFormat {
  readonly label: string;
  /** Without the dot. */
  readonly extension: string;
  readonly otherExtensions?: readonly string[];
  readonly keepsSpacing: boolean;
  readonly keepsDriveAxis?: boolean;
  /** It holds the affine. */
  readonly keepsPlace?: boolean;
  readonly keepsTimeStep?: boolean;
  /** It holds the time of each frame, where those are uneven. */
  readonly keepsFrameTimes?: boolean;
  /** It holds neither volumes nor time series. */
  readonly onePlane?: boolean;
  /** The most pixels that its header can count along one axis. */
  readonly longestAxis?: number;
  /** What the values lose, if anything. */
  readonly loss?: string;
}

const WITH_GEOMETRY = { keepsSpacing: true, keepsPlace: true, keepsTimeStep: true };

const TABLE = {
  mdf: {
    label: 'MDF',
    extension: 'mdf',
    otherExtensions: ['h5', 'hdf5'],
    ...WITH_GEOMETRY,
    keepsDriveAxis: true,
    keepsFrameTimes: true,
  },
  dicom: {
    label: 'DICOM',
    extension: 'dcm',
    otherExtensions: ['dicom'],
    ...WITH_GEOMETRY,
    keepsFrameTimes: true,
    longestAxis: 65535,
    loss: 'DICOM holds the values in 65,536 even steps across their range.',
  },
  nifti: { label: 'NIfTI', extension: 'nii', ...WITH_GEOMETRY, longestAxis: 32767 },
  'nifti-gz': { label: 'NIfTI, compressed', extension: 'nii.gz', ...WITH_GEOMETRY, longestAxis: 32767 },
  tiff: { label: 'TIFF', extension: 'tif', otherExtensions: ['tiff'], keepsSpacing: true, keepsTimeStep: true },
  mat: { label: 'MATLAB', extension: 'mat', keepsSpacing: true },
  npy: { label: 'NumPy', extension: 'npy', keepsSpacing: false },
  npz: { label: 'NumPy archive', extension: 'npz', keepsSpacing: true },
  csv: { label: 'CSV', extension: 'csv', keepsSpacing: false, onePlane: true },
  tsv: { label: 'Tab-separated text', extension: 'tsv', otherExtensions: ['txt'], keepsSpacing: false, onePlane: true },
} satisfies Record<string, ExportFormat>;

export type ExportFormatId = keyof typeof TABLE;
export const EXPORT_FORMATS: Readonly<Record<ExportFormatId, ExportFormat>> = TABLE;
export const EXPORT_FORMAT_IDS = Object.keys(TABLE) as [ExportFormatId, ...ExportFormatId[]];

/** The format that a name's extension asks for, or null. */
export function formatForFileName(name: string): ExportFormatId | null {
  const lowerCase = name.toLowerCase();
  const matches = (id: ExportFormatId): boolean => {
    const { extension, otherExtensions = [] } = EXPORT_FORMATS[id];
    return [extension, ...otherExtensions].some((ending) => lowerCase.endsWith(`.${ending}`));
  };
  return EXPORT_FORMAT_IDS.find(matches) ?? null;
}

export function requireFormatForFileName(name: string): ExportFormatId {
  const format = formatForFileName(name);
  if (format) return format;
  const endings = EXPORT_FORMAT_IDS.map((id) => `.${EXPORT_FORMATS[id].extension}`);
  throw new InputError(`its extension names no format that can be written. End it in one of ${endings.join(', ')}.`);
}

/** Why a format cannot hold a scan, or null if it can. */
export function exportProblem(id: ExportFormatId, { shape }: Pick<Grid, 'shape'>, frameCount: number): string | null {
  const { label, onePlane, longestAxis = Infinity } = EXPORT_FORMATS[id];
  if (onePlane && shape.length > 2)
    return `${label} holds one plane, not a volume. Write NumPy, NIfTI or TIFF instead.`;
  if (onePlane && frameCount > 1) {
    return `${label} holds one plane, not ${frameCount} frames. Choose one frame, or write NumPy, NIfTI or TIFF instead.`;
  }
  if (Math.max(frameCount, ...shape) > longestAxis) {
    return `${label} holds at most ${longestAxis} pixels or frames along an axis. Write NumPy or MDF instead.`;
  }
  return null;
}

function placeNotices(id: ExportFormatId, grid: Grid): (string | false)[] {
  const { label, keepsPlace } = EXPORT_FORMATS[id];
  if (!grid.affineLps) return [];
  if (!keepsPlace)
    return [`${label} files hold no position or orientation. To keep the scan’s place, write NIfTI, DICOM or MDF.`];
  if (id === 'dicom' && !hasRectangularSlices(grid))
    return [
      'DICOM cannot hold sheared slices, so this file has no position or orientation. To keep them, write NIfTI.',
    ];
  return [
    id === 'mdf' &&
      isTilted(grid) &&
      'The scan is tilted, which MDF holds only in /reconstruction/positions. MPIFiles.jl ignores that, and shows it untilted.',
    id !== 'mdf' &&
      hasScannerAxes(grid) &&
      'MDF does not say how the subject lay. The scanner’s x, y and z are written as left, posterior and head.',
    !grid.spacingMm &&
      !id.startsWith('nifti') &&
      'The scan’s position and voxel size have no unit. They are written as millimetres.',
  ];
}

/** What a file of this format loses of a scan, or has to assume. `timing` is that of a series, if one is written. */
export function exportNotices(id: ExportFormatId, grid: Grid, timing: FrameTiming = {}): string[] {
  const { label, loss, keepsTimeStep, keepsFrameTimes } = EXPORT_FORMATS[id];
  const { frameSeconds, frameTimesSeconds } = timing;
  const step = frameSeconds && !keepsTimeStep && `${label} files hold no time step. This scan’s is ${frameSeconds} s.`;
  const times =
    frameTimesSeconds &&
    !keepsFrameTimes &&
    `These frames are unevenly spaced in time, which ${label} files cannot hold. DICOM and MDF files keep their times.`;
  return [loss, ...placeNotices(id, grid), step, times].filter((notice) => typeof notice === 'string');
}
