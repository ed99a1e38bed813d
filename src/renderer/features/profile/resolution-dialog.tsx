import { type ReactElement, useMemo } from 'react';
import { copyLine, scansLackingLine } from '../../../core/edits/marks.ts';
import type { ResolutionSeries } from '../../../core/measure/vials/resolution.ts';
import { dipTable, limitTable, resolutionCsv, resolutionPlot } from '../../../core/measure/vials/resolution-text.ts';
import { activeLineOf } from '../../../core/study/annotations.ts';
import { api, json, type RequestName } from '../../api/client.ts';
import { Chart } from '../../charts/chart.tsx';
import { StripPart, StripPrompt } from '../../charts/strip-part.tsx';
import { TableView } from '../../charts/table-view.tsx';
import { Button } from '../../controls/button.tsx';
import { Dialog } from '../../controls/dialog.tsx';
import { Hint } from '../../controls/layout.tsx';
import { edit } from '../../state/study/editing.ts';
import { useShown } from '../../state/study/study-store.ts';
import { closeDialog } from '../../state/workspace.ts';
import { SaveCsvButton, SavePlotButton } from '../export/save-buttons.tsx';
import { useMade } from '../export/use-made.ts';
import styles from './profile.module.css';

const fetchSeries = (study: number, name: RequestName): Promise<ResolutionSeries> =>
  json(api.resolution.$post({ json: { study } }, name)) as Promise<ResolutionSeries>;

function SeriesParts({ series }: { series: ResolutionSeries }): ReactElement {
  const plot = useMemo(() => resolutionPlot(series), [series]);
  const [limits, dips] = [limitTable, dipTable].map((tableOf) => tableOf(series));
  return (
    <div className={styles.series}>
      <StripPart title="Dip against separation" actions={<SavePlotButton name="resolution" plot={plot} />}>
        <Chart name="Dip against separation" plot={plot} />
      </StripPart>
      <StripPart title={limits.title}>
        <TableView table={limits} />
      </StripPart>
      <StripPart
        title={dips.title}
        actions={<SaveCsvButton name="resolution" isOfStudy make={() => resolutionCsv(series)} />}
      >
        <TableView table={dips} />
      </StripPart>
    </div>
  );
}

/** The pairs of peaks on all the study's profile lines, as one series. */
export function ResolutionDialog(): ReactElement {
  const study = useShown((_, whole) => whole);
  const scanId = useShown(({ id }) => id);
  const line = useShown(({ marks }, _, { lineId }) => activeLineOf(marks, lineId));
  const { made, failure, isCurrent, waiting } = useMade(study, study.id, fetchSeries);
  const lacking = line ? scansLackingLine(study, scanId).length : 0;
  const footer = line && lacking > 0 && (
    <>
      <Hint>{lacking === 1 ? 'One other scan' : `${lacking} other scans`} of this size could take the same line.</Hint>
      <Button
        look="primary"
        tip="Lay the line on show at the same place in those scans"
        onPress={() => edit((each) => copyLine(each, scanId, line))}
      >
        Use this line in every scan
      </Button>
    </>
  );
  const prompt = isCurrent
    ? (failure ?? 'No profile line of this study crosses two peaks. Draw one across a pair.')
    : (waiting ?? 'Measuring the pairs…');
  return (
    <Dialog title="Resolution" width={980} height="min(640px, 92vh)" footer={footer} onClose={closeDialog}>
      {isCurrent && made?.pairs.length ? <SeriesParts series={made} /> : <StripPrompt>{prompt}</StripPrompt>}
    </Dialog>
  );
}
