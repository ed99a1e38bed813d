import { z } from 'zod';
import { withBlurJudged } from '../core/analysis/blur.ts';
import { type MemoryStore, unstoredStudy } from '../core/analysis/memory-store.ts';
import { markAsCompanion } from '../core/edits/companions.ts';
import { putAnnotation } from '../core/edits/marks.ts';
import { type AddedScan, withAnalysis, withScan } from '../core/edits/scans.ts';
import { InputError } from '../core/errors.ts';
import { formatShape, type Image, isInside } from '../core/image/image.ts';
import { findVials } from '../core/measure/vials/find-vials.ts';
import { METHOD_IDS, methodIdSchema } from '../core/methods/table.ts';
import { type Point, type ProfileLine, sourceAt } from '../core/study/annotations.ts';
import { methodRef } from '../core/study/image-ref.ts';
import { describedScan } from '../core/study/new-scan.ts';
import { newId, type Study } from '../core/study/records.ts';
import { scanSchema, withImages } from './scan.ts';

const placeSchema = z.array(z.number()).min(2).max(3);

const markedScanSchema = scanSchema.extend({
  frame: z.int().min(0).optional(),
  lines: z.array(z.strictObject({ from: placeSchema, to: placeSchema })).optional(),
  samples: z.array(z.strictObject({ name: z.string(), at: placeSchema })).default([]),
  standards: z.array(z.strictObject({ at: placeSchema, ironUg: z.number().min(0) })).default([]),
  results: z.record(z.string(), scanSchema).default({}),
  truth: scanSchema.optional(),
});
type MarkedScan = z.infer<typeof markedScanSchema>;

export const givenStudySchema = z.strictObject({
  scans: z.array(markedScanSchema).min(1),
  methods: z.array(methodIdSchema).optional(),
  resampling: z.boolean().default(false),
  ironPgPerCell: z.number().positive().optional(),
});
type GivenStudy = z.infer<typeof givenStudySchema>;

function add(store: MemoryStore, study: Study, given: z.infer<typeof scanSchema>, name: string): AddedScan {
  const provenance = { name, sourceSha256: '', fileName: '', format: '', variable: null, madeWith: null };
  return store.addScan(study, withBlurJudged(describedScan(withImages(given), provenance)));
}

function checkPlace(at: readonly number[], shape: readonly number[]): void {
  if (!isInside(at, shape))
    throw new InputError(
      `[${at.join(', ')}] is not in its ${formatShape(shape)} pixels. Give one index for each axis, counted from 0.`,
    );
}

function linesOf({ lines, samples, standards, shape }: MarkedScan, image: Image): ProfileLine[] {
  const given = lines?.map(({ from, to }) => {
    for (const end of [from, to]) checkPlace(end, shape);
    if (shape.length === 3 && (from[0] !== to[0] || !Number.isInteger(from[0])))
      throw new InputError('a line lies in one slice. Give both of its ends the same whole first index.');
    const plane = { axis: 0, index: shape.length === 3 ? from[0] : 0 };
    return { plane, from: from.slice(-2) as Point, to: to.slice(-2) as Point };
  });
  const isForIron = samples.length + standards.length > 0;
  const placed = given ?? (isForIron ? [] : (findVials(image)?.lines ?? []));
  return placed.map((line, nth) => ({ ...line, kind: 'profile', id: newId(), name: `Line ${nth + 1}`, vials: [] }));
}

function withRegionsMarked(study: Study, scanId: string, { samples, standards, shape }: MarkedScan): Study {
  if (new Set(samples.map(({ name }) => name)).size < samples.length)
    throw new InputError('two of its samples have one name. Give each its own.');
  for (const { at } of [...standards, ...samples]) checkPlace(at, shape);
  const regions = [
    ...standards.map(({ at, ironUg }) => sourceAt(newId(), `Standard of ${ironUg} µg`, at, ironUg)),
    ...samples.map(({ name, at }) => sourceAt(`sample ${name}`, name, at, null)),
  ];
  return regions.reduce((marked, region) => putAnnotation(marked, scanId, region), study);
}

function addMarkedScan(
  store: MemoryStore,
  before: Study,
  given: MarkedScan,
  name: string,
  methods: GivenStudy['methods'],
): AddedScan {
  const { study: added, scan } = add(store, before, given, name);
  const frame = given.frame ?? scan.analysis.frame;
  if (frame >= given.frames.length)
    throw new InputError(`it has no frame ${frame}. Give one from 0 to ${given.frames.length - 1}.`);
  const marks = linesOf(given, store.readOriginal(scan, frame));
  const isCompared = (marks.length > 0 || given.truth !== undefined) && !scan.origin.noBlur;
  const images = (methods ?? (isCompared ? METHOD_IDS : [])).map(methodRef);
  // No scan is lent the subject or the tracer of another.
  const own = {
    role: 'subject',
    subjectId: given.subject ? scan.subjectId : null,
    tracer: given.tracer ?? '',
  } as const;
  let study = withRegionsMarked(
    withAnalysis(withScan(added, scan.id, { ...own, marks }), scan.id, { frame, images }),
    scan.id,
    given,
  );
  const companions = [
    ...Object.entries(given.results).map(([label, image]) => ({ label, image, role: 'result' as const })),
    ...(given.truth ? [{ label: 'truth', image: given.truth, role: 'truth' as const }] : []),
  ];
  for (const { label, image, role } of companions) {
    const companion = add(store, study, image, label);
    study = markAsCompanion(companion.study, companion.scan.id, role, scan.id);
  }
  return { study, scan };
}

/** A program's description of a study as the study's records, with the id of each scan that it gave. */
export function recordsOf(store: MemoryStore, given: GivenStudy): { study: Study; scanIds: string[] } {
  let study: Study = { ...unstoredStudy(''), ironPgPerCell: given.ironPgPerCell ?? null };
  const scanIds: string[] = [];
  for (const [nth, scan] of given.scans.entries()) {
    const name = scan.name ?? `Scan ${nth + 1}`;
    try {
      const added = addMarkedScan(store, study, scan, name, given.methods);
      study = added.study;
      scanIds.push(added.scan.id);
    } catch (cause) {
      throw cause instanceof InputError ? new InputError(`${name}: ${cause.message}`, { cause }) : cause;
    }
  }
  return { study, scanIds };
}
