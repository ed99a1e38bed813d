import { type ReactElement, useMemo } from 'react';
import { psnrPlot } from '../../../core/analysis/psnr-plot.ts';
import { formatFixed } from '../../../core/display/numbers.ts';
import { psnrDb } from '../../../core/image/psnr.ts';
import { numberCell, numberColumns, textColumns } from '../../../core/measure/text-table.ts';
import { Chart } from '../../charts/chart.tsx';
import { TableView } from '../../charts/table-view.tsx';
import { Section } from '../../controls/layout.tsx';
import { useLayerList } from '../../state/layers/layer-context.tsx';
import { useLayers } from '../../state/layers/use-layers.ts';
import { useShown } from '../../state/study/study-store.ts';
import { SavePlotButton } from '../export/save-buttons.tsx';

const TITLE = 'PSNR against the truth';

function Comparison(): ReactElement {
  const [scan, truth] = useLayers(['reconstruction', 'truth']).map(({ image }) => image);
  const scanDb = useMemo(() => scan && truth && psnrDb(scan, truth), [scan, truth]);
  const layers = useLayerList();
  const number = useShown((open) => open.number);
  const traces = useMemo(
    () =>
      layers.flatMap(({ source: { label, series, result, isResidual } }) =>
        result?.psnr && result.scan === number && !isResidual ? { label, series, psnr: result.psnr } : [],
      ),
    [layers, number],
  );
  const plot = useMemo(() => psnrPlot(traces), [traces]);
  const rows = [
    { ...layers[0].source, db: scanDb },
    ...traces.map((trace) => ({ ...trace, db: trace.psnr.finalDb })),
  ].map(({ label, series, db }) => ({
    series,
    cells: [{ text: label }, numberCell(db, (value) => formatFixed(value, 2))],
  }));
  return (
    <Section title={TITLE} actions={<SavePlotButton name="PSNR" plot={plot} />}>
      <TableView
        table={{ title: TITLE, columns: [...textColumns('Image'), ...numberColumns('PSNR (dB)')], rows, notes: [] }}
      />
      {traces.length > 0 && <Chart name="PSNR" plot={plot} height={210} />}
    </Section>
  );
}

/** Only a simulated scan has a truth to compare with. */
export function PsnrSection(): ReactElement | null {
  return useShown(({ origin }) => origin.hasTruth) ? <Comparison /> : null;
}
