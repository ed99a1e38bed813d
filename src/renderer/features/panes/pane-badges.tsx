import type { ReactElement } from 'react';
import { formatValue } from '../../../core/display/numbers.ts';
import { cautionsOn, trustOf } from '../../../core/measure/measured-image.ts';
import { isProfileLine } from '../../../core/study/annotations.ts';
import { sameLattice } from '../../../core/study/geometry.ts';
import { includesRef } from '../../../core/study/image-ref.ts';
import { measuredRefs, type StudyImage } from '../../../core/study/images.ts';
import { recipeOf, sameRecipe } from '../../../core/study/recipe.ts';
import { gridOfScan } from '../../../core/study/scans.ts';
import { type Trust, WARNING_LABELS } from '../../../core/trust/verdict.ts';
import { Button } from '../../controls/button.tsx';
import { Badge } from '../../controls/layout.tsx';
import { jobFor, useJobs } from '../../state/jobs/job-store.ts';
import { useMeasured } from '../../state/layers/measurement-context.tsx';
import type { Layer } from '../../state/layers/use-layers.ts';
import { useShown } from '../../state/study/study-store.ts';
import { setMeasured } from '../../state/view/pane-edits.ts';

function TrustBadge({ trust }: { trust: Trust | null }): ReactElement | null {
  if (!trust?.warnings.length) return null;
  return (
    <Badge tone="warning" tip={trust.warnings.map(({ message }) => message).join('\n')}>
      ⚠ {WARNING_LABELS[trust.warnings[0].kind]}
    </Badge>
  );
}

/** An imported result is checked on the frame that is measured. */
function ImportedTrustBadge({ content }: { content: StudyImage }): ReactElement {
  const isOnMeasuredFrame = useShown(({ analysis }, _, { frame }) => frame === analysis.frame);
  const measured = useMeasured().input.images.find(({ key }) => key === content.key);
  return <TrustBadge trust={measured && isOnMeasuredFrame ? trustOf(measured) : null} />;
}

/** A pane never adds its image to the table by itself, so it offers to. */
function MeasureButton({ content: { ref, grid, label, isResidual } }: { content: StudyImage }): ReactElement | null {
  const isLeftOut = useShown(
    (scan) =>
      scan.marks.some(isProfileLine) && sameLattice(grid, gridOfScan(scan)) && !includesRef(measuredRefs(scan), ref),
  );
  if (!isLeftOut || isResidual) return null;
  return (
    <Button
      look="quiet"
      name={`Measure ${label}`}
      tip="This image is only shown. Press to measure it too."
      onPress={() => setMeasured([ref], true)}
    >
      Measure
    </Button>
  );
}

function ResultBadges({ layer: { content, runKey } }: { layer: Layer }): ReactElement | null {
  const { result, method, isResidual } = content;
  const hasOtherRecipe = useShown((scan) => !!result && !!method && !sameRecipe(result.recipe, recipeOf(scan, method)));
  const isRunning = useJobs(({ jobs }) => runKey !== null && jobFor(jobs, runKey) !== undefined);
  if (!result) return null;
  const { trust, outcome, recipe } = result;
  const cautions = isResidual ? [] : cautionsOn(content);
  return (
    <>
      <TrustBadge trust={trust} />
      {cautions.map(({ label, reason }) => (
        <Badge key={label} tone="warning" tip={reason}>
          {label}
        </Badge>
      ))}
      {recipe.psf?.kind === 'blind' && outcome.psf && cautions.length === 0 && !isResidual && (
        <Badge tip={outcome.psf.description}>Fitted PSF</Badge>
      )}
      {hasOtherRecipe && !isRunning && (
        <Badge tip="The settings have changed since this was made. Run the method again.">Outdated</Badge>
      )}
      {isResidual && trust && (
        <Badge tip="The residual’s root mean square, as a multiple of the scan’s noise">
          {formatValue(trust.residualOverNoise, 2)} × noise
        </Badge>
      )}
    </>
  );
}

/** What must be known before believing a pane. */
export function PaneBadges({ layer }: { layer: Layer }): ReactElement {
  const { content, isPreview } = layer;
  if (isPreview) return <Badge tip="The estimate so far. It is not stored until the run has settled.">Running</Badge>;
  return (
    <>
      {content.ref.kind === 'imported' ? <ImportedTrustBadge content={content} /> : <ResultBadges layer={layer} />}
      <MeasureButton content={content} />
    </>
  );
}
