import { type Image, withData } from '../image/image.ts';
import type { MethodOutput } from './method.ts';
import type { Outcome } from './outcome.ts';

// A time series may begin before the tracer arrives. Such a frame must not stop the rest, though no method can take it.

const NOTICE = 'There is no positive pixel to work on, so the result is zero.';

export function isEmptyFrame({ data }: Image): boolean {
  return data.every((value) => value <= 0);
}

export function emptyResult(frame: Image): MethodOutput {
  const image = withData(frame, new Float32Array(frame.data.length));
  return { image, notices: [NOTICE], facts: [], psf: null, fit: null };
}

export function isOfEmptyFrame({ notices }: Outcome): boolean {
  return notices.includes(NOTICE);
}
