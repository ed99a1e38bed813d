import { formatValue } from '../display/numbers.ts';
import { positionOf, type Grid } from '../image.ts';
import type { Trust } from '../study/outcome.ts';
import type { Finding } from './findings.ts';

type Warning = Trust['warnings'][number];

const percent = (share: number): string => `${Math.round(100 * share)} %`;

function placeOf(at: readonly number[], { axes, spacingMm }: Grid): string {
  return axes
    .map((name, axis) =>
      spacingMm ? `${name} = ${formatValue(at[axis] * spacingMm[axis], 3)} mm` : `${name} ${at[axis]}`,
    )
    .join(', ');
}

const WORDING: Record<Finding['kind'], (place: string, share: string) => string> = {
  missing: (place, share) =>
    `Tracer may have been lost. The scan shows a source near ${place}, at about ${share} of its peak, ` +
    'that the result lacks.',
  spot: (place, share) =>
    `Structure may have been invented. The result has a spot near ${place}, at ${share} of its peak, ` +
    'which the scan does not confirm.',
  dip: (place, share) =>
    `Structure may have been invented. The result dips by ${share} near ${place}, which the scan does not confirm. ` +
    'Do not read this as a narrowing or a gap.',
};

/** One warning for each kind of finding, about the largest of that kind. */
export function warningsFrom(findings: readonly Finding[], levelShape: readonly number[], scan: Grid): Warning[] {
  return (['missing', 'spot', 'dip'] as const).flatMap((kind) => {
    const [largest, ...others] = findings.filter((finding) => finding.kind === kind).sort((a, b) => b.share - a.share);
    if (!largest) return [];
    const at = positionOf(largest.at, levelShape).map((index, axis) =>
      Math.floor(((index + 0.5) * scan.shape[axis]) / levelShape[axis]),
    );
    const more =
      others.length === 0 ? '' : ` The same holds in ${others.length} other place${others.length > 1 ? 's' : ''}.`;
    const message = WORDING[kind](placeOf(at, scan), percent(largest.share)) + more;
    return [{ kind: kind === 'missing' ? 'lost' : 'invented', message, at }];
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
