import { Copy, Target } from 'lucide-react';
import type { ReactElement } from 'react';
import { ironScanOf } from '../../../core/analysis/iron-inputs.ts';
import { copyRegions, scansToCopyTo } from '../../../core/edits/marks.ts';
import { METHOD_IDS } from '../../../core/methods/table.ts';
import { placementOf } from '../../../core/overlay/placement.ts';
import { isRegion } from '../../../core/study/annotations.ts';
import { imageKey, type ImageRef, methodRef, THE_SCAN } from '../../../core/study/image-ref.ts';
import { resolveImages } from '../../../core/study/images.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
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

function copyAndShowTrend(): void {
  const { study, scan } = shown();
  const targets = scansToCopyTo(study, scan);
  edit((open) => copyRegions(open, scan.id));
  setPreferences({ ironView: 'trend' });
  const missed = scansToCopyTo(shown().study, shown().scan).map(({ name }) => `“${name}”`);
  if (missed.length > 0)
    return tell(
      'warning',
      `Some regions do not fit into ${missed.join(', ')}. Mark them there, and say under “Same as” which they are.`,
    );
  const isCentred = targets.some((other) => !placementOf(scan, other).isFromFiles);
  const how = isCentred ? 'The files give no positions, so the scans were centred on each other. ' : '';
  const count = targets.length === 1 ? 'one scan' : `${targets.length} scans`;
  tell('note', `Copied to ${count}. ${how}Look at each, and nudge a region where the subject lay differently.`);
}

export function IronPanel(): ReactElement {
  const regions = useAnnotations().filter(isRegion);
  const ironPgPerCell = useShown((_, study) => study.ironPgPerCell);
  const canCopy = useShown((scan, study) => scansToCopyTo(study, scan).length > 0);
  const selectedId = useViewer((viewer) => viewer.selectedId);
  const tool = useViewer((viewer) => viewer.tool);
  const quantification = useQuantification();
  const failure = useCache((cache) => cache.analysisFailure);
  const selected = regions.find(({ id }) => id === selectedId);
  return (
    <>
      <Section>
        <Row>
          <CommandButton id="tool-source" icon={Target} pressed={tool === 'source'}>
            Mark sources
          </CommandButton>
          {canCopy && (
            <Button
              icon={Copy}
              look="primary"
              tip="Put these regions in the same place on this subject’s other scans"
              onPress={copyAndShowTrend}
            >
              Copy to all scans
            </Button>
          )}
        </Row>
        {regions.length === 0 && (
          <Hint>One click on a source measures all its iron, whatever its size and its neighbours.</Hint>
        )}
        <AnnotationList name="Regions" annotations={regions} />
        {regions.some(({ kind }) => kind !== 'source') && <MeasureOn />}
        {quantification?.warnings.map((warning, index) => (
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
