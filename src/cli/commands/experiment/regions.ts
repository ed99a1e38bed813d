import { InvalidArgumentError } from 'commander';
import { group } from 'd3-array';
import type { AnalysisHost } from '../../../core/analysis/choose-psf.ts';
import { courseScansOf, followMarks } from '../../../core/analysis/follow.ts';
import { putAnnotation, putFollowedMarks } from '../../../core/edits/marks.ts';
import { withScan } from '../../../core/edits/scans.ts';
import { InputError } from '../../../core/errors.ts';
import { formatShape, isInside } from '../../../core/image/image.ts';
import type { OnProgress } from '../../../core/progress.ts';
import { MAX_NAME_LENGTH, sourceAt } from '../../../core/study/annotations.ts';
import type { Study } from '../../../core/study/records.ts';
import { gridOfScan } from '../../../core/study/scans.ts';
import { findByName } from '../../../core/subject-names.ts';
import { numberList } from '../../input.ts';

export interface GivenRegion {
  readonly name: string;
  readonly at: readonly number[];
}

const parsePoint = numberList([2, 3], 'Liver=33,58');

export function addRegion(text: string, earlier: GivenRegion[] = []): GivenRegion[] {
  const equals = text.lastIndexOf('=');
  const name = text.slice(0, Math.max(0, equals)).trim();
  if (name === '' || name.length > MAX_NAME_LENGTH)
    throw new InvalidArgumentError('Give a name and a point, as in Liver=33,58.');
  if (findByName(earlier, name)) throw new InvalidArgumentError('Give each region a name of its own.');
  return [...earlier, { name, at: parsePoint(text.slice(equals + 1)) }];
}

/** Marks each region roughly in every subject's first scan, lets it settle there, and follows it through the others. */
export async function markRegions(
  host: AnalysisHost,
  given: Study,
  regions: readonly GivenRegion[],
  onProgress: OnProgress,
): Promise<Study> {
  const firstScans = [...group(courseScansOf(given), ({ subjectId }) => subjectId).values()].map(([first]) => first);
  let study = given;
  for (const scan of firstScans) {
    const { shape } = gridOfScan(scan);
    for (const [nth, { name, at }] of regions.entries()) {
      if (!isInside(at, shape)) {
        const form = shape.length === 3 ? 'SLICE,ROW,COL' : 'ROW,COL';
        throw new InputError(
          `${scan.name}: --region ${name}=${at.join(',')} is not in its ${formatShape(shape)} pixels. Give ${form}, counted from 0.`,
        );
      }
      study = putAnnotation(study, scan.id, sourceAt(`region-${nth}`, name, at, null));
    }
  }
  const followed = await followMarks(host, study, {
    fromScanIds: firstScans.map(({ id }) => id),
    isRough: true,
    onProgress,
  });
  const unmarked = firstScans.reduce((changed, { id }) => withScan(changed, id, { marks: [] }), study);
  return putFollowedMarks(unmarked, followed);
}
