import { detailWidthsOf } from '../../band/band.ts';
import type { Workspace } from '../../engine/engine.ts';
import { NEGLIGIBLE } from '../../engine/steps.ts';
import { withMaskFilled } from '../../image/fill.ts';
import { measurableAxes, statisticsOf, withData, type Image } from '../../image/image.ts';
import { withMaskOf } from '../../image/left-out.ts';
import { mapAxis } from '../../image/resample.ts';
import { scaleBy, toUnitPeak } from '../../image/scale.ts';
import { estimateNoise, withNoiseModel } from '../../noise/estimate.ts';
import { scaledNoise } from '../../noise/model.ts';
import { gaussianSmooth } from '../../numerics/smoothing.ts';
import { clamp, quantileOf } from '../../numerics/statistics.ts';
import type { RunContext } from '../method.ts';
import type { PocsParameters } from './fields.ts';
import type { PocsIteration } from './iteration.ts';
import { spectralConstraintsOf } from './spectral-constraints.ts';
import { supportOf, type Support } from './support.ts';
import { totalVariationProjection } from './total-variation.ts';

const MOMENTUM = 0.5;
/** The weight of the total variation, as a share of the estimate's peak. */
const TOTAL_VARIATION = 0.004;
const DUAL_STEPS = 2;
/** Lengths are shares of the width of the scan's finest detail, so that they do not depend on its pixels. */
const GRADIENT_PER_DETAIL = 0.08;
/** The ℓ1 weights follow the scan smoothed by this σ, on top of this share of its peak. */
const ENVELOPE_PER_DETAIL = 0.2;
const ENVELOPE_FLOOR = 0.05;

/**
 * A few small sources leave the mean so low that the ℓ1 step would spare the scanner's ripple. So the mean counts as at
 * least this share of the peak, plus this multiple of an x-space scan's smooth noise, of which the ripple is part, up to this share.
 */
const LEAST_LEVEL = { share: 0.015, perNoise: 8, most: 0.09 };
/** Smooth noise that nears this share of the peak is too strong for a ripple, and counts for less and less. */
const MAX_RIPPLE = 0.04;

function leastLevelOf(scan: Image): number {
  const { sd, whiteSd, drift } = estimateNoise(scan);
  const smoothSd = drift.axis === null ? 0 : Math.sqrt(Math.max(sd ** 2 - whiteSd ** 2, 0));
  const ripple = clamp(MAX_RIPPLE - smoothSd, 0, smoothSd);
  return Math.min(LEAST_LEVEL.share + LEAST_LEVEL.perNoise * ripple, LEAST_LEVEL.most);
}

/** The scan at a peak of one, without the negative pedestal that filtering leaves. Its border shows the pedestal. */
function withoutPedestal(image: Image): Image {
  const { values, peak } = toUnitPeak(withMaskFilled(image));
  const border = measurableAxes(image.shape).flatMap((axis) =>
    [0, image.shape[axis] - 1].flatMap((first) => [
      ...mapAxis(withData(image, values), axis, 1, () => ({ first, weights: [1] })).data,
    ]),
  );
  const pedestal = Math.min(quantileOf(Float32Array.from(border).sort(), 0.5) || 0, 0);
  for (let i = 0; i < values.length; i++) values[i] -= pedestal;
  const top = statisticsOf(values).max;
  const scan = withData(image, withMaskOf(image.data, scaleBy(values, 1 / top)));
  return withNoiseModel(scan, () => scaledNoise(estimateNoise(image), 1 / (peak * top)));
}

/** 1/√(scan), scaled to a mean of one over the bright parts, so that the ℓ1 step takes most where the scan is dim. */
function l1Weights(scan: Image, detailPx: readonly number[], weights: Float32Array): Float32Array {
  const envelope = gaussianSmooth(
    scan,
    detailPx.map((width) => ENVELOPE_PER_DETAIL * width),
  );
  const peak = Math.max(statisticsOf(envelope).max, NEGLIGIBLE);
  let weighted = 0;
  let total = 0;
  for (let i = 0; i < weights.length; i++) {
    const level = Math.max(envelope[i] / peak, 0);
    weights[i] = 1 / Math.sqrt(level + ENVELOPE_FLOOR);
    weighted += weights[i] * level * level;
    total += level * level;
  }
  return total > 0 ? scaleBy(weights, total / weighted) : weights.fill(1);
}

/**
 * POCS for measured scans, whose phase is corrupted by noise, by the guessed border and by lost line offsets. It is as
 * blind as the paper's. C is the estimate's spectrum on the extended grid, and G the scan's.
 */
export function robustPocs(
  workspace: Workspace,
  image: Image,
  { l1Ratio }: PocsParameters,
  drawn: Support,
  { binning }: RunContext,
): PocsIteration {
  const scan = withoutPedestal(image);
  const { shape } = scan;
  const { constraints, spectrum } = spectralConstraintsOf(workspace, scan, binning);
  const [c, previous, weights] = [0, 1, 2].map(() => workspace.array(scan.data.length));
  const detailPx = detailWidthsOf(image);
  const gradientPx = detailPx.map((width) => GRADIENT_PER_DETAIL * width);
  const reduceTotalVariation = totalVariationProjection(workspace, shape, DUAL_STEPS, gradientPx);
  // The phase is that of all the tracer, so a support that leaves some out would move the rest. It is applied last.
  const support = supportOf(workspace, image.data, undefined);
  const confined = drawn.size < support.size ? workspace.array(c.length) : c;
  l1Weights(scan, detailPx, weights);
  c.set(scan.data);
  const leastLevel = leastLevelOf(scan);

  /** c ← c + β·(c − the c before it). */
  const addMomentum = (): void => {
    workspace.combine(previous, 1 + MOMENTUM, c, -MOMENTUM, previous);
    workspace.transform(previous, shape, spectrum);
    previous.set(c);
  };

  /** Each frequency's phase may differ from the scan's by asin(error / |G|). */
  const projectOntoPhaseWedge = (): void => workspace.limitPhase(spectrum, constraints);

  /**
   * The PSF is mirror-symmetric, so the gain |C|/|G| is the same at mirrored frequencies; otherwise a spot becomes a rod.
   * Frequencies at which the scan holds only noise are damped; otherwise a tube breaks into beads.
   */
  const projectOntoSymmetricDampedGain = (): void => workspace.shareGain(spectrum, constraints);

  /** c ← argmin ½‖x − c‖² + μ·TV(x). */
  const projectOntoSmallVariation = (): void => reduceTotalVariation(c, TOTAL_VARIATION * workspace.largest(c));

  /** c ← max(c − λ·weight, 0), with λ = (1 − ρ)·mean|c| or its floor, and then scaled to a mean of one. */
  const projectOntoWeightedL1Ball = (mean: number): void => {
    const level = Math.max(mean, leastLevel * workspace.largest(c));
    workspace.combine(c, 1, c, -(1 - l1Ratio) * level, weights);
    workspace.shrink(c, 0, 1);
    workspace.shrink(c, 0, 1 / support.meanMagnitude(c));
  };

  return {
    c: confined,
    notices: [],
    step(isFirst) {
      if (!isFirst) {
        addMomentum();
        projectOntoPhaseWedge();
        projectOntoSymmetricDampedGain();
        workspace.inverse(spectrum, c, shape);
      }
      support.project(c);
      const mean = support.meanMagnitude(c);
      projectOntoSmallVariation();
      support.project(c);
      projectOntoWeightedL1Ball(mean);
      if (isFirst) previous.set(c);
      if (confined !== c) confined.set(c);
      drawn.project(confined);
    },
  };
}
