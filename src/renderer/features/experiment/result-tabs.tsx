import { Download } from 'lucide-react';
import { type ReactElement, type ReactNode, useMemo } from 'react';
import { curvesCsv, longCsv, standardsCsv, wideCsv } from '../../../core/experiment/csv.ts';
import type { Experiment } from '../../../core/experiment/experiment.ts';
import { groupPlots } from '../../../core/experiment/plots.ts';
import { curveTable, curveTestTable, groupTable } from '../../../core/experiment/tables.ts';
import { levelTable, type Tracer, tracerPlot, tracerTable } from '../../../core/experiment/tracers.ts';
import { tableCsv } from '../../../core/measure/csv.ts';
import { quantitiesOf, TREND_QUANTITIES } from '../../../core/measure/iron/rows.ts';
import type { TextTable } from '../../../core/measure/text-table.ts';
import { controlGroupOf } from '../../../core/study/subjects.ts';
import { Chart } from '../../charts/chart.tsx';
import { TableView } from '../../charts/table-view.tsx';
import { Button } from '../../controls/button.tsx';
import { Select } from '../../controls/inputs.tsx';
import { Hint, Section } from '../../controls/layout.tsx';
import { edit } from '../../state/study/editing.ts';
import { useShown } from '../../state/study/study-store.ts';
import { rememberChoices, useWorkspace } from '../../state/workspace.ts';
import { saveMeasurement, SavePlotButton } from '../export/save-buttons.tsx';
import styles from './experiment.module.css';

const PLOT_HEIGHT_PX = 270;

function SaveButton({
  name,
  tip,
  make,
  children,
}: {
  name: string;
  tip: string;
  make: () => string;
  children: ReactNode;
}): ReactElement {
  return (
    <Button icon={Download} tip={tip} onPress={() => saveMeasurement(name, 'csv', make, true)}>
      {children}
    </Button>
  );
}

function TableSection({ table, children }: { table: TextTable; children?: ReactNode }): ReactElement | null {
  if (table.rows.length === 0) return null;
  return (
    <Section title={table.title} actions={children}>
      <TableView table={table} />
    </Section>
  );
}

function ControlChoice(): ReactElement | null {
  const groups = useShown((_, study) => study.groups.map(({ id, name }) => [id, name] as const));
  const controlId = useShown((_, study) => controlGroupOf(study)?.id ?? '');
  if (groups.length < 2) return null;
  return (
    <label>
      Control
      <Select
        name="Control"
        tip="The group that each other is tested against"
        value={controlId}
        choices={groups}
        onChange={(controlGroupId) => edit((study) => ({ ...study, controlGroupId }))}
      />
    </label>
  );
}

export function GroupsTab({ experiment }: { experiment: Experiment }): ReactElement {
  const wanted = useWorkspace(({ lastChoices }) => lastChoices.experimentQuantity);
  const quantities = quantitiesOf(experiment.readings);
  const quantity = quantities.find((each) => each === wanted) ?? quantities[0];
  const [table, plots] = useMemo(
    () => [groupTable(experiment, quantity), groupPlots(experiment, quantity)] as const,
    [experiment, quantity],
  );
  return (
    <div className={styles.tab}>
      <div className={styles.bar}>
        <label>
          Show
          <Select
            name="Show"
            tip="What the plots, the tests and the CSV for Prism are of. Cells need the iron per cell, and a share of the dose needs doses."
            value={quantity}
            choices={quantities.map((each) => [each, TREND_QUANTITIES[each]] as const)}
            onChange={(experimentQuantity) => rememberChoices({ experimentQuantity })}
          />
        </label>
        <ControlChoice />
        <SaveButton
          name="readings"
          tip="Save a row for each scan and region"
          make={() => longCsv({ rows: experiment.rows, tracers: [] })}
        >
          Long CSV
        </SaveButton>
        <SaveButton
          name="groups"
          tip="Save a column for each subject, to paste into Prism"
          make={() => wideCsv(experiment, quantity)}
        >
          CSV for Prism
        </SaveButton>
      </div>
      <div className={styles.results} role="region" aria-label="Groups, scrolling" tabIndex={0}>
        <div className={styles.plots}>
          {plots.map((plot, nth) => (
            <Section key={nth} title={plot.title} actions={<SavePlotButton name={String(plot.title)} plot={plot} />}>
              <Chart name={String(plot.title)} plot={plot} height={PLOT_HEIGHT_PX} />
            </Section>
          ))}
        </div>
        <TableSection table={table} />
      </div>
    </div>
  );
}

export function HalfLivesTab({ experiment }: { experiment: Experiment }): ReactElement {
  const [curves, tests] = useMemo(() => [curveTable(experiment), curveTestTable(experiment)], [experiment]);
  return (
    <div className={styles.results} role="region" aria-label="Half-lives, scrolling" tabIndex={0}>
      {curves.rows.length === 0 && (
        <Section>
          <Hint>A half-life needs a subject with several timed scans, or a time series.</Hint>
        </Section>
      )}
      <TableSection table={curves}>
        <SaveButton
          name="half-lives"
          tip="Save each half-life and area with its interval"
          make={() => curvesCsv(experiment)}
        >
          CSV
        </SaveButton>
      </TableSection>
      <TableSection table={tests} />
    </div>
  );
}

export function TracersTab({ tracers }: { tracers: readonly Tracer[] }): ReactElement {
  const [lines, levels, plot] = useMemo(
    () => [tracerTable(tracers), levelTable(tracers), tracerPlot(tracers)] as const,
    [tracers],
  );
  return (
    <div className={styles.results} role="region" aria-label="Tracers, scrolling" tabIndex={0}>
      <TableSection table={lines}>
        <SaveButton name="tracers" tip="Save the table of tracers" make={() => tableCsv(lines)}>
          Tracers CSV
        </SaveButton>
      </TableSection>
      <div className={styles.plots}>
        <Section title="Dilution series" actions={<SavePlotButton name="dilution series" plot={plot} />}>
          <Chart name="Dilution series" plot={plot} height={PLOT_HEIGHT_PX + 60} />
        </Section>
        <TableSection table={levels}>
          <SaveButton name="standards" tip="Save a row for each standard" make={() => standardsCsv(tracers)}>
            Standards CSV
          </SaveButton>
        </TableSection>
      </div>
    </div>
  );
}
