import { InputError } from '../../errors.ts';
import { type Acquisition, harmonicsOfPatch } from '../acquisition.ts';
import { columnsOf, fovOf } from './columns.ts';
import { noiseShareOf } from './harmonics.ts';
import { rasterOf } from './raster.ts';
import { estimateRelaxationUs } from './relaxation.ts';
import { createStitch } from './stitch.ts';

/** Patches are compared on their low harmonics, where there is least noise. */
const HARMONICS_COMPARED = 12;
const POSITIONS_PER_AMPLITUDE = 50;
const MAX_POSITIONS = 2 ** 20;
/** Above this, the patches do not show the same thing where they overlap. */
const MAX_DISAGREEMENT = 0.3;
/** Another reading must do this much better than the file's own. */
const CLEARLY_BETTER = 5;

/** A scan whose patches do not overlap cannot vouch for a reading. It ranks this far above what its noise explains. */
const UNTESTED_DISAGREEMENT = 0.03;
/** A less likely reading must do this much better than the likeliest. */
const MIN_IMPROVEMENT_FACTOR = 1.2;
/** A line that hardly moves says little. At best it has this share of the score of one that says nothing. */
const SHORT_LINE = 0.8;

/** A way in which a file's writer may have meant it, against what it says. */
export interface Slip<Reading> {
  readonly reading: Reading;
  /** A clause for the user, if it is chosen. */
  readonly what: string;
}

/** How far the patches of the strongest line differ where they overlap. Null if the scan cannot tell. */
function disagreementOf(acquisition: Acquisition): number | null {
  const { lines } = rasterOf(acquisition);
  let strongest = { power: -1, frame: acquisition.frames[0], line: lines[0] };
  for (const frame of acquisition.frames) {
    for (const line of lines) {
      const power = line.reduce((sum, patch) => {
        const low = harmonicsOfPatch(frame, acquisition, patch).subarray(4, 2 * HARMONICS_COMPARED);
        return low.reduce((squares, value) => squares + value * value, sum);
      }, 0);
      if (power > strongest.power) strongest = { power, frame, line };
    }
  }
  const { frame, line } = strongest;
  const [first, last] = [line[0], line[line.length - 1]].map((patch) => acquisition.patches[patch]);
  const ruler = columnsOf(acquisition, null, first.amplitudeMm / POSITIONS_PER_AMPLITUDE);
  const travelMm = last.centreMm[acquisition.driveAxis] - first.centreMm[acquisition.driveAxis];
  if (travelMm < ruler.stepMm || ruler.count > MAX_POSITIONS) return null;
  return createStitch(acquisition, ruler, estimateRelaxationUs(acquisition), HARMONICS_COMPARED)(frame, line)
    .disagreement;
}

/** A reading that cannot be reconstructed is as bad as any can be. */
function orWorst<Score>(score: () => Score): Score | number {
  try {
    return score();
  } catch (error) {
    if (error instanceof InputError) return Infinity;
    throw error;
  }
}

/** Of the readings that a file allows, likeliest first, the one under which its overlapping patches agree best. */
export function bestReading<Reading>(readings: readonly Reading[], read: (reading: Reading) => Acquisition): Reading {
  if (readings.length === 1) return readings[0];
  const noise = Math.min(...readings.map((reading) => orWorst(() => noiseShareOf(read(reading), HARMONICS_COMPARED))));
  const scoreOf = (acquisition: Acquisition): number => {
    const score = disagreementOf(acquisition);
    if (score === null) return UNTESTED_DISAGREEMENT + noise;
    return fovOf(acquisition, rasterOf(acquisition))
      ? score
      : Math.max(score, SHORT_LINE * (UNTESTED_DISAGREEMENT + noise));
  };
  const scores = readings.map(
    (reading, rank) => orWorst(() => scoreOf(read(reading))) * (rank > 0 ? MIN_IMPROVEMENT_FACTOR : 1),
  );
  return readings[Math.max(0, scores.indexOf(Math.min(...scores)))];
}

/**
 * Overlapping patches see the same tracer, so a scan checks its own description. The description stands unless the
 * patches contradict it and clearly agree under another reading. Either way, a contradiction is reported.
 */
export function checkReading<Reading>(
  stated: Reading,
  slips: readonly Slip<Reading>[],
  read: (reading: Reading) => Acquisition,
): { reading: Reading; notices: string[] } {
  const statedScore = disagreementOf(read(stated)) ?? 0;
  if (statedScore <= MAX_DISAGREEMENT) return { reading: stated, notices: [] };
  const [best] = slips
    .map((slip) => ({ ...slip, score: orWorst(() => disagreementOf(read(slip.reading))) ?? Infinity }))
    .filter(({ score }) => score < statedScore / CLEARLY_BETTER)
    .sort((a, b) => a.score - b.score);
  const notice = best
    ? `Overlapping patches agree only if ${best.what}, so that was assumed. Check the file.`
    : 'Overlapping patches disagree, so the image may be wrong. Either the scan is mostly noise or background, or the ' +
      "file's drive phase, offset fields or transfer function do not describe it.";
  return { reading: best?.reading ?? stated, notices: [notice] };
}
