import { gridOf, statisticsOf, type Image } from '../image/image.ts';
import type { Scan } from '../scan.ts';
import { geometryOf, type Geometry } from './geometry.ts';
import type { Origin } from './records.ts';
import { MAX_NAME_LENGTH } from './review.ts';
import { thumbnailOf } from './thumbnail.ts';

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

interface Provenance extends Pick<Origin, 'fileName' | 'format' | 'variable' | 'madeWith'> {
  name: string;
  sourceSha256: string;
}

export function newScanOf(scan: Scan, provenance: Provenance, truth: Image | null = null): NewScan {
  const { name, sourceSha256, ...source } = provenance;
  const { frames, details, notices } = scan;
  const range = frames
    .map(({ data }) => statisticsOf(data))
    .reduce((all, { min, max }) => ({ min: Math.min(all.min, min), max: Math.max(all.max, max) }), {
      min: Infinity,
      max: -Infinity,
    });
  const grid = gridOf(frames[0]) as Origin['grid'];
  return {
    name: name.slice(0, MAX_NAME_LENGTH),
    sourceSha256,
    origin: { ...source, grid, frames: frames.length, range, details, notices: [...notices], hasTruth: truth !== null },
    geometry: geometryOf(grid),
    frames,
    truth,
    thumbnail: thumbnailOf(frames[0]),
  };
}
