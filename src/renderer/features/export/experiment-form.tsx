import { type ReactElement, useState } from 'react';
import { timeHeading } from '../../../core/duration.ts';
import type { Experiment } from '../../../core/experiment/experiment.ts';
import { GRID_ROWS } from '../../../core/experiment/scan-grid.ts';
import { quantitiesOf, TREND_QUANTITIES } from '../../../core/measure/iron/rows.ts';
import type { ExperimentFigure } from '../../../core/study/figure-options.ts';
import { Checkbox, Select } from '../../controls/inputs.tsx';
import { Section, Setting, Stack } from '../../controls/layout.tsx';
import { TickList } from './tick-list.tsx';

interface FormProps {
  experiment: Experiment;
  /** They are undefined while the figure is not of the experiment. */
  choices: ExperimentFigure | undefined;
  onSwitch: (isOfExperiment: boolean) => void;
  onChange: (choices: ExperimentFigure) => void;
}

function without<T>(all: readonly T[], some: readonly T[]): T[] {
  return all.filter((each) => !some.includes(each));
}

function PicturedScans({
  experiment,
  choices,
  onChange,
}: Pick<FormProps, 'experiment' | 'onChange'> & { choices: ExperimentFigure }): ReactElement {
  const { subjects, pointsHours, unit } = experiment;
  const leftOut = choices.leftOut ?? { subjectIds: [], hours: [] };
  const [startsOpen] = useState(leftOut.subjectIds.length + leftOut.hours.length > 0);
  const ids = subjects.map(({ id }) => id);
  return (
    <details open={startsOpen}>
      <summary title="Which scans are pictured. The plots are of all of them.">Choose subjects and times</summary>
      <Stack>
        <span />
        <TickList
          name="Subjects"
          choices={subjects.map(({ id, name }) => [id, name] as const)}
          ticked={without(ids, leftOut.subjectIds)}
          onChange={(ticked) => onChange({ ...choices, leftOut: { ...leftOut, subjectIds: without(ids, ticked) } })}
        />
        <span />
        <TickList
          name="Times"
          choices={pointsHours.map((hours) => [hours, timeHeading(hours, unit)] as const)}
          ticked={without(pointsHours, leftOut.hours)}
          onChange={(ticked) => onChange({ ...choices, leftOut: { ...leftOut, hours: without(pointsHours, ticked) } })}
        />
      </Stack>
    </details>
  );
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
          <PicturedScans experiment={experiment} choices={choices} onChange={onChange} />
        </>
      )}
    </Section>
  );
}
