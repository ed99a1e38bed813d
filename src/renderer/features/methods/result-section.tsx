import { Diff, LocateFixed, Share2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { formatValue } from '../../../core/display/numbers.ts';
import type { MethodId } from '../../../core/methods/table.ts';
import { latestResult } from '../../../core/study/images.ts';
import type { Trust } from '../../../core/trust/verdict.ts';
import { Button } from '../../controls/button.tsx';
import { Facts, Notice, Row, Section } from '../../controls/layout.tsx';
import { jobFor, targetKey, useJobs } from '../../state/jobs/job-store.ts';
import { editSettings } from '../../state/study/editing.ts';
import { useGrid, useShown } from '../../state/study/study-store.ts';
import { goTo } from '../../state/view/navigation.ts';
import { revealImage } from '../../state/view/pane-edits.ts';

export function TrustWarning({ warning: { message, at } }: { warning: Trust['warnings'][number] }): ReactElement {
  return (
    <Notice tone="warning">
      <p>{message}</p>
      {at && (
        <Button icon={LocateFixed} look="quiet" tip="Zoom every pane to that place" onPress={() => goTo(at)}>
          Show where
        </Button>
      )}
    </Notice>
  );
}

/** What a method's latest result says about itself, and how far to trust it. */
export function ResultSection({ method }: { method: MethodId }): ReactElement | null {
  const result = useShown((scan, study, { frame }) => latestResult(study, scan, frame, method));
  const key = useShown((scan, study, { frame }) => targetKey({ study: study.id, scan: scan.id, frame, method }));
  const otherPsf = useShown(({ settings }) => settings.otherPsf);
  const isChecking = useJobs(({ jobs }) => jobFor(jobs, key, 'check') !== undefined);
  const dimensions = useGrid().shape.length;
  if (!result) return null;
  const { trust, outcome } = result;
  const model = outcome.fit?.model.scalePx.length === dimensions ? outcome.fit.model : null;
  const unchecked = isChecking ? 'checking…' : 'not checked';
  const residual = trust ? `${formatValue(trust.residualOverNoise, 2)} × the noise` : unchecked;
  return (
    <Section title="Result">
      {trust?.warnings.map((warning, index) => (
        <TrustWarning key={index} warning={warning} />
      ))}
      <Facts
        facts={[
          ...(outcome.psf ? [{ label: 'PSF', value: outcome.psf.description }] : []),
          ...outcome.facts,
          { label: 'Residual', value: residual },
        ]}
      />
      {outcome.notices.map((notice, index) => (
        <Notice key={index}>{notice}</Notice>
      ))}
      <Row>
        <Button
          icon={Diff}
          tip="Show the scan less this result, blurred again"
          disabled={!trust}
          onPress={() => revealImage({ kind: 'residual', method })}
        >
          Show residual
        </Button>
        {model && (
          <Button
            icon={Share2}
            tip="Run Wiener and Lucy-Richardson with the PSF that was estimated here"
            pressed={otherPsf?.kind === 'fitted' && JSON.stringify(otherPsf.model) === JSON.stringify(model)}
            onPress={() => editSettings({ otherPsf: { kind: 'fitted', model } })}
          >
            Use this PSF
          </Button>
        )}
      </Row>
    </Section>
  );
}
