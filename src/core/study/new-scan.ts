import { max, maxIndex, min } from 'd3-array';
import { InputError } from '../errors.ts';
import { gridOf, statisticsOf, type Image } from '../image/image.ts';
import { splitVolume } from '../image/planes.ts';
import type { Scan } from '../scan.ts';
import { geometryOf, type Geometry } from './geometry.ts';
import type { Origin } from './records.ts';
import { MAX_NAME_LENGTH } from './annotations.ts';
import { thumbnailOf } from './thumbnail.ts';

const MAX_SPLIT_SCANS = 200;

/** A scan that is ready to be stored. */
export interface NewScan {
  name: string;
  sourceSha256: string;
  origin: Origin;
  geometry: Geometry;
  frames: readonly Image[];
  truth: Image | null;
  thumbnail: Uint8Array;
}

interface Provenance extends Pick<
  Origin,
  'fileName' | 'format' | 'variable' | 'madeWith' | 'splitAxis' | 'splitIndex'
> {
  name: string;
  sourceSha256: string;
}

export function brightestFrameOf(frames: readonly Image[]): number {
  return maxIndex(frames, ({ data }) => statisticsOf(data).max);
}

/** A scan with its origin. A study in memory needs no thumbnail. */
export function describedScan(
  scan: Scan,
  provenance: Provenance,
  truth: Image | null = null,
): Omit<NewScan, 'thumbnail'> {
  const { name, sourceSha256, ...file } = provenance;
  const { frames, details, notices } = scan;
  const statistics = frames.map(({ data }) => statisticsOf(data));
  const range = { min: min(statistics, (each) => each.min) ?? 0, max: max(statistics, (each) => each.max) ?? 0 };
  const brightestFrame = frames.length > 1 ? brightestFrameOf(frames) : undefined;
  const grid = gridOf(frames[0]) as Origin['grid'];
  return {
    name: name.slice(0, MAX_NAME_LENGTH),
    sourceSha256,
    origin: {
      ...file,
      grid,
      frames: frames.length,
      brightestFrame,
      range,
      details,
      notices: [...notices],
      hasTruth: truth !== null,
    },
    geometry: geometryOf(grid),
    frames,
    truth,
  };
}

export function newScanOf(scan: Scan, provenance: Provenance, truth: Image | null = null): NewScan {
  const described = describedScan(scan, provenance, truth);
  return { ...described, thumbnail: thumbnailOf(scan.frames[described.origin.brightestFrame ?? 0]) };
}

export type AxisMeaning = 'time' | 'scans';

/** A 3-D array of which one axis is no axis of space: as one time series, or as a scan for each index. */
export function splitScan(
  { name, sourceSha256, origin }: Pick<NewScan, 'name' | 'sourceSha256' | 'origin'>,
  volume: Image,
  axis: number,
  meaning: AxisMeaning,
): NewScan[] {
  const { fileName, format, variable, madeWith, details, notices } = origin;
  if (origin.frames > 1)
    throw new InputError('it has time frames already, so none of its other axes can be taken apart.');
  const planes = splitVolume(volume, axis);
  if (meaning === 'scans' && planes.length > MAX_SPLIT_SCANS)
    throw new InputError(
      `that would make ${planes.length} scans, over the limit of ${MAX_SPLIT_SCANS}. Read the axis as time.`,
    );
  const source = { sourceSha256, fileName, format, variable, madeWith, splitAxis: String(axis) };
  if (meaning === 'time') return [newScanOf({ frames: planes, details, notices }, { ...source, name })];
  return planes.map((plane, splitIndex) => {
    const number = ` (${splitIndex + 1})`;
    const numbered = name.slice(0, MAX_NAME_LENGTH - number.length) + number;
    return newScanOf({ frames: [plane], details, notices }, { ...source, name: numbered, splitIndex });
  });
}
