import { changesBetween, joinChanges } from '../../../core/edits/changes.ts';
import { setArrayGeometry } from '../../../core/edits/geometry.ts';
import { withAnalysis, withScan } from '../../../core/edits/scans.ts';
import type { AnalysisSettings } from '../../../core/study/analysis-settings.ts';
import type { Geometry } from '../../../core/study/geometry.ts';
import type { ScanRecord, Settings, Study } from '../../../core/study/records.ts';
import { saveEdit } from '../../api/saving.ts';
import { shown, type Step, type StudyState, useStudyStore, viewFollowing } from './study-store.ts';

const MAX_STEPS = 500;

/** Takes the open study and the scan on show, and gives the study as it is to be. */
export type Command = (study: Study, scan: ScanRecord) => Study;

export function withStep({ past }: StudyState, step: Step): Pick<StudyState, 'past' | 'future'> {
  return { past: [...past, step].slice(-MAX_STEPS), future: [] };
}

/** Shows a new state of the open study, and queues it to be stored. `history` gives the steps that then stand. */
export function commit(
  command: Command,
  cause: StudyState['cause'],
  history: (state: StudyState, step: Step) => Partial<StudyState>,
  gesture: string | null = null,
): void {
  const { study: before, scan } = shown();
  const study = command(before, scan);
  const changes = changesBetween(before, study);
  if (changes.length === 0) return;
  saveEdit(study.id, changes, gesture);
  const state = useStudyStore.getState();
  useStudyStore.setState({
    study,
    cause,
    studyView: viewFollowing(before, study, state.studyView),
    ...history(state, { edit: [{ study: study.id, changes }], scanId: scan.id }),
  });
}

/** Carries out one command as one step of the history. Commands of one gesture, such as a drag, make one step together. */
export function edit(command: Command, gesture: string | null = null): void {
  const history = (state: StudyState, step: Step): Partial<StudyState> => {
    const last = state.past.at(-1);
    if (!last || gesture === null || gesture !== state.gesture || last.scanId !== step.scanId)
      return { ...withStep(state, step), gesture };
    const changes = joinChanges(last.edit[0].changes, step.edit[0].changes);
    return { past: state.past.with(-1, { ...step, edit: [{ ...step.edit[0], changes }] }) };
  };
  commit(command, 'edit', history, gesture);
}

export function endGesture(): void {
  useStudyStore.setState({ gesture: null });
}

/** For what is not seen outside its own dialog, where an undo would seem to do nothing. */
export function editOutsideHistory(command: Command, gesture: string): void {
  commit(command, 'edit', () => ({}), gesture);
}

export function editAnalysis(changes: Partial<AnalysisSettings>): void {
  edit((study, { id }) => withAnalysis(study, id, changes));
}

export function editSettings(changes: Partial<Settings>, gesture: string | null = null): void {
  edit((study, { id, settings }) => withScan(study, id, { settings: { ...settings, ...changes } }), gesture);
}

/** Throws if the new geometry is not valid. */
export function editGeometry(scanId: string, changes: Partial<Geometry>): void {
  edit((study) => setArrayGeometry(study, scanId, changes));
}
