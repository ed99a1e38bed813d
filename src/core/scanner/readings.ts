import { InputError } from '../errors.ts';
import { harmonicsOfPatch, type Acquisition } from './acquisition.ts';
import { columnsOf } from './columns.ts';
import { rasterOf } from './raster.ts';
import { estimateRelaxationUs } from './relaxation.ts';
import { createStitch } from './stitch.ts';

/** Patches are compared on their low harmonics, where there is least noise. */
const HARMONICS_COMPARED = 12;
const POSITIONS_PER_AMPLITUDE = 50;
const MAX_POSITIONS = 2 ** 20;
/** Above this, the patches do not show the same thing where they overlap. */
const DISAGREEING = 0.3;
/** Another reading must do this much better than the file's own. */
const CLEARLY_BETTER = 5;

/** Another way in which a file's writer may have meant it. */
export interface Reading<T extends Acquisition> {
  readonly read: () => T;
  /** What to tell the user if it is chosen. */
  readonly notice: string;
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
function scoreOf(read: () => Acquisition): number | null {
  try {
    return disagreementOf(read());
  } catch (error) {
    if (error instanceof InputError) return Infinity;
    throw error;
  }
}

/**
 * Overlapping patches see the same tracer, so a scan checks its own description. The description stands unless the
 * patches contradict it and clearly agree under another reading. Either way, a contradiction is reported.
 */
export function chooseReading<T extends Acquisition>(
  stated: () => T,
  others: readonly Reading<T>[],
): { acquisition: T; notices: string[] } {
  let acquisition: T | undefined;
  const statedScore = scoreOf(() => (acquisition = stated()));
  if (acquisition && (statedScore ?? 0) <= DISAGREEING) return { acquisition, notices: [] };
  const [best] = others
    .map((reading) => ({ ...reading, score: scoreOf(reading.read) ?? Infinity }))
    .filter(({ score }) => score < Math.min(DISAGREEING, (statedScore ?? 0) / CLEARLY_BETTER))
    .sort((a, b) => a.score - b.score);
  if (best) return { acquisition: best.read(), notices: [best.notice] };
  const warning =
    'Overlapping patches disagree, so the image may be wrong. Either the scan is mostly noise or background, or the ' +
    "file's drive phase, offset fields or transfer function do not describe it.";
  return { acquisition: acquisition ?? stated(), notices: [warning] };
}
