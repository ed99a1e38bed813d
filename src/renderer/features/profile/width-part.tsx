import { group } from 'd3-array';
import type { ReactElement } from 'react';
import type { ScanInput } from '../../../core/analysis/scan-input.ts';
import { cautionsOn } from '../../../core/measure/measured-image.ts';
import { ratioCsv, vialCsv } from '../../../core/measure/vials/csv.ts';
import type { VialTable } from '../../../core/measure/vials/vial-table.ts';
import type { Measurements } from '../../../core/analysis/measure.ts';
import { diameterJobOf } from '../../../core/analysis/object-inputs.ts';
import type { TextTable } from '../../../core/measure/text-table.ts';
import { pairTable } from '../../../core/measure/vials/resolution-text.ts';
import { diameterTable, withDiameterRow } from '../../../core/measure/vials/size-text.ts';
import { offersView, ratioTable, widthTable } from '../../../core/measure/vials/vial-text.ts';
import { type ImageRef, includesRef } from '../../../core/study/image-ref.ts';
import { shownRefs } from '../../../core/study/view.ts';
import { StripPart, StripPrompt } from '../../charts/strip-part.tsx';
import { TableView } from '../../charts/table-view.tsx';
import { Select } from '../../controls/inputs.tsx';
import { Badge } from '../../controls/layout.tsx';
import { useMeasuredLayers } from '../../state/layers/use-layers.ts';
import { useMeasured, useMeasuredFrameText } from '../../state/layers/measurement-context.tsx';
import { useCache } from '../../state/study/cache-store.ts';
import { useShown } from '../../state/study/study-store.ts';
import { setPreferences, useChoice } from '../../state/workspace.ts';
import { SaveCsvButton } from '../export/save-buttons.tsx';
import { allVialTables } from '../export/stored-measurements.ts';

const VIEWS = {
  along: 'Along',
  across: 'Across',
  through: 'Through the slices',
  improvement: 'Improvement',
  fit: 'Fitted',
  diameter: 'Diameter',
  resolution: 'Resolution',
  ratio: 'Ratio of two lines',
};
type View = keyof typeof VIEWS;

/** The table that a view shows. It is null where there is nothing to show. */
function tableFor(view: View, table: VialTable, { widthRatio }: Measurements): TextTable | null {
  if (view === 'ratio') return widthRatio && ratioTable(widthRatio);
  if (view === 'diameter') return diameterTable(table);
  if (view === 'resolution') return pairTable(table);
  if (!offersView(table, view)) return null;
  return view === 'along' ? withDiameterRow(widthTable(table, view), table) : widthTable(table, view);
}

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

/** The widths of the active line's vials, or what else is measured of them. */
export function WidthPart({ table }: { table: VialTable }): ReactElement {
  const layers = useMeasuredLayers();
  const measured = useMeasured();
  const inPanes = useShown((scan, _, view) => shownRefs(scan, view));
  const frameText = useMeasuredFrameText();
  const tables = new Map((Object.keys(VIEWS) as View[]).map((id) => [id, tableFor(id, table, measured)]));
  const offered = [...tables.keys()].filter((id) => tables.get(id));
  const view = useChoice('widthView', offered);
  const text = tables.get(view) as TextTable;
  const isRatio = view === 'ratio';
  const isSizing =
    useShown((scan, study) => diameterJobOf(study, scan) !== null) && table.noun === 'Vial' && !table.sizes;
  const failure = useCache((cache) => cache.analysisFailure);
  const actions = (
    <>
      {layers.some(({ isPreview }) => isPreview) && (
        <Badge tip="Some rows are of an estimate that is still changing">Running</Badge>
      )}
      {isSizing && (
        <Badge tone={failure ? 'warning' : undefined} tip={failure ?? 'The vials’ diameters are being fitted'}>
          {failure ? 'No diameters' : 'Sizing'}
        </Badge>
      )}
      <Select
        name="Widths"
        tip="Which widths the table shows"
        value={view}
        choices={offered.map((id) => [id, VIEWS[id]] as const)}
        onChange={(widthView) => setPreferences({ widthView })}
      />
      <SaveCsvButton
        name={isRatio ? 'width ratio' : 'FWHM'}
        make={() => (isRatio && measured.widthRatio ? ratioCsv(measured.widthRatio) : vialCsv(allVialTables()))}
      />
    </>
  );
  return (
    <StripPart title={text.title + frameText} isTable actions={actions}>
      {isRatio || table.vials.length > 0 ? (
        <TableView
          table={{ ...text, notes: [...notesOn(measured.input, inPanes), ...text.notes] }}
          pinsLast={view !== 'diameter'}
        />
      ) : (
        <StripPrompt>No peak on this line stands above the noise.</StripPrompt>
      )}
    </StripPart>
  );
}
