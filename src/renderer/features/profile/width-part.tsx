import { group } from 'd3-array';
import type { ReactElement } from 'react';
import type { ScanInput } from '../../../core/analysis/scan-input.ts';
import { tableCsv } from '../../../core/measure/csv.ts';
import { cautionsOn } from '../../../core/measure/measured-image.ts';
import { vialCsv } from '../../../core/measure/vials/csv.ts';
import type { VialTable } from '../../../core/measure/vials/vial-table.ts';
import { offersView, stenosisTable, widthTable, type WidthView } from '../../../core/measure/vials/vial-text.ts';
import { type ImageRef, includesRef } from '../../../core/study/image-ref.ts';
import { shownRefs } from '../../../core/study/view.ts';
import { StripPart, StripPrompt } from '../../charts/strip-part.tsx';
import { TableView } from '../../charts/table-view.tsx';
import { Select } from '../../controls/inputs.tsx';
import { Badge } from '../../controls/layout.tsx';
import { useMeasuredLayers } from '../../state/layers/use-layers.ts';
import { useMeasured, useMeasuredFrameText } from '../../state/layers/measurement-context.tsx';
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

/** What the table itself cannot show: the cautions on results that have no pane to carry them, and the rows that it lacks. */
function notesOn({ images, skipped }: ScanInput, inPanes: readonly ImageRef[]): string[] {
  const cautions = images
    .filter(({ ref, isOfOtherGeometry }) => isOfOtherGeometry || !includesRef(inPanes, ref))
    .flatMap((image) => cautionsOn(image).map(({ label, reason }) => `${image.label}: ${label}. ${reason}`));
  const missing = [...group(skipped, ({ reason }) => reason)].map(
    ([reason, own]) => `No row for ${own.map(({ label }) => label).join(', ')}: ${reason}`,
  );
  return [...cautions, ...missing];
}

/** The widths of the active line's vials, or the stenosis between two lines. */
export function WidthPart({ table }: { table: VialTable }): ReactElement {
  const layers = useMeasuredLayers();
  const measured = useMeasured();
  const inPanes = useShown((scan, _, view) => shownRefs(scan, view));
  const frameText = useMeasuredFrameText();
  const offered = (Object.keys(VIEWS) as (keyof typeof VIEWS)[]).filter((id) =>
    id === 'stenosis' ? measured.stenosis : offersView(table, id),
  );
  const view = useChoice('widthView', offered);
  const stenosis = view === 'stenosis' && measured.stenosis;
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
    <StripPart title={text.title + frameText} isTable actions={actions}>
      {stenosis || table.vials.length > 0 ? (
        <TableView table={{ ...text, notes: [...notesOn(measured.input, inPanes), ...text.notes] }} pinsLast />
      ) : (
        <StripPrompt>No peak on this line stands above the noise.</StripPrompt>
      )}
    </StripPart>
  );
}
