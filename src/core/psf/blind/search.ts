import { candidateModels, withFwhm, withTwoCores } from '../fit/candidates.ts';
import { tieToGradients } from '../fit/gradients.ts';
import { evenGrid } from '../../band/grids.ts';
import { type PsfParameter, shapeParameters, WIDE_SHARE } from '../fit/parameters.ts';
import { firstWidths, type View, viewFor } from '../fit/region.ts';
import { psfFwhmPx } from '../function.ts';
import { isIdeal, type PsfKind, type PsfModel } from '../model.ts';
import type { GivenPsf } from './given-psf.ts';
import { withLeastTracer, withMeasuredModelError } from './model-error.ts';
import { type Candidate, type Estimate, fitJointly, type Search } from './joint-fit.ts';
import { NOISE_ONLY, passesFor, samplingOf, type Stage, USUAL_MODEL_ERROR } from '../fit/stages.ts';

/** A PSF narrower than this on a binned grid may be narrower still, so the search goes on to a finer one. */
const RESOLVED_PX = 1.5;
/** A fit to the whole scan that is at least this wide is better than a finer one to a part of it. */
const BARELY_RESOLVED_PX = 1.1;
const MOST_FINER_GRIDS = 3;
/** The second best is refined too unless it costs this many times the best. */
const NEARLY_AS_GOOD = 1.25;
/** Widths that miss the gradients' ratio by more than the first are also tried free, and by the second only free. */
const SLIGHT_MISMATCH = Math.log(1.15);
const GREAT_MISMATCH = Math.log(3);
/** The prior against an unexpected kind of PSF, and against one that is not ideal: log-odds, and a share of the cost. */
const UNEXPECTED = { odds: 20, share: 0.05 };
const NOT_IDEAL = { odds: 20, share: 0.007 };

/** Streaks give the drive axis away, whatever the file says. */
function likeliestDriveAxis({ scan, noise }: Search): number {
  return noise.drift.axis ?? scan.driveAxis;
}

/** Two summed drive axes leave no lines along one of them. */
function isExpected(search: Search, { family, driveAxis }: PsfModel): boolean {
  if (family === 'isotropic') return search.noise.drift.axis === null;
  return family === 'collinear' && driveAxis === likeliestDriveAxis(search);
}

/** With the best first, once the prior is added to each cost. */
function ranked(search: Search, estimates: readonly Estimate[], mayBeTied: boolean): Estimate[] {
  const withPrior = (estimate: Estimate): Estimate => {
    const { model, tie, cost } = estimate;
    const priors = [
      isExpected(search, model) ? [] : [UNEXPECTED],
      mayBeTied && !tie ? [UNEXPECTED] : [],
      isIdeal(model) ? [] : [NOT_IDEAL],
    ].flat();
    return { ...estimate, cost: priors.reduce((sum, { odds, share }) => sum + odds + share * Math.max(cost, 0), cost) };
  };
  return estimates.map(withPrior).sort((a, b) => a.cost - b.cost);
}

/** Only a collinear PSF has a drive axis of its own. */
function isSameKind(a: PsfKind, b: PsfKind): boolean {
  return a.family === b.family && (a.family !== 'collinear' || a.driveAxis === b.driveAxis);
}

function shortlistOf([best, ...others]: readonly Estimate[]): Estimate[] {
  // The terms of its shape are fitted anyway, so a second PSF of the same kind would add nothing.
  const second = others.find(({ model }) => !isSameKind(model, best.model));
  return second && second.cost < NEARLY_AS_GOOD * best.cost ? [best, second] : [best];
}

function isResolved({ model, view: { part, shape } }: Estimate, leastPx = RESOLVED_PX): boolean {
  return psfFwhmPx(model).every(
    (width, axis) => shape[axis] === part.shape[axis] || (width * shape[axis]) / part.shape[axis] >= leastPx,
  );
}

/** Tries some kinds of PSF on a small grid, and on finer ones for as long as the best is too narrow to be seen there. */
function screen(search: Search, stage: Stage, kindsOf: typeof candidateModels): Estimate[] {
  const { scan } = search;
  const fitAll = (view: View, models: readonly PsfModel[]): Estimate[] =>
    ranked(
      search,
      models.flatMap((model) => fitJointly(search, view, stage, { model })),
      false,
    );
  const sampling = samplingOf(stage, scan.shape);
  const shape = evenGrid(scan.shape, sampling.pixels / 3);
  const grid = { ...scan, driveAxis: likeliestDriveAxis(search) };
  let estimates = fitAll({ part: scan, shape }, kindsOf(grid, firstWidths(scan, shape)));
  for (let finer = 0; finer < MOST_FINER_GRIDS && !isResolved(estimates[0]); finer++) {
    const fwhmPx = psfFwhmPx(estimates[0].model).map((width) => Math.max(width, 1));
    const view = viewFor(scan, fwhmPx, sampling);
    if (view.part !== scan && isResolved(estimates[0], BARELY_RESOLVED_PX)) break;
    estimates = fitAll(
      view,
      shortlistOf(estimates).map(({ model }) => withFwhm(model, fwhmPx)),
    );
  }
  return estimates;
}

function candidatesFrom({ scan, gradientTPerM }: Search, earlier: Estimate): Candidate[] {
  const free = { model: earlier.model, earlier };
  const tie = gradientTPerM && tieToGradients(earlier.model, gradientTPerM, scan);
  if (!tie || tie.mismatch > GREAT_MISMATCH) return [free];
  const tied = { model: tie.model, tie, earlier };
  return tie.mismatch > SLIGHT_MISMATCH ? [tied, free] : [tied];
}

function refiningView({ scan }: Search, model: PsfModel, stage: Stage): View {
  return viewFor(scan, psfFwhmPx(model), samplingOf(stage, scan.shape));
}

/** Fits the best of the screened PSFs again on a finer grid, with these terms of its shape. */
function refine(
  search: Search,
  screened: readonly Estimate[],
  stage: Stage,
  termsOf: typeof shapeParameters,
): Estimate {
  const shortlist = shortlistOf(screened);
  const view = refiningView(search, shortlist[0].model, stage);
  // Tracer outside a part of the scan would pass for the PSF's tails.
  const termsIn = ({ model }: Candidate): PsfParameter[] =>
    view.part === search.scan ? termsOf(model, view.shape) : [];
  const estimates = shortlist
    .flatMap((earlier) => candidatesFrom(search, earlier))
    .flatMap((candidate) => fitJointly(search, view, stage, candidate, termsIn(candidate)));
  return ranked(search, estimates, Boolean(search.gradientTPerM && search.scan.spacingMm))[0];
}

/** The PSF with two core sizes that explains the scan, to within the model's error, with the least tracer. */
export function fitWithModelError(search: Search): Estimate {
  const expected: typeof candidateModels = (grid, fwhmPx) =>
    candidateModels(grid, fwhmPx)
      .filter((model) => isIdeal(model) && isExpected(search, model))
      .map(withTwoCores);
  const [screened] = screen(search, passesFor(USUAL_MODEL_ERROR).screening, expected);
  return withMeasuredModelError((stage) => refine(search, [screened], stage, () => [WIDE_SHARE]));
}

/** The PSF that explains the scan with the simplest tracer. If its kind is known, no other is tried. */
export function findPsf(search: Search, kind?: PsfKind): Estimate {
  const { screening, refining } = NOISE_ONLY;
  const kindsOf: typeof candidateModels = (grid, fwhmPx) =>
    candidateModels(grid, fwhmPx).filter((model) => !kind || isSameKind(model, kind));
  const trusting = refine(search, screen(search, screening, kindsOf), refining, shapeParameters);
  return withLeastTracer(trusting, () => fitWithModelError(search));
}

/** The reading of a given PSF that explains the scan with the simplest tracer. A later one must be clearly better. */
export function fitReadings(search: Search, readings: readonly GivenPsf[], stage: Stage): Estimate {
  const view = refiningView(search, readings[0].model, stage);
  const estimates = readings.flatMap((given) => fitJointly(search, view, stage, { model: given.model, given }));
  const isBetter = ({ cost }: Estimate, best: Estimate): boolean =>
    cost < best.cost - UNEXPECTED.share * Math.abs(best.cost);
  return estimates.reduce((best, estimate) => (isBetter(estimate, best) ? estimate : best));
}

/** The same, allowing for a model error if the scan shows one. */
export function chooseReading(search: Search, readings: readonly GivenPsf[]): Estimate {
  const fit = (stage: Stage): Estimate => fitReadings(search, readings, stage);
  return withLeastTracer(fit(NOISE_ONLY.refining), () => withMeasuredModelError(fit));
}
