import { Copy, Table2, Target } from 'lucide-react';
import type { ReactElement } from 'react';
import { courseScansOf } from '../../../core/analysis/follow.ts';
import { ironScanOf } from '../../../core/analysis/iron-inputs.ts';
import { SCAN_WARNINGS } from '../../../core/analysis/iron-rows.ts';
import { followedMarksOf, hasMarkOf } from '../../../core/edits/marks.ts';
import { scanListText } from '../../../core/experiment/warnings.ts';
import { METHOD_IDS } from '../../../core/methods/table.ts';
import { isRegion } from '../../../core/study/annotations.ts';
import { imageKey, type ImageRef, methodRef, THE_SCAN } from '../../../core/study/image-ref.ts';
import { resolveImages } from '../../../core/study/images.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { isAnalysed } from '../../../core/study/scans.ts';
import { SERIES } from '../../../core/study/series.ts';
import { Button } from '../../controls/button.tsx';
import { Select } from '../../controls/inputs.tsx';
import { Hint, Notice, Row, Section, Setting } from '../../controls/layout.tsx';
import { tell } from '../../controls/messages.ts';
import { NumberInput } from '../../controls/number-input.tsx';
import { CommandButton } from '../../state/command-button.tsx';
import { runOnEveryFrame } from '../../state/jobs/run-methods.ts';
import { analyseAgain } from '../../state/jobs/slow-analysis.ts';
import { useQuantification } from '../../state/layers/measurement-context.tsx';
import { useCache } from '../../state/study/cache-store.ts';
import { edit, editAnalysis } from '../../state/study/editing.ts';
import { followMarksOf } from '../../state/jobs/experiment-edits.ts';
import { shown, useShown } from '../../state/study/study-store.ts';
import { useAnnotations } from '../../state/view/annotation-edits.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { setPreferences } from '../../state/workspace.ts';
import { AnnotationForm } from '../annotations/annotation-form.tsx';
import { AnnotationList } from '../annotations/annotation-list.tsx';
import { CalibrationSection } from './calibration-section.tsx';
import { RegionInputs } from './region-inputs.tsx';
import { checkIronPerCell } from './region-settings.tsx';

function setIronPerCell(ironPgPerCell: number | null): void {
  checkIronPerCell(ironPgPerCell);
  edit((study) => ({ ...study, ironPgPerCell }));
}

function summableImages(scan: ScanRecord, study: Study): { ref: ImageRef; key: string; label: string }[] {
  const kept = study.results
    .filter((run) => run.scan === scan.id && run.keptAs !== null)
    .map(({ id }): ImageRef => ({ kind: 'result', id }));
  const refs = [THE_SCAN, ...METHOD_IDS.map(methodRef), ...kept, scan.analysis.quantifyOn];
  return resolveImages(study, scan, scan.analysis.frame, refs).map(({ ref, key, label, method }) => ({
    ref,
    key,
    label: method ? SERIES[method].label : label,
  }));
}

function MeasureOn(): ReactElement {
  const quantifyOn = useShown(({ analysis }) => analysis.quantifyOn);
  const images = useShown(summableImages);
  const missingCount = useShown(
    (scan, study) => ironScanOf(study, scan)?.summedAddresses.filter((address) => !address).length ?? 0,
  );
  const frames = useShown(({ origin }) => origin.frames);
  return (
    <>
      <Setting label="Measure on">
        <Select
          name="Measure on"
          tip="For drawn and threshold regions. Only the reconstruction and Wiener are in proportion to the iron."
          value={imageKey(quantifyOn)}
          choices={images.map(({ key, label }) => [key, label] as const)}
          onChange={(chosen) => editAnalysis({ quantifyOn: images.find(({ key }) => key === chosen)?.ref ?? THE_SCAN })}
        />
      </Setting>
      {quantifyOn.kind === 'method' && frames > 1 && missingCount > 0 && (
        <Notice tone="warning">
          <p>
            {missingCount} of {frames} frames have no {SERIES[quantifyOn.method].label} result with these settings, and
            so no value.
          </p>
          <Button
            tip="Run the method with its present settings on those frames"
            onPress={() => runOnEveryFrame(quantifyOn.method)}
          >
            Run on every frame
          </Button>
        </Notice>
      )}
    </>
  );
}

async function markInAllScans(): Promise<void> {
  const { id } = shown().study;
  const regionIds = followedMarksOf(shown().scan).map(({ regionId }) => regionId);
  await followMarksOf();
  if (shown().study.id !== id) return;
  setPreferences({ ironView: 'trend' });
  const scans = courseScansOf(shown().study);
  const missed = scans.filter((scan) => !regionIds.every((regionId) => hasMarkOf(scan, regionId)));
  if (missed.length === 0)
    return tell('note', `The regions are marked in ${scans.length} scans. Check them under Experiment, Marks.`);
  const names = scanListText(missed.map(({ name }) => `“${name}”`));
  tell('warning', `Some regions do not fit into ${names}. Mark them there, and say under “Same as” which they are.`);
}

function canFollow(scan: ScanRecord, study: Study): boolean {
  const scans = courseScansOf(study);
  return scans.length > 1 && scans.includes(scan) && followedMarksOf(scan).length > 0;
}

export function IronPanel(): ReactElement {
  const regions = useAnnotations().filter(isRegion);
  const ironPgPerCell = useShown((_, study) => study.ironPgPerCell);
  const hasMarksToFollow = useShown(canFollow);
  const hasSeveralScans = useShown((_, study) => study.scans.filter(isAnalysed).length > 1);
  const selectedId = useViewer((viewer) => viewer.selectedId);
  const tool = useViewer((viewer) => viewer.tool);
  const quantification = useQuantification();
  const failure = useCache((cache) => cache.analysisFailure);
  const scanId = useShown(({ id }) => id);
  const rows = useCache((cache) => cache.findings.iron.rows).filter(({ scan }) => scan === scanId);
  const ofCourse = SCAN_WARNINGS.filter(({ kind }) =>
    rows.some(({ warnings }) => warnings.some((each) => each.kind === kind)),
  ).map(({ message }) => message);
  const selected = regions.find(({ id }) => id === selectedId);
  return (
    <>
      <Section>
        <Row>
          <CommandButton id="tool-source" icon={Target} pressed={tool === 'source'}>
            Mark sources
          </CommandButton>
          {hasMarksToFollow && (
            <Button
              icon={Copy}
              look="primary"
              tip="Find these regions in every scan of every subject, wherever it lay. Marks that you placed or moved stay."
              onPress={markInAllScans}
            >
              Mark in all scans
            </Button>
          )}
          {hasSeveralScans && (
            <CommandButton id="experiment" icon={Table2}>
              Experiment…
            </CommandButton>
          )}
        </Row>
        {regions.length === 0 && (
          <Hint>One click on a source measures all its iron, whatever its size and its neighbours.</Hint>
        )}
        <AnnotationList name="Regions" annotations={regions} />
        {regions.some(({ kind }) => kind !== 'source') && <MeasureOn />}
        {[...(quantification?.warnings ?? []), ...ofCourse].map((warning, index) => (
          <Notice key={index} tone="warning">
            {warning}
          </Notice>
        ))}
        {failure && (
          <>
            <Notice tone="error">{failure}</Notice>
            <Button tip="Measure the iron of this study again" onPress={analyseAgain}>
              Measure again
            </Button>
          </>
        )}
      </Section>
      {selected && (
        <AnnotationForm key={selected.id} annotation={selected}>
          <RegionInputs region={selected} />
        </AnnotationForm>
      )}
      <CalibrationSection />
      <Section>
        <Setting label="Iron per cell">
          <NumberInput
            name="Iron per cell"
            tip="With it, each sample of every scan also gets a cell count"
            value={ironPgPerCell}
            whenEmpty="no cell count"
            unit="pg"
            onCommit={setIronPerCell}
          />
        </Setting>
      </Section>
    </>
  );
}
