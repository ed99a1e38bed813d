import { formatValue } from '../../display/numbers.ts';
import { type Grid, measurableAxes, positionOf, statisticsOf } from '../../image/image.ts';
import type { Raster } from '../../image/resample.ts';
import { momentsOf } from '../../numerics/moments.ts';
import { halfMaximumRegion } from '../../numerics/watershed.ts';
import type { Estimate, Search } from '../../psf/blind/joint-fit.ts';
import { MAX_MISFIT_PER_MODEL_ERROR } from '../../psf/blind/model-error.ts';
import { evidenceOf } from '../../psf/blind/verdict.ts';
import { describeModel } from '../../psf/describe.ts';
import { diameterNmOf } from '../../psf/fit/gradients.ts';
import { psfFwhmPx } from '../../psf/function.ts';
import type { Outcome } from '../outcome.ts';

/** Beyond these, in nanometres, the spacing or the gradients are more likely wrong than the particles. */
const PLAUSIBLE_NM = [5, 100];

/** About what a simulated scan at 15 dB gives. */
const WEAK_EVIDENCE = 200;

/** A source is large once it passes this many FWHMs of the PSF along every axis. */
const LARGE_SOURCE = 1.3;

/** Whether the brightest source is both large and without a flat top, so that its slopes could as well be blur. */
function isLargeAndSoft(tracer: Raster, { model }: Estimate, scan: Grid): boolean {
  const { data, shape } = tracer;
  const { max } = statisticsOf(data);
  const region = halfMaximumRegion(data, shape, data.indexOf(max));
  const { covariance } = momentsOf(region, shape);
  const fwhmPx = psfFwhmPx(model);
  // A disc is four of its standard deviations wide.
  const widthPx = (axis: number): number => (4 * Math.sqrt(covariance[axis][axis]) * scan.shape[axis]) / shape[axis];
  const top = region.filter((i) => data[i] > 0.8 * max);
  return (
    top.length < 0.55 * region.length &&
    measurableAxes(shape).every((axis) => widthPx(axis) > LARGE_SOURCE * fwhmPx[axis])
  );
}

function fitsRoughly({ misfit, noise, signal, modelError }: Estimate): boolean {
  return misfit > 2 * noise && misfit > Math.max(0.03, MAX_MISFIT_PER_MODEL_ERROR * modelError) * signal;
}

function modelErrorFacts({ modelError }: Estimate): Outcome['facts'] {
  return modelError > 0 ? [{ label: 'Model error', value: `${formatValue(100 * modelError, 2)} % of the signal` }] : [];
}

/** Why the scan does not pin its PSF down. */
function doubtsOn(estimate: Estimate, scan: Grid, tracer: Raster): string[] {
  return [
    estimate.model.family === 'gaussian' &&
      'A Gaussian PSF fits best. Tracer with soft edges looks the same, so the result may be too sharp.',
    fitsRoughly(estimate) &&
      'The fitted PSF explains the scan only roughly, so Auto sharpened it less. Check the residual.',
    estimate.modelError > 0 &&
      'No formula explains the scan to within its noise, so Auto chose the least tracer that explains it nearly as well. Faint uptake may be missing, and large sources too small. A scan of a point source settles the sizes.',
    estimate.modelError === 0 &&
      evidenceOf(estimate) < WEAK_EVIDENCE &&
      'The scan is noisy, so the PSF’s width is uncertain, and an even vessel may break into beads.',
    isLargeAndSoft(tracer, estimate, scan) &&
      'The main source is large and has soft edges, so the PSF may be too wide and the result too sharp. A scan of a point source settles it.',
  ].filter((doubt) => doubt !== false);
}

function noticesOn(estimate: Estimate, { scan, gradientTPerM }: Search): string[] {
  const { model, tie } = estimate;
  const notices: string[] = [];
  if (model.family === 'gaussian') return notices;
  if (gradientTPerM && !scan.spacingMm) {
    notices.push('The gradients were not used, because the scan has no spacing. Give it to get a particle diameter.');
  } else if (gradientTPerM && !tie) {
    notices.push(
      'The PSF’s widths do not fit the gradients, so no particle diameter is given. Check the gradients and the spacing.',
    );
  }
  if (model.family === 'collinear' && model.driveAxis !== scan.driveAxis) {
    const found = scan.axes[model.driveAxis];
    const declared = scan.axes[scan.driveAxis];
    notices.push(`The blur shows a drive field along the ${found} axis, not the ${declared} axis.`);
  }
  return notices;
}

function borderNotices({ data, shape }: Raster): string[] {
  const at = positionOf(data.indexOf(statisticsOf(data).max), shape);
  return measurableAxes(shape).some((axis) => at[axis] === 0 || at[axis] === shape[axis] - 1)
    ? ['The result is brightest on its border. Tracer beyond the field of view piles up there, so do not measure it.']
    : [];
}

function widthFact({ model, tie, given }: Estimate, scan: Grid): Outcome['facts'][number] {
  const measured = tie || given ? [...scan.shape.keys()] : measurableAxes(scan.shape);
  const widths = psfFwhmPx(model).map((width, axis) =>
    formatValue(measured.includes(axis) ? width * (scan.spacingMm?.[axis] ?? 1) : NaN, 3),
  );
  return { label: 'PSF FWHM', value: `${widths.join(' × ')} ${scan.spacingMm ? 'mm' : 'px'}` };
}

/** What a run with a given PSF has to say. */
export function describeGiven(estimate: Estimate, { scan }: Search, tracer: Raster): Omit<Outcome, 'psf'> {
  const rough =
    'The given PSF explains the scan only roughly, so Auto sharpened it less. Check that it is of the same tracer, scan mode and spacing.';
  return {
    notices: [...(estimate.given?.notices ?? []), ...(fitsRoughly(estimate) ? [rough] : []), ...borderNotices(tracer)],
    facts: [widthFact(estimate, scan), ...modelErrorFacts(estimate)],
    fit: null,
  };
}

/** What a run found, for the user. */
export function describeEstimate(estimate: Estimate, search: Search, tracer: Raster): Outcome {
  const { model } = estimate;
  const { scan } = search;
  const doubts = doubtsOn(estimate, scan, tracer);
  const notices = [...doubts, ...noticesOn(estimate, search), ...borderNotices(tracer)];
  if (!estimate.tie && measurableAxes(scan.shape).length < scan.shape.length) {
    notices.push('The PSF’s width cannot be measured along an axis of fewer than four pixels.');
  }
  const facts = [{ label: 'Fitted PSF', value: describeModel(model, scan) }, widthFact(estimate, scan)];
  let diameterNm = estimate.tie ? diameterNmOf(model, estimate.tie) : null;
  if (diameterNm !== null && (diameterNm < PLAUSIBLE_NM[0] || diameterNm > PLAUSIBLE_NM[1])) {
    notices.push(
      `The PSF would need particles of ${formatValue(diameterNm, 2)} nm. Check the gradients and the spacing.`,
    );
    diameterNm = null;
  }
  if (diameterNm !== null) facts.push({ label: 'Effective particle diameter', value: `${diameterNm.toFixed(1)} nm` });
  facts.push(...modelErrorFacts(estimate));
  return {
    notices,
    facts,
    psf: null,
    fit: { model, fwhmPx: psfFwhmPx(model), diameterNm, doubts },
  };
}
