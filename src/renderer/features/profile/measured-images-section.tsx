import type { ReactElement } from 'react';
import { type ImageRef, includesRef } from '../../../core/study/image-ref.ts';
import { measuredRefs, ownRefs, resolveImages } from '../../../core/study/images.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { Checkbox } from '../../controls/inputs.tsx';
import { Hint, Section } from '../../controls/layout.tsx';
import { useShown } from '../../state/study/study-store.ts';
import { setMeasured } from '../../state/view/pane-edits.ts';

interface Choice {
  ref: ImageRef;
  key: string;
  label: string;
  isMeasured: boolean;
}

function choicesOf(scan: ScanRecord, study: Study): Choice[] {
  const measured = measuredRefs(scan);
  const kept = study.results
    .filter((run) => run.scan === scan.id && run.keptAs !== null)
    .map(({ id }): ImageRef => ({ kind: 'result', id }));
  return resolveImages(study, scan, scan.analysis.frame, [...ownRefs(study, scan), ...kept, ...measured])
    .filter(({ ref }) => ref.kind !== 'scan')
    .map(({ ref, key, label }) => ({ ref, key, label, isMeasured: includesRef(measured, ref) }));
}

function toggle({ ref, label }: Choice, isMeasured: boolean, quantifyOn: ImageRef): void {
  if (!isMeasured && includesRef([quantifyOn], ref))
    throw new Error(`Regions are measured on ${label}. Choose another image under Iron first.`);
  setMeasured([ref], isMeasured);
}

/** Which images have a row in the tables, the files and the report. */
export function MeasuredImagesSection(): ReactElement {
  const choices = useShown(choicesOf);
  const quantifyOn = useShown(({ analysis }) => analysis.quantifyOn);
  return (
    <Section title="Measured beside the scan">
      {choices.map((choice) => (
        <Checkbox
          key={choice.key}
          name={choice.label}
          tip="Give this image a row in the tables and the report"
          value={choice.isMeasured}
          onChange={(isMeasured) => toggle(choice, isMeasured, quantifyOn)}
        />
      ))}
      <Hint>A peak counts as two only where two of these methods part it alike. The panes change no number.</Hint>
    </Section>
  );
}
