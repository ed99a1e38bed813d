import { z } from 'zod';
import { isSameData } from '../plain-data.ts';
import type { Study } from '../study/records.ts';

/**
 * One field or record of a study, before and after an edit. A path names a record by its id and never by its position, so
 * a change still means the same after another window has added or deleted records.
 */
const changeSchema = z.object({
  path: z.array(z.string()).min(1).max(4),
  /** It is absent for a record that is added. */
  before: z.unknown().optional(),
  /** It is absent for a record that is deleted. */
  after: z.unknown().optional(),
  /** The place in its list of a record that is added or deleted. */
  index: z.int().min(0).optional(),
});
export type Change = z.infer<typeof changeSchema>;

/** What one command did. It is stored and undone whole. Only a merge changes more than one study. */
export const editSchema = z.array(z.object({ study: z.int(), changes: z.array(changeSchema) }));
export type Edit = z.infer<typeof editSchema>;

type Fields = Record<string, unknown>;
type Identified = Fields & { id: string };

/** The lists whose records change field by field. */
const FIELD_LISTS = ['subjects', 'groups', 'regions', 'scans', 'results'];
/** The lists whose records are each written whole. */
const WHOLE_LISTS = ['marks', 'overlays', 'calibrations'];
/** The fields whose parts change separately. */
const GROUPS = ['analysis', 'settings'];

const isList = (key: string): boolean => FIELD_LISTS.includes(key) || WHOLE_LISTS.includes(key);
const byId = (list: readonly Identified[]): Map<string, Identified> => new Map(list.map((each) => [each.id, each]));

function listChanges(path: string[], before: readonly Identified[], after: readonly Identified[]): Change[] {
  const earlier = byId(before);
  const later = byId(after);
  const deleted = before.flatMap((record, index) =>
    later.has(record.id) ? [] : { path: [...path, record.id], before: record, index },
  );
  const others = after.flatMap((record, index): Change[] => {
    const own = [...path, record.id];
    const old = earlier.get(record.id);
    if (!old) return [{ path: own, after: record, index }];
    if (FIELD_LISTS.includes(path[path.length - 1])) return fieldChanges(own, old, record);
    return isSameData(old, record) ? [] : [{ path: own, before: old, after: record }];
  });
  // The last is deleted first, so that the inverse puts each back in its place.
  return [...deleted.reverse(), ...others];
}

function fieldChanges(path: string[], before: Fields, after: Fields): Change[] {
  if (before === after) return [];
  return Object.keys(after).flatMap((key): Change[] => {
    const own = [...path, key];
    if (before[key] === after[key]) return [];
    if (isList(key)) return listChanges(own, before[key] as Identified[], after[key] as Identified[]);
    if (GROUPS.includes(key)) return fieldChanges(own, before[key] as Fields, after[key] as Fields);
    return isSameData(before[key], after[key]) ? [] : [{ path: own, before: before[key], after: after[key] }];
  });
}

/** A study without the results of scans that the other study lacks. */
function withResultsOfScansIn(other: Study, study: Study): Study {
  const scanIds = new Set(other.scans.map(({ id }) => id));
  const results = study.results.filter(({ scan }) => scanIds.has(scan));
  return results.length === study.results.length ? study : { ...study, results };
}

/** The changes that take one state of a study to another. Results come and go with their scan, and need no changes then. */
export function changesBetween(before: Study, after: Study): Change[] {
  return fieldChanges([], withResultsOfScansIn(after, before), withResultsOfScansIn(before, after));
}

function changedList(list: readonly Identified[], [id, ...rest]: string[], change: Change): readonly Identified[] {
  const position = list.findIndex((record) => record.id === id);
  const record = change.after as Identified | undefined;
  if (position < 0) {
    // A change to a record that another window has deleted does not bring it back.
    const isAddition = rest.length === 0 && change.before === undefined && record !== undefined;
    return isAddition ? list.toSpliced(change.index ?? list.length, 0, record) : list;
  }
  if (rest.length > 0) return list.with(position, changedFields(list[position], rest, change) as Identified);
  return record ? list.with(position, record) : list.toSpliced(position, 1);
}

function changedFields(fields: Fields, [key, ...rest]: string[], change: Change): Fields {
  if (!Object.hasOwn(fields, key)) return fields;
  if (rest.length === 0) return { ...fields, [key]: change.after };
  if (isList(key)) return { ...fields, [key]: changedList(fields[key] as Identified[], rest, change) };
  return GROUPS.includes(key) ? { ...fields, [key]: changedFields(fields[key] as Fields, rest, change) } : fields;
}

/** Applies changes to any state of a study. Whatever they do not name stays as it is. */
export function withChanges(study: Study, changes: readonly Change[]): Study {
  const changed = changes.reduce<Fields>(
    (fields, change) => changedFields(fields, change.path, change),
    study,
  ) as Study;
  return withResultsOfScansIn(changed, changed);
}

/** Two lists of changes as one. Where the later only replaces a value that the earlier set, as in a drag, the two become one. */
export function joinChanges(earlier: readonly Change[], later: readonly Change[]): Change[] {
  return later.reduce(
    (joined, change) => {
      const position = joined.findLastIndex(({ path }) => isSameData(path, change.path));
      const isReplacement = change.before !== undefined && change.after !== undefined;
      const canJoin = position >= 0 && isReplacement && joined[position].after !== undefined;
      return canJoin ? joined.with(position, { ...joined[position], after: change.after }) : [...joined, change];
    },
    [...earlier],
  );
}

export function inverseOf(edit: Edit): Edit {
  return edit.toReversed().map(({ study, changes }) => ({
    study,
    changes: changes.toReversed().map((change) => ({ ...change, before: change.after, after: change.before })),
  }));
}

function valueAt(study: Study, path: readonly string[]): unknown {
  return path.reduce<unknown>(
    (part, key) => (Array.isArray(part) ? part.find(({ id }) => id === key) : (part as Fields | undefined)?.[key]),
    study,
  );
}

export const CHANGED_ELSEWHERE =
  'that step can no longer be undone or redone, since what it changed has been changed again in another window or by a run.';

/** Whether changes would overwrite nothing but what they were made from. */
export function fitsStudy(study: Study, changes: readonly Change[]): boolean {
  let current = study;
  return changes.every((change) => {
    const found = valueAt(current, change.path);
    current = withChanges(current, [change]);
    // A result gains its trust check outside any edit.
    const isWholeResult = change.path[0] === 'results' && change.path.length === 2;
    return isWholeResult ? !found === !change.before : isSameData(found, change.before);
  });
}
