import { InputError } from '../core/errors.ts';
import { checkSpacing, PLAIN_AXES, type Grid, type Image } from '../core/image/image.ts';
import { splitVolume, transposeGrid } from '../core/image/planes.ts';
import type { Geometry } from '../core/study/geometry.ts';
import { brightestFrameOf } from '../core/study/new-scan.ts';
import { groupSources, type SourceGroup } from './group.ts';
import { counted, quoted, quotedList } from './io/messages.ts';
import type { SourceFile } from './io/source.ts';
import { isParaVisionFile, paraVisionRefusal } from './paravision.ts';
import { readSourcesWithPartner } from './partners.ts';
import { readScan, type ReadOptions, type ScanFromFile } from './read.ts';

export type FrameChoice = number | 'brightest';

/** What the user says of a file that the file does not say itself. */
export interface LayoutOptions extends ReadOptions {
  readonly spacing?: readonly number[];
  readonly driveAxis?: string;
  readonly transpose?: boolean;
  readonly timeAxis?: string;
  readonly scanAxis?: string;
}

/** Its frames are as they were read, and its geometry is still to be laid over them. */
export interface ScanFromPath extends ScanFromFile {
  readonly geometry: Geometry;
  readonly files: readonly SourceFile[];
}

export function findAxis(name: string, { axes, shape }: Grid): number {
  const names = [PLAIN_AXES.slice(-shape.length), axes, shape.map((_, axis) => String(axis))];
  const axis = names.map((list) => list.indexOf(name.toLowerCase().replace(/s$/, ''))).find((index) => index >= 0);
  if (axis !== undefined) return axis;
  throw new InputError(`it has no axis ${quoted(name)}. Give one of ${[...new Set(names.flat())].join(', ')}.`);
}

export function geometryFor(original: Grid, { transpose = false, spacing, driveAxis }: LayoutOptions): Geometry {
  const grid = transpose ? transposeGrid(original) : original;
  if (spacing) checkSpacing(spacing, grid.shape);
  return {
    transposed: transpose,
    driveAxis: driveAxis === undefined ? grid.driveAxis : findAxis(driveAxis, grid),
    spacingMm: (spacing ?? grid.spacingMm)?.slice() ?? null,
    ...(driveAxis !== undefined && { isDriveAxisChosen: true }),
  };
}

/** A 3-D array as frames, if the options say that one of its axes is no axis of space. */
function splitFrames(frames: readonly Image[], { timeAxis, scanAxis }: LayoutOptions): readonly Image[] {
  const name = timeAxis ?? scanAxis;
  if (name === undefined) return frames;
  if (frames.length > 1) throw new InputError('it has time frames already. Leave out --time-axis and --scan-axis.');
  return splitVolume(frames[0], findAxis(name, frames[0]));
}

/** The index of the chosen frame. Refuses one that the scan does not have. */
export function frameIndexOf(frames: readonly Image[], frame: FrameChoice): number {
  if (frame === 'brightest') return brightestFrameOf(frames);
  if (frame in frames) return frame;
  const range = frames.length === 1 ? 'Give --frame 0' : `Give a --frame from 0 to ${frames.length - 1}`;
  throw new InputError(`it has ${counted(frames.length, 'frame')}, so there is no frame ${frame}. ${range}.`);
}

function listNames(groups: readonly SourceGroup[]): string {
  return quotedList(groups.map(({ name }) => name));
}

/** The one scan at a path. Notes and viewers that lie beside a DICOM series are passed over, with a notice. */
async function findScanFiles(
  path: string,
  variable: string | undefined,
  onNotice: (notice: string) => void,
): Promise<{ files: SourceFile[]; variable?: string }> {
  const files = readSourcesWithPartner(path);
  const groups = await groupSources(files);
  const filesOf = (group: SourceGroup): SourceFile[] => group.files.map((index) => files[index]);
  if (groups.length === 1) return { files: filesOf(groups[0]), variable };
  const series = groups.filter(({ isSeries }) => isSeries);
  if (series.length === 0) {
    if (files.some(({ name }) => isParaVisionFile(name))) throw paraVisionRefusal();
    throw new InputError(
      `the folder holds ${groups.length} separate files: ${listNames(groups)}. Name one of them, or a folder with a DICOM series.`,
    );
  }
  const named = series.filter(({ name }) => name === variable);
  if (series.length > 1 && named.length !== 1) {
    throw new InputError(
      `the folder holds ${series.length} DICOM series: ${listNames(series)}. Choose one with --variable NAME.`,
    );
  }
  const others = groups.filter(({ isSeries }) => !isSeries);
  if (others.length > 0) onNotice(`Left out, as no DICOM images: ${listNames(others)}.`);
  return named.length === 1 ? { files: filesOf(named[0]) } : { files: filesOf(series[0]), variable };
}

/** Reads the scan in a file, or in a folder that holds one DICOM series. `onNotice` hears of the files that it passes over. */
export async function readScanAt(
  path: string,
  options: LayoutOptions,
  onNotice: (notice: string) => void,
): Promise<ScanFromPath> {
  const { files, variable } = await findScanFiles(path, options.variable, onNotice);
  const scan = await readScan(files, { ...options, variable });
  const frames = splitFrames(scan.frames, options);
  return { ...scan, frames, geometry: geometryFor(frames[0], options), files };
}
