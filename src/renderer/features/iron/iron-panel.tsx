import type { ReactElement } from 'react';
import { calibrationTable } from '../../../core/measure/iron/region-text.ts';
import { isRegion, measurementSchema } from '../../../core/study/review.ts';
import { SERIES } from '../../../core/study/series.ts';
import { Select } from '../../controls/inputs.tsx';
import { Facts, Hint, Notice, Section, Setting } from '../../controls/layout.tsx';
import { NumberInput, requireBetween } from '../../controls/number-input.tsx';
import { useQuantification } from '../../state/layers/measurement-context.tsx';
import { useShown, useShownList } from '../../state/study/study-store.ts';
import { setMeasurement } from '../../state/view/annotation-edits.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { AnnotationForm } from '../annotations/annotation-form.tsx';
import { AnnotationList } from '../annotations/annotation-list.tsx';
import { RegionInputs } from './region-inputs.tsx';

const IMAGES = measurementSchema.shape.quantifyOn.options.map((id) => [id, SERIES[id].label] as const);

function setIronPerCell(ironPgPerCell: number | null): void {
  requireBetween('Iron per cell in picograms', ironPgPerCell, 1e-6, 1e6);
  setMeasurement({ ironPgPerCell });
}

function CalibrationSection(): ReactElement {
  const quantification = useQuantification();
  const { ironPgPerCell } = useShown(({ review }) => review.measurement);
  const table = quantification && calibrationTable(quantification);
  return (
    <Section title="Calibration">
      {table ? (
        <>
          <Facts
            facts={table.columns.map(({ label }, column) => ({ label, value: table.rows[0].cells[column].text }))}
          />
          <Hint>{table.notes.join(' ')}</Hint>
        </>
      ) : (
        <Hint>Give regions the role “Standard” and their known iron. The others then get theirs in µg.</Hint>
      )}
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
  );
}

export function IronPanel(): ReactElement {
  const regions = useShownList(({ review }) => review.annotations.filter(isRegion));
  const quantifyOn = useShown(({ review }) => review.measurement.quantifyOn);
  const selectedId = useViewer((viewer) => viewer.selectedId);
  const quantification = useQuantification();
  const selected = regions.find(({ id }) => id === selectedId);
  return (
    <>
      <Section>
        <Setting label="Measure on">
          <Select
            name="Measure on"
            tip="Only the reconstruction and Wiener are linear in the iron"
            value={quantifyOn}
            choices={IMAGES}
            onChange={(id) => setMeasurement({ quantifyOn: id })}
          />
        </Setting>
        {quantification?.warnings.map((warning, index) => (
          <Notice key={index} tone="warning">
            {warning}
          </Notice>
        ))}
        <AnnotationList name="Regions" annotations={regions} />
      </Section>
      {selected && (
        <AnnotationForm key={selected.id} annotation={selected}>
          <RegionInputs region={selected} />
        </AnnotationForm>
      )}
      <CalibrationSection />
    </>
  );
}
