import { InvalidArgumentError } from 'commander';
import { putAnnotation } from '../../../core/edits/marks.ts';
import { InputError } from '../../../core/errors.ts';
import { formatShape, isInside } from '../../../core/image/image.ts';
import { FIRST_PLANE } from '../../../core/image/planes.ts';
import { type Point, sourceAt, type ThresholdRule, thresholdRuleSchema } from '../../../core/study/annotations.ts';
import type { Study } from '../../../core/study/records.ts';
import { gridOfScan, scanOf } from '../../../core/study/scans.ts';
import { numberList } from '../../input.ts';
import { checkPlaces } from '../../object-input.ts';

/** A --standard or a --sample. Each is one region of the study. */
export interface GivenPoint {
  readonly role: 'standard' | 'sample';
  /** It is counted from one, among the points of its role. */
  readonly number: number;
  readonly at: number[];
  readonly ironUg: number | null;
  /** A standard's own file, where that is not the first. */
  readonly file?: string;
}

const parsePoint = numberList([2, 3], '18,20');

export function addStandard(text: string, earlier: GivenPoint[] = []): GivenPoint[] {
  const colon = text.lastIndexOf(':');
  const file = colon > 0 ? text.slice(0, colon) : undefined;
  const [point, mass = '', ...rest] = text.slice(colon + 1).split('=');
  if (rest.length > 0 || !/^\s*[\d.]+(e[-+]?\d+)?\s*$/i.test(mass) || !Number.isFinite(Number(mass)))
    throw new InvalidArgumentError(
      'Give a point and its iron in micrograms, as in 18,20=2.5 or standard.dcm:18,20=2.5.',
    );
  return [
    ...earlier,
    { role: 'standard', number: earlier.length + 1, at: parsePoint(point), ironUg: Number(mass), file },
  ];
}

export const addSample = (text: string, earlier: GivenPoint[] = []): GivenPoint[] => [
  ...earlier,
  { role: 'sample', number: earlier.length + 1, at: parsePoint(text), ironUg: null },
];

export const idOf = ({ role, number }: GivenPoint): string => `${role}-${number}`;
export const nameOf = ({ role, number }: GivenPoint): string =>
  `${role === 'sample' ? 'Sample' : 'Standard'} ${number}`;

/** Takes a share of the peak, as in 50%, or a multiple of the background's standard deviation, as in 5sd. */
export function parseThreshold(text: string): ThresholdRule {
  const [, amount, unit = ''] = /^\s*(\d*\.?\d+) ?(%|sd)\s*$/i.exec(text) ?? [];
  const rule =
    unit === '%'
      ? { kind: 'peak-fraction', fraction: Number(amount) / 100 }
      : { kind: 'background-sd', multiple: Number(amount) };
  const parsed = thresholdRuleSchema.safeParse(rule);
  if (parsed.success) return parsed.data;
  throw new InvalidArgumentError(
    'Give a share of the peak, as in 50%, or standard deviations above the background, as in 5sd.',
  );
}

export interface RuleOptions {
  readonly threshold?: ThresholdRule;
  /** Two opposite corners of a rectangle. In a volume it runs through every slice. */
  readonly background?: readonly number[];
}

function markBackground(study: Study, scanId: string, corners: readonly number[]): Study {
  const { shape } = gridOfScan(scanOf(study, scanId));
  const from = corners.slice(0, 2) as Point;
  const to = corners.slice(2) as Point;
  if (![from, to].every((corner) => isInside(corner, shape.slice(-2))))
    throw new InputError(
      `--background ${corners.join(',')} is not in its ${formatShape(shape)} pixels. Give ROW,COL,ROW,COL, counted from 0.`,
    );
  const names = { id: 'background', regionId: 'background', name: 'Background' };
  const box = {
    kind: 'rectangle',
    plane: FIRST_PLANE,
    from,
    to,
    extraSlices: shape.length === 3 ? shape[0] : 0,
  } as const;
  return putAnnotation(study, scanId, { ...names, ...box, role: 'background', knownIronUg: null, ironPgPerCell: null });
}

/** Marks a source at each point, or with a threshold the region that grows from it. Refuses a point that is not in the scan. */
export function markPoints(
  given: Study,
  scanId: string,
  points: readonly GivenPoint[],
  { threshold, background }: RuleOptions,
): Study {
  const study = background ? markBackground(given, scanId, background) : given;
  const grid = gridOfScan(scanOf(study, scanId));
  return points.reduce((marked, point) => {
    const { role, at, ironUg } = point;
    checkPlaces(`--${role}`, [at], grid);
    const source = sourceAt(idOf(point), nameOf(point), at, ironUg);
    return putAnnotation(marked, scanId, threshold ? { ...source, kind: 'threshold', rule: threshold } : source);
  }, study);
}
