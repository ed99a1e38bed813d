import { least, sort, sum } from 'd3-array';
import { toScanIndex } from '../../band/binned-scan.ts';
import type { Engine } from '../../engine/engine.ts';
import { type Image, pixelSize, positionOf } from '../../image/image.ts';
import { countSteps, type OnProgress } from '../../progress.ts';
import type { PsfModel } from '../../psf/model.ts';
import { SEPARATION_STEP_COUNT, withSeparation } from './separation.ts';

/** A source of a scan, whether or not it is marked. */
export interface FoundSource {
  /** The centre of its tracer, as one index for each axis. For a bent source, it is the nearest place inside it. */
  readonly at: readonly number[];
  /** The root mean square distance of its tracer from that centre, in the scan's unit of length. */
  readonly radius: number;
  readonly signal: number;
}

/** Every source that stands out of a scan's noise, with the brightest first. */
export function findSources(engine: Engine, image: Image, psf: PsfModel, onProgress: OnProgress): FoundSource[] {
  const steps = pixelSize(image);
  const onStep = countSteps(onProgress, SEPARATION_STEP_COUNT);
  return withSeparation(engine, image, psf, [], onStep, ({ others, tracer, grid, scale }) => {
    const sources = others.flatMap((pixels): FoundSource[] => {
      const total = sum(pixels, (pixel) => tracer[pixel]);
      if (!(total > 0)) return [];
      const places = pixels.map((pixel) =>
        positionOf(pixel, grid.shape).map((index, axis) => toScanIndex(index, grid.binning[axis])),
      );
      const meanOf = (value: (place: number[]) => number): number =>
        sum(places, (place, nth) => tracer[pixels[nth]] * value(place)) / total;
      const centre = steps.map((_, axis) => meanOf((place) => place[axis]));
      const distanceOf = (place: number[]): number =>
        Math.hypot(...place.map((index, axis) => (index - centre[axis]) * steps[axis]));
      const nearest = least(places, distanceOf) as number[];
      const isInside = nearest.every((index, axis) => Math.abs(index - centre[axis]) <= grid.binning[axis]);
      const radius = Math.sqrt(meanOf((place) => distanceOf(place) ** 2));
      return [{ at: isInside ? centre : nearest, radius, signal: scale * total }];
    });
    return sort(sources, ({ signal }) => -signal);
  });
}
