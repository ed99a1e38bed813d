import { useMemo, type ReactElement } from 'react';
import { tableCsv, vialCsv } from '../../core/measure/csv.ts';
import { measureStenosis } from '../../core/measure/stenosis.ts';
import type { VialTable } from '../../core/measure/vial-table.ts';
import { stenosisTable, widthTable, type WidthView } from '../../core/measure/vial-text.ts';
import { setPreferences, useChoice } from '../app/workspace.ts';
import { StripPart, StripPrompt } from '../charts/strip-part.tsx';
import { TableView } from '../charts/table-view.tsx';
import { Select } from '../controls/inputs.tsx';
import { Badge } from '../controls/layout.tsx';
import { SaveCsvButton } from '../export/save-buttons.tsx';
import { allVialTables } from '../export/stored-measurements.ts';
import { useLayerList } from '../study/layer-context.tsx';
import { measuredImages } from '../study/measurement-context.tsx';
import { useShown } from '../study/study-store.ts';
import { usePaced } from '../study/use-paced.ts';

const VIEWS: Record<WidthView | 'stenosis', string> = {
  along: 'Along',
  across: 'Across',
  improvement: 'Improvement',
  fit: 'Fitted',
  stenosis: 'Stenosis',
};

/** The widths of the active line's vials, or the stenosis between two lines. */
export function WidthPart({ table }: { table: VialTable }): ReactElement {
  const [layers, review] = [useLayerList(), usePaced(useShown((scan) => scan.review))];
  const offered = (Object.keys(VIEWS) as (keyof typeof VIEWS)[]).filter(
    (id) => (id !== 'fit' || table.fit !== 'none') && (id !== 'stenosis' || review.measurement.stenosis),
  );
  const view = useChoice('widthView', offered);
  const stenosis = useMemo(
    () => view === 'stenosis' && measureStenosis(measuredImages(layers), review),
    [view, layers, review],
  );
  const text = stenosis ? stenosisTable(stenosis) : widthTable(table, view === 'stenosis' ? 'along' : view);
  const actions = (
    <>
      {layers.some(({ isPreview }) => isPreview) && (
        <Badge tip="Some rows are of an estimate that is still changing">Running</Badge>
      )}
      <Select
        name="Widths"
        tip="Which widths the table shows"
        value={view}
        choices={offered.map((id) => [id, VIEWS[id]] as const)}
        onChange={(widthView) => setPreferences({ widthView })}
      />
      <SaveCsvButton
        name={stenosis ? 'stenosis' : 'FWHM'}
        make={() => (stenosis ? tableCsv(text) : vialCsv(allVialTables()))}
      />
    </>
  );
  return (
    <StripPart title={text.title} isTable actions={actions}>
      {stenosis || table.vials.length > 0 ? (
        <TableView table={text} pinsLast />
      ) : (
        <StripPrompt>No peak on this line stands above the noise.</StripPrompt>
      )}
    </StripPart>
  );
}
