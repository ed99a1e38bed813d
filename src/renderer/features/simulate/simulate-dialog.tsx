import { type ReactElement, useState } from 'react';
import { CancelledError, messageOf } from '../../../core/errors.ts';
import type { Parameters } from '../../../core/parameters.ts';
import { SCANNER_PRESETS, SIMULATION_FIELDS } from '../../../core/scanner/settings.ts';
import { activeScanOf, viewOf } from '../../../core/study/view.ts';
import { Button } from '../../controls/button.tsx';
import { Dialog } from '../../controls/dialog.tsx';
import { FieldForm } from '../../controls/field-form.tsx';
import { Select, TextInput } from '../../controls/inputs.tsx';
import { Hint, Notice, Section, Setting } from '../../controls/layout.tsx';
import { attempt } from '../../controls/messages.ts';
import { cancelJobs, useJobs } from '../../state/jobs/job-store.ts';
import { fetchStudy } from '../../state/study/open-study.ts';
import { useStudyStore } from '../../state/study/study-store.ts';
import { closeDialog, rememberChoices, useWorkspace } from '../../state/workspace.ts';
import { ALL_EXAMPLES, type ExampleId, openExample, simulateStudy, type Simulation } from './simulations.ts';

const { phantom: PHANTOM_FIELD, ...OTHER_FIELDS } = SIMULATION_FIELDS;
const JOB_LABEL = 'Simulating';

const valuesOf = ({ lastChoices }: ReturnType<typeof useWorkspace.getState>): Parameters =>
  lastChoices.simulation ?? SCANNER_PRESETS.simulation.parameters;

async function phantomFrom(id: string): Promise<Simulation['phantom']> {
  if (!id) throw new Error('There is no image to take as the phantom. Import one first.');
  const { study, view } = await fetchStudy(Number(id));
  const scan = activeScanOf(study, view);
  return { scan: scan.id, frame: viewOf(view, scan).frame };
}

function Progress(): ReactElement {
  const job = useJobs(({ jobs }) => jobs.find(({ label }) => label === JOB_LABEL));
  return <progress aria-label={JOB_LABEL} value={job?.total ? job.done / job.total : undefined} />;
}

export function SimulateDialog(): ReactElement {
  const values = useWorkspace(valuesOf);
  const [name, setName] = useState('');
  const [isBusy, setBusy] = useState(false);
  const [failure, setFailure] = useState<string | null>(null);
  const images = useWorkspace(({ studies }) => studies).filter(
    ({ trashedAt, shape }) => !trashedAt && shape.length === 2,
  );
  const [imageId, setImageId] = useState(useStudyStore.getState().study?.id);
  const image = String((images.find(({ id }) => id === imageId) ?? images.at(0))?.id ?? '');
  const phantom = values.phantom as keyof typeof PHANTOM_FIELD.choices;
  const usualName = `${PHANTOM_FIELD.choices[phantom]} (simulated)`;

  const change = (changes: Parameters): void => rememberChoices({ simulation: { ...values, ...changes } });
  const cancel = (): Promise<void> => cancelJobs(({ label }) => label === JOB_LABEL);
  const perform = async (work: () => Promise<unknown>): Promise<void> => {
    setBusy(true);
    setFailure(null);
    try {
      await work();
      closeDialog();
    } catch (error) {
      if (!(error instanceof CancelledError)) setFailure(messageOf(error));
      setBusy(false);
    }
  };
  const simulate = async (): Promise<unknown> =>
    simulateStudy({
      name: name.trim() || usualName,
      parameters: valuesOf(useWorkspace.getState()),
      phantom: phantom === 'image' ? await phantomFrom(image) : null,
    });

  const footer = isBusy ? (
    <>
      <Progress />
      <Button tip="Stop the simulation" onPress={cancel}>
        Cancel
      </Button>
    </>
  ) : (
    <>
      {failure && <Notice tone="error">{failure}</Notice>}
      <Button look="primary" tip="Simulate the scan, and open it as a new study" onPress={() => perform(simulate)}>
        Simulate
      </Button>
    </>
  );
  const close = (): void => {
    if (isBusy) attempt(cancel);
    closeDialog();
  };
  return (
    <Dialog title="New simulated study" width={540} footer={footer} onClose={close}>
      <div style={{ '--label-width': '150px' } as object}>
        <Section>
          <Setting label="Name">
            <TextInput name="Name" tip="The new study’s name" placeholder={usualName} value={name} onChange={setName} />
          </Setting>
          <Setting label="Preset">
            {Object.values(SCANNER_PRESETS).map(({ label, parameters }) => (
              <Button
                key={label}
                tip="Take this scanner, its tracer and a phantom that suits them"
                pressed={Object.entries(parameters).every(([key, value]) => key === 'phantom' || values[key] === value)}
                onPress={() => change(parameters)}
              >
                {label}
              </Button>
            ))}
          </Setting>
          <FieldForm
            fields={{ phantom: PHANTOM_FIELD }}
            values={values}
            onChange={(key, value) => change({ [key]: value })}
          />
          {phantom === 'image' && (
            <Setting label="Image">
              {images.length === 0 && <Hint>Import a 2-D image first.</Hint>}
              {images.length > 0 && (
                <Select
                  name="Phantom image"
                  tip="The study whose scan is the tracer’s distribution"
                  value={image}
                  choices={images.map((each) => [String(each.id), each.name] as const)}
                  onChange={(id) => setImageId(Number(id))}
                />
              )}
            </Setting>
          )}
          <FieldForm fields={OTHER_FIELDS} values={values} onChange={(key, value) => change({ [key]: value })} />
        </Section>
        <Section>
          <Setting label="Or open an example">
            {(Object.keys(ALL_EXAMPLES) as ExampleId[]).map((id) => (
              <Button
                key={id}
                tip={ALL_EXAMPLES[id].description}
                disabled={isBusy}
                onPress={() => perform(() => openExample(id))}
              >
                {ALL_EXAMPLES[id].name}
              </Button>
            ))}
          </Setting>
        </Section>
      </div>
    </Dialog>
  );
}
