import type { ReactElement } from 'react';
import type { Experiment } from '../../../core/experiment/experiment.ts';
import { GRID_ROWS, usualExperimentFigure } from '../../../core/experiment/scan-grid.ts';
import { quantitiesOf, TREND_QUANTITIES } from '../../../core/measure/iron/rows.ts';
import type { FigureOptions } from '../../../core/study/figure-options.ts';
import { Checkbox, Select } from '../../controls/inputs.tsx';
import { Section, Setting } from '../../controls/layout.tsx';
import { useWorkspace } from '../../state/workspace.ts';

type Choices = NonNullable<FigureOptions['experiment']>;

interface FormProps {
  experiment: Experiment;
  /** They are undefined while the figure is not of the experiment. */
  choices: Choices | undefined;
  onSwitch: (isOfExperiment: boolean) => void;
  onChange: (choices: Choices) => void;
}

/** The figure starts with the quantity that the groups were last looked at in. */
export function firstExperimentFigure(experiment: Experiment): Choices {
  const usual = usualExperimentFigure(experiment);
  const { experimentQuantity } = useWorkspace.getState().lastChoices;
  return {
    ...usual,
    quantity: quantitiesOf(experiment.readings).find((each) => each === experimentQuantity) ?? usual.quantity,
  };
}

export function ExperimentForm({ experiment, choices, onSwitch, onChange }: FormProps): ReactElement {
  return (
    <Section title="Experiment">
      <Checkbox
        name="Of the whole experiment"
        tip="Otherwise of single scans and their results"
        value={choices !== undefined}
        onChange={onSwitch}
      />
      {choices && experiment.readings.length > 0 && (
        <>
          <Setting label="Rows">
            <Select
              name="Rows"
              tip="Whose scans are shown"
              value={choices.rows}
              choices={GRID_ROWS}
              onChange={(rows) => onChange({ ...choices, rows })}
            />
          </Setting>
          <Setting label="Plot">
            <Select
              name="Plot of"
              tip="What the plots under the images show"
              value={choices.quantity}
              choices={quantitiesOf(experiment.readings).map((each) => [each, TREND_QUANTITIES[each]] as const)}
              onChange={(quantity) => onChange({ ...choices, quantity })}
            />
          </Setting>
        </>
      )}
    </Section>
  );
}
