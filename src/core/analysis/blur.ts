import type { Image } from '../image/image.ts';
import { isSharpAndClipped } from '../image/sharpness.ts';
import { findBlobs } from '../measure/vials/blobs.ts';
import { backgroundOf } from '../noise/background.ts';
import { FEWEST_PIXELS_ALONG } from '../psf/fit/candidates.ts';
import type { ScanDetails } from '../scan.ts';
import type { NewScan } from '../study/new-scan.ts';
import type { Origin } from '../study/records.ts';

type NoBlur = NonNullable<Origin['noBlur']>;

/** Noise spans six times the spread of its darkest pixels. An image that spans this many needs no search for a source. */
const PLAIN_TRACER_SPREADS = 30;

/** Why a scan has nothing to deblur, as the user is told. */
export const NO_BLUR_REASONS: Readonly<Record<NoBlur, string>> = {
  empty: 'This scan holds no tracer above its noise, so a method would sharpen only noise.',
  'system-matrix':
    'This scan was reconstructed with a system matrix, which has removed the blur already. Measure it as it is.',
  sharp:
    'This scan is as sharp as its pixels and clipped at zero, as a system-matrix reconstruction is. Measure it as it is.',
};

/** Whether anything stands above an image's noise. In a very small one, noise cannot be told from tracer. */
export function holdsTracer(image: Image): boolean {
  if (Math.max(...image.shape) < FEWEST_PIXELS_ALONG) return true;
  const { range, spread } = backgroundOf(image);
  return (spread > 0 && range > PLAIN_TRACER_SPREADS * spread) || findBlobs(image).length > 0;
}

/** Why a scan has nothing to deblur, judged on its brightest frame. Undefined for a scan that is blurred. */
export function noBlurOf(brightest: Image, { isSystemMatrix }: ScanDetails): NoBlur | undefined {
  if (!holdsTracer(brightest)) return 'empty';
  if (isSystemMatrix) return 'system-matrix';
  return isSharpAndClipped(brightest) ? 'sharp' : undefined;
}

/** A scan that is about to be stored, with that judgement. Anatomy and simulations need none. */
export function withBlurJudged<T extends Pick<NewScan, 'frames' | 'origin'>>(scan: T): T {
  const { frames, origin } = scan;
  if (origin.details.isAnatomy || origin.hasTruth) return scan;
  return { ...scan, origin: { ...origin, noBlur: noBlurOf(frames[origin.brightestFrame ?? 0], origin.details) } };
}
