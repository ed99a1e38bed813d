import { Download } from 'lucide-react';
import type { ReactElement } from 'react';
import { suggestFileName } from '../../../core/display/file-names.ts';
import { plotSvg } from '../../../core/display/svg.ts';
import { regionCsv } from '../../../core/measure/iron/csv.ts';
import { ironRowsCsv } from '../../../core/measure/iron/rows.ts';
import { profileCsv, vialCsv } from '../../../core/measure/vials/csv.ts';
import { profilePlot } from '../../../core/measure/vials/plot.ts';
import { api } from '../../api/client.ts';
import { Button } from '../../controls/button.tsx';
import { Dialog } from '../../controls/dialog.tsx';
import { Hint, Row, Section } from '../../controls/layout.tsx';
import { useActiveLayer } from '../../state/layers/use-layers.ts';
import { useQuantification, useVialTable } from '../../state/layers/measurement-context.tsx';
import { useCache } from '../../state/study/cache-store.ts';
import { shown } from '../../state/study/study-store.ts';
import { closeDialog, usePreference } from '../../state/workspace.ts';
import { ImageExport } from './image-export.tsx';
import { saveMeasurement } from './save-buttons.tsx';
import { saveMade } from './save-made.ts';
import { savePane } from './save-pane.ts';
import { allVialTables } from './stored-measurements.ts';

async function saveStudy(): Promise<void> {
  const { id, name } = shown().study;
  await saveMade(suggestFileName([name], 'zerophase'), () => api.exports.study.$post({ json: { study: id } }));
}

interface OfferProps {
  tip: string;
  /** Null while there is nothing to save. */
  save: (() => Promise<void>) | null;
  children: string;
}

function Offer({ tip, save, children }: OfferProps): ReactElement {
  return (
    <Button icon={Download} tip={tip} disabled={!save} onPress={() => save?.()}>
      {children}
    </Button>
  );
}

export function ExportDialog(): ReactElement {
  const table = useVialTable();
  const regions = useQuantification();
  const { content } = useActiveLayer();
  const rows = useCache(({ findings }) => findings.iron.rows);
  const normalise = usePreference('normalisesPlot') !== false;
  return (
    <Dialog title="Export" width={520} onClose={closeDialog}>
      <ImageExport first={content.key} />
      <Section title="Measurements, as CSV">
        <Row>
          <Offer
            tip="Every vial on every line, in every image"
            save={table && (() => saveMeasurement('FWHM', 'csv', () => vialCsv(allVialTables())))}
          >
            FWHM table
          </Offer>
          <Offer
            tip="The curves of the active line"
            save={table && (() => saveMeasurement(`${table.line.name} profiles`, 'csv', () => profileCsv(table)))}
          >
            Profiles
          </Offer>
          <Offer
            tip="Each region’s statistics, rule and iron"
            save={regions && (() => saveMeasurement('regions', 'csv', () => regionCsv(regions)))}
          >
            Regions and iron
          </Offer>
          {rows.length > 0 && (
            <Offer
              tip="A row for each subject, scan, date, frame and region"
              save={() => saveMeasurement('iron', 'csv', () => ironRowsCsv(rows), true)}
            >
              Iron in all scans
            </Offer>
          )}
        </Row>
        {!table && <Hint>Widths and profiles need a profile line.</Hint>}
      </Section>
      <Section title="Quick pictures">
        <Row>
          <Offer tip={`The active pane, ${content.label}, as it looks now`} save={savePane}>
            Pane as PNG
          </Offer>
          <Offer
            tip="The active line’s plot, as vectors"
            save={
              table && (() => saveMeasurement(table.line.name, 'svg', () => plotSvg(profilePlot(table, { normalise }))))
            }
          >
            Profile plot as SVG
          </Offer>
        </Row>
      </Section>
      <Section title="For another computer">
        <Row>
          <Offer tip="One file that ZeroPhase imports exactly as it is here" save={saveStudy}>
            Whole study
          </Offer>
          <Hint>With its scans, results and annotations.</Hint>
        </Row>
      </Section>
    </Dialog>
  );
}
