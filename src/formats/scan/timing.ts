import { pairs } from 'd3-array';
import type { FrameTiming } from '../../core/scan.ts';
import { isStep } from './axes.ts';

/** Clocks are written with few decimals, so frames may stray this far from even times, in steps. */
const MAX_STRAY_STEPS = 0.05;

const SECONDS_PER_UNIT: readonly (readonly [RegExp, number])[] = [
  [/^ns$/, 1e-9],
  [/^(us|([^ -~]{1,2}|&#181;|&#xb5;)s)$/, 1e-6],
  [/^(ms|msec|milliseconds?)$/, 1e-3],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
];

export function secondsPerUnit(unit = ''): number | undefined {
  return SECONDS_PER_UNIT.find(([pattern]) => pattern.test(unit.trim().toLowerCase()))?.[1];
}

export function isRising(values: readonly number[]): boolean {
  return pairs(values).every(([earlier, later]) => later > earlier);
}

/**
 * What a reader found of its frames' times, in the one form that a scan keeps: a step if they are even, and otherwise each
 * frame's own time. A list may count from any start, and comes before a step.
 */
export function settledTiming(
  { frameSeconds, frameTimesSeconds: listed }: FrameTiming,
  frameCount: number,
): FrameTiming {
  if (frameCount < 2) return {};
  if (listed?.length !== frameCount || !listed.every(Number.isFinite) || !isRising(listed))
    return isStep(frameSeconds) ? { frameSeconds } : {};
  const times = listed.map((time) => time - listed[0]);
  const step = times[frameCount - 1] / (frameCount - 1);
  if (times.every((time, frame) => Math.abs(time - frame * step) <= MAX_STRAY_STEPS * step))
    return isStep(step) ? { frameSeconds: Number(step.toPrecision(6)) } : {};
  return { frameTimesSeconds: times.map((time) => Number(time.toFixed(6))) };
}
