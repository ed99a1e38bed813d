import type { Point, ProfileLine, VialEdit } from '../../study/annotations.ts';
import type { Vial } from './vial-table.ts';

const UNNAMED = { name: '', tracer: '', knownDiameterMm: null };

/** Each function here gives the line's new list of edits. */
export function editVial(line: ProfileLine, vial: Vial, changes: Partial<Omit<VialEdit, 'at'>>): VialEdit[] {
  const edit: VialEdit = { at: vial.at, state: 'found', ...UNNAMED, ...vial.edit, ...changes };
  return [...without(line, vial), edit];
}

/** Edits are told apart by their place, so that one that has been through the store is still recognised. */
function without(line: ProfileLine, { edit }: Vial): VialEdit[] {
  return line.vials.filter(({ at }) => String(at) !== String(edit?.at));
}

export function dropVial(line: ProfileLine, vial: Vial): VialEdit[] {
  return vial.edit?.state === 'added' ? without(line, vial) : editVial(line, vial, { state: 'dropped' });
}

export function addVial(line: ProfileLine, at: Point): VialEdit[] {
  return [...line.vials.filter((edit) => String(edit.at) !== String(at)), { at, state: 'added', ...UNNAMED }];
}

export function restoreVials(line: ProfileLine): VialEdit[] {
  return line.vials.map((edit) => (edit.state === 'dropped' ? { ...edit, state: 'found' } : edit));
}
