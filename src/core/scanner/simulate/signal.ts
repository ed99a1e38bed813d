import type { Workspace } from '../../engine/engine.ts';
import type { Progress } from '../../progress.ts';
import {
  type Acquisition,
  harmonicCount,
  harmonicsOfPatch,
  peakSpeedMPerS,
  type Sequence,
  VOLTS_PER_UNIT,
} from '../acquisition.ts';
import { relaxationResponse } from '../reconstruct/relaxation.ts';
import { cubicAt, type Picture } from '../resample.ts';
import { addNoise } from './noise.ts';
import { filterHarmonics, planFastPeriodTransform } from './period-transform.ts';

interface Receiver {
  readonly relaxationUs: number;
  readonly snrDb: number | null;
  readonly seed: number;
}

/**
 * What the coil receives in one steady-state period of each patch: the blurred image at the field-free point times
 * that point's speed, then relaxation, then noise, and last the filter that removes the fundamental.
 * `blurred` has a row for each line, and the patches come line by line.
 */
export function acquire(
  workspace: Workspace,
  blurred: Picture,
  sequence: Sequence,
  { relaxationUs, snrDb, seed }: Receiver,
  onProgress?: (progress: Progress) => void,
): Acquisition {
  const { patches, samplesPerPeriod, frequencyHz } = sequence;
  const [lines, columns] = blurred.shape;
  const perLine = patches.length / lines;
  const transform = planFastPeriodTransform(workspace, samplesPerPeriod);
  const response = relaxationResponse(harmonicCount(samplesPerPeriod), frequencyHz, relaxationUs);
  const samples = new Float32Array(patches.length * samplesPerPeriod);
  const frame = new Float32Array(patches.length * response.length);
  const eachPeriod = (
    pass: number,
    act: (period: Float32Array, harmonics: Float32Array, patch: number) => void,
  ): void =>
    patches.forEach((_, patch) => {
      if (patch % perLine === 0) onProgress?.({ done: pass * patches.length + patch, total: 2 * patches.length });
      const period = samples.subarray(patch * samplesPerPeriod, (patch + 1) * samplesPerPeriod);
      act(period, harmonicsOfPatch(frame, sequence, patch), patch);
    });

  const angles = Float64Array.from(
    { length: samplesPerPeriod },
    (_, n) => (2 * Math.PI * n) / samplesPerPeriod + patches[0].phaseRad,
  );
  const cosines = angles.map(Math.cos);
  const sines = angles.map(Math.sin);
  eachPeriod(0, (period, harmonics, index) => {
    const patch = patches[index];
    const centre = Math.floor(index / perLine) * columns + (columns - 1) / 2 + patch.centreMm[2] / blurred.spacingMm[1];
    const reach = patch.amplitudeMm / blurred.spacingMm[1];
    const volts = -peakSpeedMPerS(patch, frequencyHz) * VOLTS_PER_UNIT;
    for (let n = 0; n < samplesPerPeriod; n++) {
      period[n] = cubicAt(blurred.data, centre + reach * cosines[n]) * volts * sines[n];
    }
    if (relaxationUs === 0) return;
    transform.toHarmonics(period, harmonics);
    filterHarmonics(harmonics, response);
    transform.toSamples(harmonics, period);
  });
  if (snrDb !== null) addNoise(samples, snrDb, seed);
  eachPeriod(1, (period, harmonics) => {
    transform.toHarmonics(period, harmonics);
    harmonics.fill(0, 2, 4);
  });
  return { ...sequence, frames: [frame] };
}
