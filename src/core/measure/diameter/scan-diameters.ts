import { sort } from 'd3-array';
import type { Engine } from '../../engine/engine.ts';
import type { Image } from '../../image/image.ts';
import { type OnProgress, splitProgress } from '../../progress.ts';
import { psfFwhmPx } from '../../psf/function.ts';
import { canHoldObjects, type ObjectPsf } from '../objects/object-psf.ts';
import { fitPsfToSources } from '../sources/fit-psf.ts';
import { type Blob, findBlobs } from '../vials/blobs.ts';
import type { SizedSource, SourceSizes } from '../vials/size.ts';
import { fitDiameters } from './diameters.ts';

/** Fainter sources than these many keep their own form, and get no diameter. */
const MOST_SOURCES = 30;

export interface ScanDiametersInput {
  readonly image: Image;
  /** Without a measured one, the PSF is fitted to the sources. */
  readonly psf: ObjectPsf | null;
  /** The places that the user has named, in the scan's pixels. They are fitted beside the scan's own bright spots. */
  readonly points: readonly (readonly number[])[];
  /** Each point takes the place of the spot that it lies on. Otherwise, that takes two points. */
  readonly replacesSpots: boolean;
}

function isOn({ centre, reach }: Blob, point: readonly number[]): boolean {
  return Math.hypot(...point.map((index, axis) => (index - centre[axis]) / reach[axis])) <= 1;
}

/** The size of every source of a scan. The given points come first, and the other sources follow along the drive axis. */
export function sizeSources(engine: Engine, input: ScanDiametersInput, onProgress?: OnProgress): SourceSizes {
  const { image, points, replacesSpots } = input;
  const brightest = sort(findBlobs(image), ({ height }) => -height).slice(0, MOST_SOURCES);
  const isReplaced = (blob: Blob): boolean =>
    points.filter((point) => isOn(blob, point)).length >= (replacesSpots ? 1 : 2);
  const spots = sort(
    brightest.filter((blob) => !blob.isOnVessel && !isReplaced(blob)),
    ({ centre }) => centre[image.driveAxis],
  );
  const all = [...points, ...spots.map(({ centre }) => centre)];
  const [onPsf, onFit] = splitProgress(onProgress, [input.psf ? 0 : 2, 1]);
  const blind =
    !input.psf && all.length > 0 && canHoldObjects(image) && fitPsfToSources(engine, [{ image, points: [] }], onPsf);
  const psf = input.psf ?? (blind ? ({ origin: 'scan', model: blind.model } as const) : null);
  const halfWidthsPx = psf ? psfFwhmPx(psf.model).map((width) => width / 2) : image.shape.map(() => 1);
  const sources = fitDiameters(engine, { image, psf, points: all }, onFit).map((size, nth): SizedSource => {
    const reach = spots[nth - points.length]?.reach ?? halfWidthsPx;
    return { ...size, reachPx: reach.map((own, axis) => Math.max(own, halfWidthsPx[axis])) };
  });
  return { sources, psfOrigin: psf?.origin ?? 'scan', sourceDiameterMm: input.psf?.sourceDiameterMm ?? null };
}
