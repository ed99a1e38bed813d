import { Copy, Target } from 'lucide-react';
import type { ReactElement } from 'react';
import { METHOD_IDS } from '../../../core/methods/table.ts';
import { isRegion } from '../../../core/study/review.ts';
import { SERIES } from '../../../core/study/series.ts';
import { resolveSource } from '../../../core/study/sources.ts';
import { Button } from '../../controls/button.tsx';
import { Select } from '../../controls/inputs.tsx';
import { Hint, Notice, Row, Section, Setting } from '../../controls/layout.tsx';
import { NumberInput, requireBetween } from '../../controls/number-input.tsx';
import { CommandButton } from '../../state/command-button.tsx';
import { useQuantification } from '../../state/layers/measurement-context.tsx';
import { measureIronAgain, useIron } from '../../state/jobs/iron-store.ts';
import { editScan, shown, useShown, useShownList } from '../../state/study/study-store.ts';
import { setMeasurement } from '../../state/view/annotation-edits.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { setPreferences } from '../../state/workspace.ts';
import { AnnotationForm } from '../annotations/annotation-form.tsx';
import { AnnotationList } from '../annotations/annotation-list.tsx';
import { CalibrationSection } from './calibration-section.tsx';
import { copyRegions, scansToCopyTo } from './copy-regions.ts';
import { RegionInputs } from './region-inputs.tsx';

/** Cells are labelled once, so the other scans of the study that agreed with this one follow it. */
function setIronPerCell(ironPgPerCell: number | null): void {
  requireBetween('Iron per cell in picograms', ironPgPerCell, 1e-6, 1e6);
  const { study, scan } = shown();
  for (const { number, review } of study.scans) {
    if (number !== scan.number && review.measurement.ironPgPerCell === scan.review.measurement.ironPgPerCell)
      editScan({ review: { ...review, measurement: { ...review.measurement, ironPgPerCell } } }, number);
  }
  setMeasurement({ ironPgPerCell });
}

function MeasureOn(): ReactElement {
  const study = useShown((_, open) => open);
  const scan = useShown((open) => open);
  const { quantifyOn } = scan.review.measurement;
  const runs = study.results
    .filter((run) => run.scan === scan.number && run.keptAs !== null)
    .map(({ number }) => `result:${number}`);
  const choices = [
    ...(['reconstruction', ...METHOD_IDS] as const).map((id) => [id, SERIES[id].label] as const),
    ...[...new Set([...runs, ...(quantifyOn.includes(':') ? [quantifyOn] : [])])].map(
      (key) => [key, resolveSource(study, scan, scan.view.frame, key)?.label ?? 'A deleted run'] as const,
    ),
  ];
  return (
    <Setting label="Measure on">
      <Select
        name="Measure on"
        tip="For drawn and threshold regions. Only the reconstruction and Wiener are in proportion to the iron."
        value={quantifyOn}
        choices={choices}
        onChange={(key) => setMeasurement({ quantifyOn: key })}
      />
    </Setting>
  );
}

function copyAndShowTrend(): void {
  copyRegions();
  setPreferences({ ironView: 'trend' });
}

export function IronPanel(): ReactElement {
  const regions = useShownList(({ review }) => review.annotations.filter(isRegion));
  const ironPgPerCell = useShown(({ review }) => review.measurement.ironPgPerCell);
  const canCopy = useShown((scan, study) => scansToCopyTo(study, scan).length > 0);
  const selectedId = useViewer((viewer) => viewer.selectedId);
  const tool = useViewer((viewer) => viewer.tool);
  const quantification = useQuantification();
  const failure = useIron((state) => state.failure);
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
            <Button tip="Measure the iron of this study again" onPress={measureIronAgain}>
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
            tip="With it, each sample also gets a cell count"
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
