import { InvalidArgumentError } from 'commander';
import { putAnnotation } from '../../../core/edits/marks.ts';
import { InputError } from '../../../core/errors.ts';
import { formatShape, isInside } from '../../../core/image/image.ts';
import { sourceAt } from '../../../core/study/annotations.ts';
import type { Study } from '../../../core/study/records.ts';
import { gridOfScan, scanOf } from '../../../core/study/scans.ts';
import { numberList } from '../../input.ts';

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

/** Marks a source at each point. Refuses a point that is not in the scan. */
export function markPoints(study: Study, scanId: string, points: readonly GivenPoint[]): Study {
  const { shape } = gridOfScan(scanOf(study, scanId));
  return points.reduce((marked, point) => {
    const { role, at, ironUg } = point;
    if (!isInside(at, shape)) {
      const form = shape.length === 3 ? 'SLICE,ROW,COL' : 'ROW,COL';
      throw new InputError(
        `--${role} ${at.join(',')} is not in its ${formatShape(shape)} pixels. Give ${form}, counted from 0.`,
      );
    }
    return putAnnotation(marked, scanId, sourceAt(idOf(point), nameOf(point), at, ironUg));
  }, study);
}
