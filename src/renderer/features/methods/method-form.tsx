import { Film, Play, Square } from 'lucide-react';
import type { ReactElement } from 'react';
import { type MethodId, METHODS } from '../../../core/methods/table.ts';
import { type Parameters, resolveParameters } from '../../../core/parameters.ts';
import { needsSpacing, recipeOf } from '../../../core/study/recipe.ts';
import { SERIES } from '../../../core/study/series.ts';
import { methodRef, methodsOf } from '../../../core/study/image-ref.ts';
import { shownRefs } from '../../../core/study/view.ts';
import type { JobView } from '../../../main/services/queue.ts';
import { Button } from '../../controls/button.tsx';
import { FieldForm } from '../../controls/field-form.tsx';
import { Checkbox } from '../../controls/inputs.tsx';
import { Hint, Line, Notice, Row, Section } from '../../controls/layout.tsx';
import { cancelJobs, targetKey, useJobs } from '../../state/jobs/job-store.ts';
import { requestRun, runOnEveryFrame } from '../../state/jobs/run-methods.ts';
import { editSettings, endGesture } from '../../state/study/editing.ts';
import { shown, useShown, useView } from '../../state/study/study-store.ts';
import { revealImage } from '../../state/view/pane-edits.ts';

function runInPane(method: MethodId, draft = false): void {
  if (!methodsOf(shownRefs(shown().scan, shown().view)).includes(method)) revealImage(methodRef(method));
  requestRun(method, { draft });
}

function setParameters(method: MethodId, parameters: Parameters, draft = false): void {
  editSettings(
    { parameters: { ...shown().scan.settings.parameters, [method]: parameters } },
    draft ? `slide ${method}` : null,
  );
  runInPane(method, draft);
}

function settle(method: MethodId): void {
  endGesture();
  requestRun(method);
}

function RunControls({ method }: { method: MethodId }): ReactElement {
  const study = useShown((_, { id }) => id);
  const scan = useShown(({ id }) => id);
  const frame = useView('frame');
  const frames = useShown(({ origin }) => origin.frames);
  const lacksSpacing = useShown((open) => needsSpacing(recipeOf(open, method), open));
  const isOurs = ({ kind, target }: JobView): boolean =>
    kind === 'run' && target?.study === study && target.scan === scan && target.method === method;
  const jobs = useJobs((state) => state.jobs).filter(isOurs);
  const failure = useJobs(({ failures }) => failures[targetKey({ study, scan, frame, method })]);
  const { label } = SERIES[method];
  if (lacksSpacing)
    return <Notice tone="warning">{`${label} needs the pixel spacing. Give it in its pane, or under Study.`}</Notice>;
  const [first] = jobs;
  return (
    <>
      {first ? (
        <Line>
          <Button
            icon={Square}
            tip={`Stop ${label}, and keep its last stored result`}
            onPress={() => cancelJobs(isOurs)}
          >
            Cancel
          </Button>
          <progress aria-label={`${label} progress`} value={first.total > 0 ? first.done / first.total : undefined} />
          {jobs.length > 1 && <Hint>{jobs.length} frames to go</Hint>}
        </Line>
      ) : (
        <Row>
          <Button
            icon={Play}
            name={`Run ${label}`}
            tip={`Run ${label} with these settings`}
            onPress={() => runInPane(method)}
          >
            Run
          </Button>
          {frames > 1 && (
            <Button
              icon={Film}
              tip={`Run ${label} with these settings on all ${frames} frames`}
              onPress={() => runOnEveryFrame(method)}
            >
              Run on every frame
            </Button>
          )}
        </Row>
      )}
      {failure && <Notice tone="error">{failure}</Notice>}
    </>
  );
}

/** A method's settings. Any change runs it again, and a slider shows the result as it moves. */
export function MethodForm({ method }: { method: MethodId }): ReactElement {
  const { fields, presets } = METHODS[method];
  const given = useShown(({ settings }) => settings.parameters[method]);
  const sliceBySlice = useShown(({ settings }) => settings.sliceBySlice);
  const isVolume = useShown(({ origin }) => origin.grid.shape.length === 3);
  const stateOf = (parameters: Parameters = {}): string => JSON.stringify(resolveParameters(fields, parameters));
  const usual = Object.values(presets).find((preset) => stateOf(preset) === stateOf(given));
  // A field that is in the name alone is set by the choice of PSF.
  const hasFields = Object.values(fields).some(({ isInName }) => !isInName);
  const hasDefaultPreset = Object.values(presets).some((preset) => stateOf(preset) === stateOf());
  const presetButtons = Object.entries(hasDefaultPreset ? presets : { Default: {}, ...presets }).map(
    ([name, preset]) => (
      <Button
        key={name}
        tip={`Use the “${name}” settings`}
        pressed={stateOf(preset) === stateOf(given)}
        onPress={() => setParameters(method, preset)}
      >
        {name}
      </Button>
    ),
  );
  return (
    <Section>
      {!hasFields && (
        <Hint>It estimates the noise and the PSF from the scan. A scan of a point source makes it surer.</Hint>
      )}
      {hasFields && <Row>{presetButtons}</Row>}
      {hasFields && (
        <FieldForm
          fields={fields}
          values={given ?? {}}
          usual={usual}
          onChange={(key, value, isSliding) => setParameters(method, { ...given, [key]: value }, isSliding)}
          onSettle={() => settle(method)}
        />
      )}
      {isVolume && (
        <Checkbox
          name="Slice by slice"
          tip="Every method treats each slice as a 2-D image of its own, in place of true 3-D"
          value={sliceBySlice}
          onChange={(value) => editSettings({ sliceBySlice: value })}
        />
      )}
      <RunControls method={method} />
    </Section>
  );
}
