import type { ReactElement } from 'react';
import { psnrPlot } from '../../../core/analysis/psnr-plot.ts';
import { scoreTable } from '../../../core/analysis/score-text.ts';
import { formatValue } from '../../../core/display/numbers.ts';
import { tableCsv } from '../../../core/measure/csv.ts';
import { Chart } from '../../charts/chart.tsx';
import { TableView } from '../../charts/table-view.tsx';
import { Facts, Notice, Section } from '../../controls/layout.tsx';
import { useStable } from '../../controls/use-stable.ts';
import { useMeasured, useMeasuredFrameText } from '../../state/layers/measurement-context.tsx';
import { useCache } from '../../state/study/cache-store.ts';
import { useShown } from '../../state/study/study-store.ts';
import { SaveCsvButton, SavePlotButton } from '../export/save-buttons.tsx';
import { TrustWarning } from './result-section.tsx';

/** The trust check of each result that other software made. */
export function ImportedResultsSection(): ReactElement[] {
  const { images, skipped } = useMeasured().input;
  const isChecking = useCache(({ isAnalysing }) => isAnalysing);
  const sections = images
    .filter(({ ref }) => ref.kind === 'imported')
    .map(({ key, label, importedTrust: trust }) => {
      const unchecked = isChecking ? 'checking…' : 'not checked';
      const residual = trust ? `${formatValue(trust.residualOverNoise, 2)} × the noise` : unchecked;
      const verdict = trust?.warnings.length === 0 ? [{ label: 'Trust check', value: 'No warning' }] : [];
      return (
        <Section key={key} title={`Imported result: ${label}`}>
          {trust?.warnings.map((warning, index) => (
            <TrustWarning key={index} warning={warning} />
          ))}
          <Facts facts={[...verdict, { label: 'Residual', value: residual }]} />
        </Section>
      );
    });
  const problems = [
    ...new Set(images.flatMap(({ judgementProblem }) => judgementProblem ?? [])),
    ...skipped
      .filter(({ ref }) => ref.kind === 'imported' || ref.kind === 'truth')
      .map(({ label, reason }) => `${label} is left out: ${reason}`),
  ];
  const notices = problems.map((problem) => (
    <Section key={problem}>
      <Notice tone="warning">{problem}</Notice>
    </Section>
  ));
  return [...sections, ...notices];
}

/** Every measured image against the truth, which a simulated scan has and any other can be given. */
export function ScoresSection(): ReactElement | null {
  const { images } = useMeasured().input;
  const scanId = useShown(({ id }) => id);
  const frameText = useMeasuredFrameText();
  const table = scoreTable(images);
  const traces = images.flatMap(({ label, colour, result }) =>
    result?.psnr && result.scan === scanId ? { label, colour, psnr: result.psnr } : [],
  );
  const plot = useStable(psnrPlot(traces));
  if (!table) return null;
  const actions = (
    <>
      <SaveCsvButton name="scores" make={() => tableCsv(table)} />
      {traces.length > 0 && <SavePlotButton name="PSNR" plot={plot} />}
    </>
  );
  return (
    <Section title={table.title + frameText} actions={actions}>
      <TableView table={table} />
      {traces.length > 0 && <Chart name="PSNR" plot={plot} height={210} />}
    </Section>
  );
}
