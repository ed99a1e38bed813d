import { z } from 'zod';
import type { Edit } from '../../core/edits/changes.ts';
import { mergeStudies } from '../../core/edits/merge.ts';
import { InputError } from '../../core/errors.ts';
import { studyFieldsSchema } from '../../core/study/records.ts';
import type { Database } from './database.ts';
import { asEdit } from './edits.ts';
import { readStudy } from './studies.ts';
import { writeStudies } from './write-studies.ts';

/** The studies that are to join one, and the name that it then takes. */
export const mergeSchema = z.object({
  into: z.int(),
  others: z.array(z.int()).min(1),
  name: studyFieldsSchema.shape.name.optional(),
});
export type Merge = z.infer<typeof mergeSchema>;

function storeMerge(db: Database, { into, others, name }: Merge): void {
  const before = readStudy(db, into);
  let after = { ...before, name: name ?? before.name };
  const emptied = others.map((id) => {
    const other = readStudy(db, id);
    const merged = mergeStudies(after, other);
    after = merged.into;
    return { before: other, after: merged.from };
  });
  writeStudies(db, [...emptied, { before, after }]);
}

/** Carries out merges, all or none, as one edit. */
export function storeMerges(db: Database, merges: readonly Merge[]): Edit {
  // A scan leaves its study before it joins another, so the studies that are emptied come first.
  const ids = merges.flatMap(({ into, others }) => [...others, into]);
  if (new Set(ids).size < ids.length)
    throw new InputError('a study cannot be merged twice, or into itself. Choose another.');
  return asEdit(db, ids, () => {
    for (const merge of merges) storeMerge(db, merge);
  });
}
