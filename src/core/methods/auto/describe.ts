import { formatValue } from '../../display/numbers.ts';
import { formatShape, measurableAxes, positionOf, statisticsOf, type Grid } from '../../image/image.ts';
import type { Raster } from '../../image/resample.ts';
import type { Estimate, Search } from '../../psf/blind/joint-fit.ts';
import { evidenceOf } from '../../psf/blind/verdict.ts';
import { diameterNmOf } from '../../psf/fit/gradients.ts';
import { psfFwhmPx } from '../../psf/function.ts';
import type { PsfModel } from '../../psf/model.ts';
import type { Outcome } from '../../study/outcome.ts';

/** Beyond these, in nanometres, the spacing or the gradients are more likely wrong than the particles. */
const PLAUSIBLE_NM = [5, 100];

/** About what a simulated scan at 15 dB gives. */
const WEAK_EVIDENCE = 200;

function familyOf({ family, driveAxis }: PsfModel, grid: Grid): string {
  if (family === 'collinear') return `collinear Langevin, drive along the ${grid.axes[driveAxis]} axis`;
  return family === 'isotropic' ? 'isotropic Langevin' : 'Gaussian';
}

function noticesOn(estimate: Estimate, { scan, gradientTPerM }: Search): string[] {
  const { model, tie, noise, misfit, signal } = estimate;
  const notices: string[] = [];
  if (model.family === 'gaussian') {
    notices.push('A Gaussian PSF fits best. Tracer with soft edges looks the same, so the result may be too sharp.');
  } else if (gradientTPerM && !scan.spacingMm) {
    notices.push('The gradients were not used, because the scan has no spacing. Give it to get a particle diameter.');
  } else if (gradientTPerM && !tie) {
    notices.push(
      'The PSF’s widths do not fit the gradients, so no particle diameter is given. Check the gradients and the spacing.',
    );
  }
  if (model.family === 'collinear' && model.driveAxis !== scan.driveAxis) {
    const [found, declared] = [scan.axes[model.driveAxis], scan.axes[scan.driveAxis]];
    notices.push(`The blur shows a drive field along the ${found} axis, not the ${declared} axis.`);
  }
  if (misfit > 2 * noise && misfit > 0.03 * signal) {
    notices.push('The fitted PSF explains the scan only roughly, so Auto sharpened it less. Check the residual.');
  }
  if (evidenceOf(estimate) < WEAK_EVIDENCE) {
    notices.push('The scan is noisy, so the PSF’s width is uncertain, and an even vessel may come out in lumps.');
  }
  return notices;
}

function peaksOnBorder({ data, shape }: Raster): boolean {
  const at = positionOf(data.indexOf(statisticsOf(data).max), shape);
  return measurableAxes(shape).some((axis) => at[axis] === 0 || at[axis] === shape[axis] - 1);
}

/** What a run found, for the user. */
export function describeEstimate(estimate: Estimate, search: Search, tracer: Raster): Outcome {
  const { model } = estimate;
  const { scan } = search;
  const notices = noticesOn(estimate, search);
  if (peaksOnBorder(tracer)) {
    notices.push(
      'The result is brightest on its border. Tracer beyond the field of view piles up there, so do not measure it.',
    );
  }
  const fwhmPx = psfFwhmPx(model);
  const measured = !estimate.tie ? measurableAxes(scan.shape) : [...scan.shape.keys()];
  const widths = fwhmPx.map((width, axis) =>
    formatValue(measured.includes(axis) ? width * (scan.spacingMm?.[axis] ?? 1) : NaN, 3),
  );
  if (measured.length < scan.shape.length) {
    notices.push('The PSF’s width cannot be measured along an axis of fewer than four pixels.');
  }
  const facts = [
    { label: 'Fitted PSF', value: familyOf(model, scan) },
    { label: 'PSF FWHM', value: `${widths.join(' × ')} ${scan.spacingMm ? 'mm' : 'px'}` },
  ];
  let diameterNm = estimate.tie ? diameterNmOf(model, estimate.tie) : null;
  if (diameterNm !== null && (diameterNm < PLAUSIBLE_NM[0] || diameterNm > PLAUSIBLE_NM[1])) {
    notices.push(
      `The PSF would need particles of ${formatValue(diameterNm, 2)} nm. Check the gradients and the spacing.`,
    );
    diameterNm = null;
  }
  if (diameterNm !== null) facts.push({ label: 'Effective particle diameter', value: `${diameterNm.toFixed(1)} nm` });
  facts.push({ label: 'Working grid', value: formatShape(tracer.shape) });
  return { notices, facts, psf: null, fit: { model, fwhmPx, diameterNm } };
}
