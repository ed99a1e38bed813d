import { type ReactElement, type ReactNode, useMemo, useState } from 'react';
import {
  type IronRow,
  ironRowsCsv,
  quantitiesOf,
  TREND_QUANTITIES,
  type TrendQuantity,
} from '../../../core/measure/iron/rows.ts';
import { timeCurvePlot, timeCurveTable } from '../../../core/measure/iron/time-curve.ts';
import { trendPlot, trendTable } from '../../../core/measure/iron/trend.ts';
import type { TextTable } from '../../../core/measure/text-table.ts';
import { Chart } from '../../charts/chart.tsx';
import { StripPart } from '../../charts/strip-part.tsx';
import { TableView } from '../../charts/table-view.tsx';
import { Select } from '../../controls/inputs.tsx';
import { useCache } from '../../state/study/cache-store.ts';
import { SaveCsvButton, SavePlotButton } from '../export/save-buttons.tsx';

interface PartsProps {
  rows: readonly IronRow[];
  /** Switches to the strip's other views. */
  children: ReactNode;
}

function RowsTable({ table, children }: { table: TextTable; children: ReactNode }): ReactElement {
  const save = <SaveCsvButton name="iron" isOfStudy make={() => ironRowsCsv(useCache.getState().findings.iron.rows)} />;
  return (
    <StripPart
      title={table.title}
      isTable
      actions={
        <>
          {children}
          {save}
        </>
      }
    >
      <TableView table={table} />
    </StripPart>
  );
}

/** The same regions in each scan of the study, against time. */
export function TrendParts({ rows, children }: PartsProps): ReactElement {
  const [wanted, setWanted] = useState<TrendQuantity>();
  const quantities = quantitiesOf(rows);
  const quantity = quantities.find((each) => each === wanted) ?? quantities[0];
  const [table, plot] = useMemo(() => [trendTable(rows), trendPlot(rows, quantity)] as const, [rows, quantity]);
  const choices = quantities.map((each) => [each, TREND_QUANTITIES[each]] as const);
  const actions = (
    <>
      <Select name="Trend of" tip="What the plot shows" value={quantity} choices={choices} onChange={setWanted} />
      <SavePlotButton name="trend" plot={plot} />
    </>
  );
  return (
    <>
      <RowsTable table={table}>{children}</RowsTable>
      <StripPart title="Trend" actions={actions}>
        <Chart name="Trend" plot={plot} />
      </StripPart>
    </>
  );
}

/** The regions of a time series, against seconds. */
export function TimeCurveParts({ rows, children }: PartsProps): ReactElement {
  const [table, plot] = useMemo(() => [timeCurveTable(rows), timeCurvePlot(rows)] as const, [rows]);
  return (
    <>
      <RowsTable table={table}>{children}</RowsTable>
      <StripPart title="Against time" actions={<SavePlotButton name="time curve" plot={plot} />}>
        <Chart name="Time curves" plot={plot} />
      </StripPart>
    </>
  );
}
