import { useMemo, type ReactElement } from 'react';
import { tableCsv } from '../../../core/measure/csv.ts';
import { vialCsv } from '../../../core/measure/vials/csv.ts';
import { measureStenosis } from '../../../core/measure/vials/stenosis.ts';
import type { VialTable } from '../../../core/measure/vials/vial-table.ts';
import { offersView, stenosisTable, widthTable, type WidthView } from '../../../core/measure/vials/vial-text.ts';
import { StripPart, StripPrompt } from '../../charts/strip-part.tsx';
import { TableView } from '../../charts/table-view.tsx';
import { Select } from '../../controls/inputs.tsx';
import { Badge } from '../../controls/layout.tsx';
import { useLayerList } from '../../state/layers/layer-context.tsx';
import { useMeasuredImages } from '../../state/layers/measurement-context.tsx';
import { usePaced } from '../../state/layers/use-paced.ts';
import { useShown } from '../../state/study/study-store.ts';
import { setPreferences, useChoice } from '../../state/workspace.ts';
import { SaveCsvButton } from '../export/save-buttons.tsx';
import { allVialTables } from '../export/stored-measurements.ts';

const VIEWS: Record<WidthView | 'stenosis', string> = {
  along: 'Along',
  across: 'Across',
  through: 'Through the slices',
  improvement: 'Improvement',
  fit: 'Fitted',
  stenosis: 'Stenosis',
};

/** The widths of the active line's vials, or the stenosis between two lines. */
export function WidthPart({ table }: { table: VialTable }): ReactElement {
  const layers = useLayerList();
  const review = usePaced(useShown((scan) => scan.review));
  const offered = (Object.keys(VIEWS) as (keyof typeof VIEWS)[]).filter((id) =>
    id === 'stenosis' ? review.measurement.stenosis : offersView(table, id),
  );
  const images = useMeasuredImages();
  const view = useChoice('widthView', offered);
  const stenosis = useMemo(() => view === 'stenosis' && measureStenosis(images, review), [view, images, review]);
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
