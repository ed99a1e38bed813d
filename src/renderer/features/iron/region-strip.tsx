import { Circle, Square, WandSparkles } from 'lucide-react';
import { type ReactElement, useMemo } from 'react';
import { regionCsv } from '../../../core/measure/iron/csv.ts';
import { calibrationPlot } from '../../../core/measure/iron/plot.ts';
import type { Quantification } from '../../../core/measure/iron/quantification.ts';
import { ironTable, regionTable } from '../../../core/measure/iron/region-text.ts';
import { EMPTY_CELL, type TextTable } from '../../../core/measure/text-table.ts';
import { Chart } from '../../charts/chart.tsx';
import { StripPart, StripPrompt } from '../../charts/strip-part.tsx';
import { TableView } from '../../charts/table-view.tsx';
import { Row } from '../../controls/layout.tsx';
import { CommandButton } from '../../state/command-button.tsx';
import { useQuantification } from '../../state/layers/measurement-context.tsx';
import { SaveCsvButton, SavePlotButton } from '../export/save-buttons.tsx';

/** The regions' table, with the iron table's own columns after each region's name and role. */
function tableOf(quantification: Quantification): TextTable {
  const [regions, iron] = [regionTable(quantification), ironTable(quantification)];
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

/** Every region's statistics, and the calibration line once there is one. */
export function RegionStrip(): ReactElement {
  const quantification = useQuantification();
  const plot = useMemo(() => quantification && calibrationPlot(quantification), [quantification]);
  if (!quantification) {
    return (
      <StripPart title="Regions">
        <StripPrompt>
          <p>Draw a region around each vial, or click a peak to grow one from a threshold.</p>
          <Row>
            <CommandButton id="tool-rectangle" icon={Square}>
              Draw a rectangle
            </CommandButton>
            <CommandButton id="tool-ellipse" icon={Circle}>
              Draw an ellipse
            </CommandButton>
            <CommandButton id="tool-threshold" icon={WandSparkles}>
              Grow from a peak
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
        title={table.title}
        isTable
        actions={<SaveCsvButton name="regions" make={() => regionCsv(quantification)} />}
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
