import { BookmarkPlus, Eye, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { deleteResult, keepResult } from '../../../core/edits/scans.ts';
import type { MethodId } from '../../../core/methods/table.ts';
import type { ResultRecord } from '../../../core/study/records.ts';
import { latestResult } from '../../../core/study/images.ts';
import { keptRunName, settingsText } from '../../../core/study/run-names.ts';
import { requireSaved } from '../../api/saving.ts';
import { Button } from '../../controls/button.tsx';
import { ConfirmButton } from '../../controls/confirm-button.tsx';
import { DraftTextInput } from '../../controls/inputs.tsx';
import { Hint, Line, Section } from '../../controls/layout.tsx';
import { edit, endGesture } from '../../state/study/editing.ts';
import { useShown } from '../../state/study/study-store.ts';
import { hideImage, revealImage, setMeasured } from '../../state/view/pane-edits.ts';

function rename({ id }: ResultRecord, keptAs: string): void {
  if (keptAs) edit((study) => keepResult(study, id, keptAs), `name ${id}`);
}

/** It is stored at once, before another run can replace it. */
async function keep(result: ResultRecord): Promise<void> {
  edit((study) => keepResult(study, result.id, keptRunName(study, result)));
  await requireSaved();
}

function showAndMeasure({ id }: ResultRecord): void {
  setMeasured([{ kind: 'result', id }], true);
  revealImage({ kind: 'result', id });
}

function remove({ id }: ResultRecord): void {
  hideImage({ kind: 'result', id });
  edit((study) => deleteResult(study, id));
}

/** The runs of a method that the next one does not replace. */
export function KeptRuns({ method }: { method: MethodId }): ReactElement | null {
  const latest = useShown((scan, study, { frame }) => latestResult(study, scan, frame, method));
  const kept = useShown(({ id }, { results }) =>
    results.filter(({ scan, recipe, keptAs }) => scan === id && recipe.method === method && keptAs !== null),
  );
  if (!latest && kept.length === 0) return null;
  const action = (
    <Button
      icon={BookmarkPlus}
      tip="Keep this result when the method runs again"
      disabled={latest?.keptAs !== null}
      onPress={() => latest && keep(latest)}
    >
      Keep this run
    </Button>
  );
  return (
    <Section title="Kept runs" actions={action}>
      {kept.length === 0 && <Hint>A new run replaces one that is not kept.</Hint>}
      {kept.map((result, index) => (
        <Line key={result.id}>
          <Button
            icon={Eye}
            name={`Show kept run ${index + 1}`}
            tip="Show it in a pane, and measure it"
            onPress={() => showAndMeasure(result)}
          />
          <DraftTextInput
            name={`Name of kept run ${index + 1}`}
            tip={settingsText(result.recipe)}
            value={result.keptAs ?? ''}
            onChange={(name) => rename(result, name)}
            onDone={endGesture}
          />
          <ConfirmButton
            icon={Trash2}
            name={`Delete kept run ${index + 1}`}
            tip="Delete this run"
            question={`The run “${result.keptAs}” will be deleted.`}
            isUndoable
            onPress={() => remove(result)}
          />
        </Line>
      ))}
    </Section>
  );
}
