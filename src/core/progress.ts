import { sum } from 'd3-array';
import type { Image } from './image/image.ts';

export interface Progress {
  readonly done: number;
  readonly total: number;
  /** The estimate so far, on the input's grid and scale. It costs a copy, and is valid only during the callback. */
  readonly current?: () => Image;
}

export const STARTED: Progress = { done: 0, total: 1 };
export const FINISHED: Progress = { done: 1, total: 1 };

/** It may throw `CancelledError`, which stops the work that called it. */
export type OnProgress = (progress: Progress) => void;

/** A callback for each part of some work. Together they report one fraction, by the parts' weights, that never falls. */
export function splitProgress(onProgress: OnProgress | undefined, weights: readonly number[]): OnProgress[] {
  const whole = sum(weights);
  let reached = 0;
  return weights.map((weight, nth) => {
    const before = sum(weights.slice(0, nth));
    return ({ done, total }) => {
      reached = Math.max(reached, before + (weight * done) / total);
      onProgress?.({ done: reached, total: whole });
    };
  });
}

/** The same for parts that go on side by side. */
export function sumProgress(onProgress: OnProgress | undefined, weights: readonly number[]): OnProgress[] {
  const reached = weights.map(() => 0);
  return weights.map((weight, nth) => ({ done, total }) => {
    reached[nth] = Math.max(reached[nth], (weight * done) / total);
    onProgress?.({ done: sum(reached), total: sum(weights) });
  });
}

/** A callback for each step of work that takes `total` steps. */
export function countSteps(onProgress: OnProgress | undefined, total: number): () => void {
  let done = 0;
  return () => onProgress?.({ done: Math.min(++done, total), total });
}
