import { Target } from 'lucide-react';
import { type ReactElement, useMemo } from 'react';
import { regionCsv } from '../../../core/measure/iron/csv.ts';
import { calibrationPlot } from '../../../core/measure/iron/plot.ts';
import type { Quantification } from '../../../core/measure/iron/quantification.ts';
import { ironTable, regionTable } from '../../../core/measure/iron/region-text.ts';
import { trendRows } from '../../../core/measure/iron/trend.ts';
import { EMPTY_CELL, type TextTable } from '../../../core/measure/text-table.ts';
import { Chart } from '../../charts/chart.tsx';
import { StripPart, StripPrompt } from '../../charts/strip-part.tsx';
import { TableView } from '../../charts/table-view.tsx';
import { Select } from '../../controls/inputs.tsx';
import { Row } from '../../controls/layout.tsx';
import { CommandButton } from '../../state/command-button.tsx';
import { useMeasuredFrameText, useQuantification } from '../../state/layers/measurement-context.tsx';
import { useCache } from '../../state/study/cache-store.ts';
import { useShown } from '../../state/study/study-store.ts';
import { setPreferences, useChoice } from '../../state/workspace.ts';
import { SaveCsvButton, SavePlotButton } from '../export/save-buttons.tsx';
import { TimeCurveParts, TrendParts } from './trend-parts.tsx';

const VIEWS = { regions: 'This scan', trend: 'Over the days', time: 'Over the frames' };

/** The regions' table, with the iron table's own columns after each region's name and role. */
function tableOf(quantification: Quantification): TextTable {
  const regions = regionTable(quantification);
  const iron = ironTable(quantification);
  if (!iron) return regions;
  const withIron = quantification.regions.filter(({ ironUg }) => ironUg !== null);
  const spliced = <T,>(list: readonly T[], added: readonly T[]): T[] => [
    ...list.slice(0, 2),
    ...added.slice(2),
    ...list.slice(2),
  ];
  const rows = regions.rows.map(({ cells }, index) => {
    const added =
      iron.rows[withIron.indexOf(quantification.regions[index])]?.cells ?? iron.columns.map(() => EMPTY_CELL);
    return { cells: spliced(cells, added) };
  });
  return {
    ...regions,
    columns: spliced(regions.columns, iron.columns),
    rows,
    notes: [...regions.notes, ...iron.notes],
  };
}

/** Every region's statistics with the calibration line, or the regions' course over days or frames. */
export function RegionStrip(): ReactElement {
  const quantification = useQuantification();
  const plot = useMemo(() => quantification && calibrationPlot(quantification), [quantification]);
  const rows = useCache(({ findings }) => findings.iron.rows);
  const scanId = useShown(({ id }) => id);
  const frameText = useMeasuredFrameText();
  const frames = useShown(({ origin }) => origin.frames);
  const subjectId = useShown((scan) => scan.subjectId);
  const [trend, curves] = useMemo(() => {
    // Groups are compared under Experiment, where a curve for every subject would be too many here.
    const own = rows.some(({ group }) => group) ? rows.filter((row) => row.subjectId === subjectId) : rows;
    return [trendRows(own), frames > 1 ? rows.filter(({ scan }) => scan === scanId) : []];
  }, [rows, scanId, subjectId, frames]);
  const views = [
    ...(curves.length > 0 ? ['time' as const] : []),
    'regions' as const,
    ...(trend.length > 0 ? ['trend' as const] : []),
  ];
  const view = useChoice('ironView', views);
  const switcher = views.length > 1 && (
    <Select
      name="Iron view"
      tip="What is shown here"
      value={view}
      choices={views.map((id) => [id, VIEWS[id]] as const)}
      onChange={(ironView) => setPreferences({ ironView })}
    />
  );
  if (view === 'trend') return <TrendParts rows={trend}>{switcher}</TrendParts>;
  if (view === 'time') return <TimeCurveParts rows={curves}>{switcher}</TimeCurveParts>;
  if (!quantification) {
    return (
      <StripPart title="Regions" actions={switcher}>
        <StripPrompt>
          <p>Click each source to measure its iron. Drawn and threshold regions are in the toolbar.</p>
          <Row>
            <CommandButton id="tool-source" icon={Target}>
              Measure iron
            </CommandButton>
          </Row>
        </StripPrompt>
      </StripPart>
    );
  }
  const table = tableOf(quantification);
  return (
    <>
      <StripPart
        title={table.title + frameText}
        isTable
        actions={
          <>
            {switcher}
            <SaveCsvButton name="regions" make={() => regionCsv(quantification)} />
          </>
        }
      >
        <TableView table={table} />
      </StripPart>
      {plot && (
        <StripPart title="Calibration line" actions={<SavePlotButton name="calibration" plot={plot} />}>
          <Chart name="Calibration" plot={plot} />
        </StripPart>
      )}
    </>
  );
}
