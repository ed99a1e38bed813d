import { statisticsOf, type Image } from '../../image/image.ts';
import { atUnitPeak, estimateNoise } from '../../noise/estimate.ts';
import { FEWEST_PIXELS_ALONG } from '../fit/candidates.ts';
import type { PsfModel } from '../model.ts';
import type { Search } from './joint-fit.ts';
import { findPsf } from './search.ts';
import { REASONS, reasonToRefrain } from './verdict.ts';

/** A search on a scan, which it scales to a peak of one; or why the scan can show no PSF. */
export function searchOn(image: Image, given: Omit<Search, 'scan' | 'noise'>): Search | string {
  if (Math.max(...image.shape) < FEWEST_PIXELS_ALONG) return REASONS.small;
  const { scan } = atUnitPeak(image);
  const { min, max } = statisticsOf(scan.data);
  return max - min < 1e-5 ? REASONS.empty : { ...given, scan, noise: estimateNoise(scan) };
}

/** The PSF that Auto would fit to a scan. Null where Auto would decline. */
export function fitPsf(image: Image, given: Omit<Search, 'scan' | 'noise'>): PsfModel | null {
  const search = searchOn(image, given);
  if (typeof search === 'string') return null;
  const estimate = findPsf(search);
  return reasonToRefrain(estimate) ? null : estimate.model;
}
