import type { ReactElement } from 'react';
import { FIT_LABELS } from '../../../core/measure/vials/vial-text.ts';
import type { WidthSettings } from '../../../core/study/analysis-settings.ts';
import { Checkbox, Select } from '../../controls/inputs.tsx';
import { Hint, Section, Setting } from '../../controls/layout.tsx';
import { useVialTable } from '../../state/layers/measurement-context.tsx';
import { withAnalysis } from '../../../core/edits/scans.ts';
import { NumberInput, requireBetween } from '../../controls/number-input.tsx';
import { CommandButton } from '../../state/command-button.tsx';
import { edit, editAnalysis } from '../../state/study/editing.ts';
import { useShown } from '../../state/study/study-store.ts';
import { setPreferences, usePreference } from '../../state/workspace.ts';
import { MeasuredImagesSection } from './measured-images-section.tsx';
import { BlurSection } from './blur-section.tsx';
import { VialList } from './vial-list.tsx';

const BASELINES = { zero: 'Zero', minimum: 'The profile’s minimum' };

function setFit(fit: WidthSettings['fit']): void {
  editAnalysis({ fit });
  setPreferences({ widthView: fit === 'none' ? 'along' : 'fit' });
}

/** The pairs of several scans are one series, so all the scans take the new share. */
function setResolvedDip(percent: number | null): void {
  requireBetween('A dip in per cent', percent, 1, 100);
  const resolvedDip = Number(percent) / 100;
  edit((study) => study.scans.reduce((changed, { id }) => withAnalysis(changed, id, { resolvedDip }), study));
}

export function VialsPanel(): ReactElement {
  const { baseline, fit, resolvedDip } = useShown(({ analysis }) => analysis);
  const table = useVialTable();
  const resamples = usePreference('resamples') !== false;
  return (
    <>
      <Section>
        <Setting label="Baseline">
          <Select
            name="Baseline"
            tip="The level that a peak’s height is measured from"
            value={baseline}
            choices={BASELINES}
            onChange={(next) => editAnalysis({ baseline: next })}
          />
        </Setting>
        <Setting label="Fit">
          <Select
            name="Fit"
            tip="For noisy or merged peaks. Fitted widths are always labelled as such."
            value={fit}
            choices={FIT_LABELS}
            onChange={setFit}
          />
        </Setting>
        <Setting label="">
          <Checkbox
            name="Uncertainty of results"
            tip="Run each method again on the scan with fresh noise, to give its widths a ±. This goes on in the background."
            value={resamples}
            onChange={(next) => setPreferences({ resamples: next })}
          />
        </Setting>
      </Section>
      {table ? (
        <VialList table={table} />
      ) : (
        <Section title="Vials">
          <Hint>The vials on a profile line are listed here. Drag a line in a pane, or press “Find vials”.</Hint>
        </Section>
      )}
      {table?.noun !== 'Peak' && <BlurSection asksSize />}
      <Section title="Resolution" actions={<CommandButton id="resolution">Series…</CommandButton>}>
        <Setting label="Resolved at a dip of">
          <NumberInput
            name="Resolved at a dip of"
            tip="How far the profile must fall between two peaks, as a share of the lower one. It holds for every scan of the study."
            value={100 * resolvedDip}
            unit="%"
            onCommit={setResolvedDip}
          />
        </Setting>
      </Section>
      <MeasuredImagesSection />
    </>
  );
}
