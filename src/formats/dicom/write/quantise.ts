import { type Image, statisticsOf } from '../../../core/image/image.ts';

const TOP = 65535;

interface Quantised {
  readonly levels: Uint16Array;
  /** Each has so few digits that a decimal string of 16 characters holds it exactly. */
  readonly slope: number;
  readonly intercept: number;
  readonly min: number;
  readonly max: number;
}

function scaleFor(frames: readonly Image[], min: number, max: number): { slope: number; intercept: number } {
  const isWhole = max - min <= TOP && Math.abs(min) < 1e9 && frames.every(({ data }) => data.every(Number.isInteger));
  if (isWhole) return { slope: 1, intercept: min >= 0 && max <= TOP ? 0 : min };
  // Four digits, rounded upwards, leave a level to spare for putting zero exactly on one.
  const slope = Number((((max - min || Math.abs(max)) / (TOP - 1)) * 1.0005).toPrecision(4));
  const start = min <= 0 && max >= 0 ? Math.floor(min / slope) * slope : min;
  return { slope, intercept: Number(start.toPrecision(9)) };
}

/** 16-bit levels for all frames on one scale. Zero stays zero, and whole numbers that fit stay exact. */
export function quantise(frames: readonly Image[]): Quantised {
  const ranges = frames.map(({ data }) => statisticsOf(data));
  const min = ranges.reduce((least, range) => Math.min(least, range.min), Infinity);
  const max = ranges.reduce((most, range) => Math.max(most, range.max), -Infinity);
  const { slope, intercept } = scaleFor(frames, min, max);
  const levels = new Uint16Array(frames.length * frames[0].data.length);
  frames.forEach(({ data }, frame) => {
    for (let i = 0; i < data.length; i++) {
      levels[frame * data.length + i] = Math.min(Math.max(Math.round((data[i] - intercept) / slope), 0), TOP);
    }
  });
  return { levels, slope, intercept, min, max };
}
