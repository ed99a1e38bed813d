import type { ReactElement } from 'react';
import { objectFrameOf } from '../../../core/analysis/object-inputs.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { findScan } from '../../../core/study/scans.ts';
import { Hint, Section, Setting } from '../../controls/layout.tsx';
import { NumberInput, requireBetween } from '../../controls/number-input.tsx';
import { editAnalysis } from '../../state/study/editing.ts';
import { useShown } from '../../state/study/study-store.ts';

function blurTextOf(scan: ScanRecord, study: Study): string | null {
  const { blur } = objectFrameOf(study, scan);
  if (blur?.kind === 'point-source')
    return `The point source “${findScan(study, blur.choice.scan)?.name}” shows the blur.`;
  return blur && 'The standards of this scan’s calibration show the blur.';
}

function setSourceDiameter(sourceDiameterMm: number | null): void {
  requireBetween('The source’s diameter in millimetres', sourceDiameterMm, 0.01, 100);
  editAnalysis({ sourceDiameterMm });
}

/** What the fit of a vial or a vessel knows of the blur. With `asksSize`, the user may give the size of its source. */
export function BlurSection({ asksSize }: { asksSize?: boolean }): ReactElement {
  const text = useShown(blurTextOf);
  const diameter = useShown(({ analysis }) => analysis.sourceDiameterMm);
  return (
    <Section title={asksSize ? 'Blur for the diameters' : 'Blur'}>
      <Hint>
        {text ??
          'The blur is fitted to this scan. For narrower intervals, choose a point source as the PSF under Sharpen.'}
      </Hint>
      {text && asksSize && (
        <Setting label="Source’s diameter">
          <NumberInput
            name="Source’s diameter"
            tip="The own diameter of the point source, or of each standard. It adds to every fitted diameter in quadrature."
            value={diameter}
            whenEmpty="a small drop"
            unit="mm"
            onCommit={setSourceDiameter}
          />
        </Setting>
      )}
    </Section>
  );
}
