import { Play } from 'lucide-react';
import type { ReactElement } from 'react';
import { needsSpacing, recipeOf } from '../../../core/study/recipe.ts';
import { Button } from '../../controls/button.tsx';
import { asSentence } from '../../controls/messages.ts';
import { jobFor, useJobs } from '../../state/jobs/job-store.ts';
import { requestRun } from '../../state/jobs/run-methods.ts';
import type { Layer } from '../../state/layers/use-layers.ts';
import { editGeometry } from '../../state/study/editing.ts';
import { shown, useGrid, useShown } from '../../state/study/study-store.ts';
import { SpacingInputs } from '../geometry/geometry-form.tsx';
import styles from '../stage/viewer.module.css';

function SpacingPrompt({ label }: { label: string }): ReactElement {
  const grid = useGrid();
  return (
    <>
      <p>{label} needs the size of a pixel, in millimetres.</p>
      <div className={styles.spacing}>
        <SpacingInputs grid={grid} onChange={(spacingMm) => editGeometry(shown().scan.id, { spacingMm })} />
      </div>
    </>
  );
}

/** Says why a pane is empty, and offers what would fill it. */
export function PanePrompt({ layer }: { layer: Layer }): ReactElement | null {
  const { content, runKey, image } = layer;
  const { method, label } = content;
  const state = useJobs(({ jobs }) => (jobFor(jobs, runKey ?? '') ?? jobFor(jobs, runKey ?? '', 'check'))?.state);
  const failure = useJobs(({ failures }) => failures[runKey ?? '']) ?? layer.failure;
  const lacksSpacing = useShown((scan) => !image && method !== null && needsSpacing(recipeOf(scan, method), scan));
  if (image || (content.address && !failure)) return null;

  const prompt = (): ReactElement => {
    if (lacksSpacing) return <SpacingPrompt label={label} />;
    if (state) return <p>{state === 'queued' ? 'Waiting for its turn…' : 'Working…'}</p>;
    return (
      <>
        {failure ? (
          <p role="alert" className={styles.failure}>
            {asSentence(failure)}
          </p>
        ) : (
          <p>Not run yet.</p>
        )}
        {method && (
          <Button icon={Play} tip={`Run ${label} with its present settings`} onPress={() => requestRun(method)}>
            Run
          </Button>
        )}
      </>
    );
  };
  return <div className={styles.prompt}>{prompt()}</div>;
}
