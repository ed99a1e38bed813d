import { BookmarkPlus, Eye, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { type MethodId, METHODS } from '../../../core/methods/table.ts';
import { formatParameter } from '../../../core/parameters.ts';
import type { ResultRecord } from '../../../core/study/records.ts';
import { latestResult } from '../../../core/study/sources.ts';
import { api, at } from '../../api/client.ts';
import { requireSaved, saveEdit } from '../../api/saving.ts';
import { Button } from '../../controls/button.tsx';
import { ConfirmButton } from '../../controls/confirm-button.tsx';
import { DraftTextInput } from '../../controls/inputs.tsx';
import { Hint, Line, Section } from '../../controls/layout.tsx';
import { refreshStudy } from '../../state/study/open-study.ts';
import { shown, useShown, useShownList, useStudyStore } from '../../state/study/study-store.ts';
import { hideSource, revealSource } from '../../state/view/pane-edits.ts';

const resultRoute = api.studies[':study'].results[':result'];

/** The settings in which a run differs from the defaults. */
function changedSettings({ recipe }: ResultRecord): string {
  const changed = Object.entries(METHODS[recipe.method].fields)
    .filter(([key, field]) => key in recipe.parameters && recipe.parameters[key] !== field.default)
    .map(([key, field]) => `${field.label} ${formatParameter(field, recipe.parameters[key])}`);
  return changed.join(', ') || 'Defaults';
}

function keepAs({ number }: ResultRecord, keptAs: string): void {
  if (!keptAs) return;
  const { study } = shown();
  const results = study.results.map((result) => (result.number === number ? { ...result, keptAs } : result));
  useStudyStore.setState({ study: { ...study, results } });
  saveEdit(`result/${study.id}/${number}`, { keptAs }, (json) =>
    resultRoute.$patch({ ...at({ study: study.id, result: number }), json }),
  );
}

async function keep(result: ResultRecord): Promise<void> {
  keepAs(result, changedSettings(result));
  await requireSaved();
}

async function remove({ number }: ResultRecord): Promise<void> {
  hideSource(`result:${number}`);
  await resultRoute.$delete(at({ study: shown().study.id, result: number }));
  await refreshStudy();
}

/** The runs of a method that the next one does not replace. */
export function KeptRuns({ method }: { method: MethodId }): ReactElement | null {
  const latest = useShown((scan, study) => latestResult(study, scan, scan.view.frame, method));
  const kept = useShownList(({ number }, { results }) =>
    results.filter(({ scan, recipe, keptAs }) => scan === number && recipe.method === method && keptAs !== null),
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
        <Line key={result.number}>
          <Button
            icon={Eye}
            name={`Show kept run ${index + 1}`}
            tip="Show it in a pane, and measure it"
            onPress={() => revealSource(`result:${result.number}`)}
          />
          <DraftTextInput
            name={`Name of kept run ${index + 1}`}
            tip={changedSettings(result)}
            value={result.keptAs ?? ''}
            onChange={(name) => keepAs(result, name)}
          />
          <ConfirmButton
            icon={Trash2}
            name={`Delete kept run ${index + 1}`}
            tip="Delete this run"
            question={`The run “${result.keptAs}” will be deleted.`}
            onPress={() => remove(result)}
          />
        </Line>
      ))}
    </Section>
  );
}
