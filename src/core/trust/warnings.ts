import { binningOf } from '../band/grids.ts';
import { formatValue } from '../display/numbers.ts';
import { type Grid, positionOf } from '../image/image.ts';
import type { Finding } from './comparison.ts';
import { placeWords } from './places.ts';
import type { Trust } from './verdict.ts';

type Warning = Trust['warnings'][number];

const percent = (share: number): string => `${Math.round(100 * share)} %`;

const INVENTED = 'Structure may have been invented.';

const WORDING: Record<Finding['kind'], [Warning['kind'], (place: string, size: number) => string]> = {
  missing: [
    'lost',
    (place, size) =>
      `Tracer may have been lost. The scan shows a source near ${place}, at about ${percent(size)} of its peak, that the result lacks.`,
  ],
  spot: [
    'invented',
    (place, size) =>
      `${INVENTED} The result has a spot near ${place}, at ${percent(size)} of its peak, which the scan does not confirm.`,
  ],
  dip: [
    'invented',
    (place, size) =>
      `${INVENTED} The result dips by ${percent(size)} near ${place}, which the scan does not confirm. ` +
      'Do not read this as a narrowing, a gap or a row of beads.',
  ],
  faded: [
    'invented',
    (place, size) =>
      `${INVENTED} The result fades by ${percent(size)} near ${place}, where the scan shows more tracer. ` +
      'Do not read this as a narrowing or as the end of a vessel.',
  ],
  beads: [
    'invented',
    (place) =>
      `${INVENTED} The source near ${place} is broken into beads that are finer than the scan can show. ` +
      'Do not read them as separate sources.',
  ],
  ring: [
    'invented',
    (place, size) =>
      `${INVENTED} The source near ${place} is drawn as a ring, ${percent(size)} dimmer in its middle, ` +
      'but a filled source explains the scan as well. Do not read it as hollow.',
  ],
  border: [
    'invented',
    (place, size) =>
      `Tracer has piled up on the border. Near ${place} it reaches ${percent(size)} of the result’s peak, ` +
      'far more than in the scan. Leave the border out of any measurement.',
  ],
  diffuse: [
    'invented',
    (place, size) =>
      `Tracer may have been invented. ${percent(size)} of the result is diffuse tracer away from its sources, brightest near ` +
      `${place}, and the scan is explained as well without it. Do not read it as uptake.`,
  ],
  blurred: [
    'distorted',
    (place, size) =>
      `The result is less distinct than its scan: near ${place} it has lost ${percent(Math.min(size, 1))} of the contrast of fine detail. ` +
      'Its widths are too large. Use another method or preset.',
  ],
  wider: [
    'distorted',
    (place, size) =>
      `The source near ${place} is ${percent(size - 1)} wider in the result than in the scan, which deblurring cannot do. ` +
      'Do not use its width.',
  ],
  stretched: [
    'distorted',
    (place, size) =>
      `The source near ${place} is drawn ${formatValue(size, 2)} times as long as it is wide, but a round source ` +
      'explains the scan as well. Do not use its shape or its width.',
  ],
};

/** One warning for each kind of finding. It describes the largest of that kind, and lists the places of all. `shape` is the findings' grid. */
export function warningsFrom(findings: readonly Finding[], shape: readonly number[], scan: Grid): Warning[] {
  const binning = binningOf(scan, shape);
  return Object.entries(WORDING).flatMap(([found, [kind, describe]]) => {
    const all = findings.filter((finding) => finding.kind === found).sort((a, b) => b.size - a.size);
    if (all.length === 0) return [];
    const places = all.map(({ at, reachPx }) => ({
      at: positionOf(at, shape).map((index, axis) => Math.floor((index + 0.5) * binning[axis])),
      reachPx: reachPx.map((reach, axis) => Math.ceil(reach * binning[axis])),
    }));
    const [{ at }, ...others] = places;
    const more =
      others.length === 0 ? '' : ` The same holds in ${others.length} other place${others.length > 1 ? 's' : ''}.`;
    return [{ kind, message: describe(placeWords(at, scan), all[0].size) + more, at, places }];
  });
}

export function unexplainedWarning(share: number): Warning {
  return {
    kind: 'unexplained',
    message:
      `Blurred again, the result misses about ${percent(Math.min(share, 1))} of the scan’s signal, beyond its noise. ` +
      'Look at the residual before you measure on it.',
    at: null,
  };
}
