import { emptyLevel, meanOf, type SweptLine } from './line-ends.ts';

/** A line is averaged down to this many values, so that noise makes no peaks. */
const BIN_COUNT = 48;
/** On a scale from −1 to 1, a balance nearer to zero decides nothing. */
const MIN_DECISIVE_BALANCE = 0.5;
const MIN_CONCLUSIVE_BALANCE = 0.9;
/** Peaks and dips below this share of a line's range are ripple. */
const MAX_RIPPLE_SHARE = 0.03;

/** How far the most prominent peak stands above the higher of the lowest points on its two sides. */
function prominenceOf(values: readonly number[]): number {
  const above = (value: number, i: number): number =>
    value - Math.max(Math.min(...values.slice(0, i + 1)), Math.min(...values.slice(i)));
  return Math.max(...values.map(above));
}

/** Peaks against dips. It needs no empty stretch, but says nothing about a line that only rises toward one end. */
function peakBalance(lines: readonly SweptLine[]): number {
  let peaks = 0;
  let dips = 0;
  let ripple = 0;
  for (const { values } of lines) {
    const width = Math.ceil(values.length / BIN_COUNT);
    const bins = Array.from({ length: Math.floor(values.length / width) }, (_, i) =>
      meanOf(values.subarray(i * width, (i + 1) * width)),
    );
    peaks += prominenceOf(bins) ** 3;
    dips += prominenceOf(bins.map((value) => -value)) ** 3;
    ripple += (MAX_RIPPLE_SHARE * (Math.max(...bins) - Math.min(...bins))) ** 3;
  }
  return (peaks - dips) / (peaks + dips + ripple) || 0;
}

/** What lies above each line's empty end against what lies below. Cubes favour peaks over noise and drift. */
function levelBalance(lines: readonly SweptLine[]): number {
  let cubes = 0;
  let sizes = 0;
  for (const { values } of lines) {
    const level = emptyLevel(values);
    for (let i = 0; i < values.length; i++) {
      const height = values[i] - level;
      cubes += height * height * height;
      sizes += height * height * Math.abs(height);
    }
  }
  return cubes / sizes || 0;
}

/** Whether the coil was wired so that tracer comes out negative. Without its offset, a line shows that only by its shape. */
export function polarityOf(lines: readonly SweptLine[]): { reversed: boolean; sure: boolean } {
  const peaks = peakBalance(lines);
  const levels = levelBalance(lines);
  // Equal peaks that are well apart have equally deep dips between them, and leave it to the levels.
  const sure = Math.abs(peaks) > MIN_CONCLUSIVE_BALANCE || Math.abs(peaks + levels) > MIN_CONCLUSIVE_BALANCE;
  return { reversed: (Math.abs(peaks) > MIN_DECISIVE_BALANCE ? peaks : levels) < 0, sure };
}
