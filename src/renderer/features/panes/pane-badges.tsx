import type { ReactElement } from 'react';
import { formatValue } from '../../../core/display/numbers.ts';
import { psfCaution } from '../../../core/methods/table.ts';
import { recipeOf, sameRecipe } from '../../../core/study/recipe.ts';
import { WARNING_LABELS } from '../../../core/trust/verdict.ts';
import { Badge } from '../../controls/layout.tsx';
import { jobFor, useJobs } from '../../state/jobs/job-store.ts';
import type { Layer } from '../../state/layers/use-layers.ts';
import { shown, useShown } from '../../state/study/study-store.ts';

/** What must be known before believing a pane. */
export function PaneBadges({ layer: { source, runKey, isPreview } }: { layer: Layer }): ReactElement | null {
  const { result, method, isResidual } = source;
  useShown((scan) => scan.settings);
  const isRunning = useJobs(({ jobs }) => runKey !== null && jobFor(jobs, runKey) !== undefined);
  if (isPreview) return <Badge tip="The estimate so far. It is not stored until the run has settled.">Running</Badge>;
  if (!result) return null;
  const { trust, outcome, recipe } = result;
  const isOutdated = method && !isRunning && !sameRecipe(recipe, recipeOf(shown().scan, method));
  const caution = psfCaution(recipe.method, outcome);
  const warnings = trust?.warnings ?? [];
  return (
    <>
      {warnings.length > 0 && (
        <Badge tone="warning" tip={warnings.map(({ message }) => message).join('\n')}>
          ⚠ {WARNING_LABELS[warnings[0].kind]}
        </Badge>
      )}
      {caution && !isResidual && (
        <Badge tone="warning" tip={caution.reason}>
          {caution.label}
        </Badge>
      )}
      {recipe.psf?.kind === 'blind' && outcome.psf && !caution && !isResidual && (
        <Badge tip={outcome.psf.description}>Fitted PSF</Badge>
      )}
      {isOutdated && <Badge tip="The settings have changed since this was made. Run the method again.">Outdated</Badge>}
      {isResidual && trust && (
        <Badge tip="The residual’s root mean square, as a multiple of the scan’s noise">
          {formatValue(trust.residualOverNoise, 2)} × noise
        </Badge>
      )}
    </>
  );
}
