import { type ReactElement, useMemo } from 'react';
import {
  type GradedVessel,
  gradeText,
  vesselCsv,
  vesselName,
  vesselPlot,
  vesselWarnings,
} from '../../../core/measure/vessel/vessel-text.ts';
import { isVessel } from '../../../core/study/annotations.ts';
import { Chart } from '../../charts/chart.tsx';
import { StripPart, StripPrompt } from '../../charts/strip-part.tsx';
import { Button } from '../../controls/button.tsx';
import { Notice } from '../../controls/layout.tsx';
import { analyseAgain } from '../../state/jobs/slow-analysis.ts';
import { useMeasured, useMeasuredFrameText } from '../../state/layers/measurement-context.tsx';
import { useCache } from '../../state/study/cache-store.ts';
import { useShown } from '../../state/study/study-store.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { SaveCsvButton, SavePlotButton } from '../export/save-buttons.tsx';
import { storedInput } from '../export/stored-measurements.ts';
import styles from './vessel.module.css';

function GradeParts({ vessel }: { vessel: GradedVessel }): ReactElement {
  const plot = useMemo(() => vesselPlot(vessel), [vessel]);
  const frameText = useMeasuredFrameText();
  const name = vesselName(vessel);
  const saveCsv = <SaveCsvButton name="stenosis" make={() => vesselCsv(storedInput().vessels)} />;
  return (
    <>
      {plot && (
        <StripPart title={`Tracer along ${name}`} actions={<SavePlotButton name={name} plot={plot} />}>
          <Chart name="Tracer along the vessel" plot={plot} />
        </StripPart>
      )}
      <StripPart title={`Stenosis${frameText}`} isTable={plot !== null} actions={saveCsv}>
        <div className={styles.grade} role="status" aria-label="Grade" tabIndex={0}>
          <p>{gradeText(vessel)}</p>
          {!vessel.problem && vesselWarnings(vessel).map((warning) => <Notice key={warning}>{warning}</Notice>)}
        </div>
      </StripPart>
    </>
  );
}

/** The selected vessel's tracer per unit length, and its grade. */
export function VesselStrip(): ReactElement {
  const marks = useShown((scan) => scan.marks.filter(isVessel));
  const selectedId = useViewer((viewer) => viewer.selectedId);
  const failure = useCache((cache) => cache.analysisFailure);
  const mark = marks.find(({ id }) => id === selectedId) ?? marks.at(-1);
  const vessel = useMeasured().vessels.find((each) => each.mark.id === mark?.id);
  if (vessel) return <GradeParts vessel={vessel} />;
  const isWaiting = mark !== undefined && mark.points.length > 1;
  const prompt = mark
    ? 'Now click the vessel’s other end, or its next bend.'
    : 'Click one end of the vessel with the vessel tool (C), and then the other.';
  return (
    <StripPart title="Stenosis">
      <StripPrompt>
        <p>{isWaiting ? (failure ?? 'Fitting the vessel…') : prompt}</p>
        {isWaiting && failure && (
          <Button tip="Fit the vessel again" onPress={analyseAgain}>
            Try again
          </Button>
        )}
      </StripPrompt>
    </StripPart>
  );
}
