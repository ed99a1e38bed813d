import { greatest, least, max, range, sum } from 'd3-array';
import { scaleBy } from '../../image/scale.ts';
import { dotProduct } from '../../image/vector.ts';
import { addScaled, dot, solveSymmetric } from '../../numerics/linear.ts';
import { clamp } from '../../numerics/statistics.ts';
import { sdFromPsfWidth, sdFromResidual } from '../objects/fit-error.ts';
import { memoised, type ObjectFit, project } from '../objects/object-fit.ts';
import { MEASURED_WIDTH_ERROR } from '../objects/object-psf.ts';
import { stationAt } from './centreline.ts';
import { fitVessel, USUAL_STEEPNESS, type VesselModel } from './fit-vessel.ts';
import type { VesselScene } from './vessel-scene.ts';
import { areaAt, drawTube, fillingOf, formOf, type Lesion, type Lumen } from './lumen.ts';

// Any filling of the vessel is a sum of short overlapping pieces. Their images are made once for a fit, and then every
// place and length of a lesion can be tried by arithmetic alone.

const MOST_PIECES = 70;
/** A lumen with more lesions than this, or one that widens by more than this share, has no healthy level to compare with. */
const MOST_LESIONS = 2;
const MOST_WIDENING = 1;
/** A lesion counts once it stands this many standard deviations out, and changes the blurred vessel by this share. */
const SIGNIFICANT_SDS = 5;
const LEAST_BLURRED_DEPTH = 0.06;
/** In the free profile, the tracer is expected to change by this share over one width of the PSF. */
const USUAL_CHANGE_PER_WIDTH = 1.5;

type VesselFit = ObjectFit<VesselScene>;

interface Pieces {
  readonly positions: readonly number[];
  /** Each piece's image, less what the fit's free parts can take of it. */
  readonly images: readonly Float32Array[];
}

const piecesOf = memoised((model: VesselModel) =>
  memoised(({ scene, images }: VesselFit): Pieces => {
    const { imager, graded, width } = model;
    const [from, to] = graded;
    const count = clamp(Math.ceil((to - from) / Math.max(width / 3, Math.min(...imager.steps))), 3, MOST_PIECES);
    const spacing = (to - from) / count;
    const positions = range(count + 1).map((nth) => from + nth * spacing);
    const fillingAt = fillingOf(scene.lumen, scene.tube.line);
    const free = images.slice(1);
    const own = positions.map((centre) => {
      const span = [Math.max(from, centre - spacing), Math.min(to, centre + spacing)];
      const piece = drawTube(imager, scene.tube, span, (position) => ({
        amount: 1 - Math.abs(position - centre) / spacing,
        width: fillingAt(position).width,
      }));
      return project(free, imager.imageOf(piece, scene.psf)).residual;
    });
    return { positions, images: own };
  }),
);

/** A lesion that the residual suggests. */
interface Candidate {
  readonly lesion: Lesion;
  /** The norm of the image of such a lesion with a depth of one. */
  readonly norm: number;
  /** That image, as the amounts of the pieces. */
  readonly amounts: readonly number[];
}

function candidatesOf(
  model: VesselModel,
  fit: VesselFit,
  lengths: readonly number[],
): { candidates: Candidate[]; imageOf(candidate: Candidate): Float32Array } {
  const { positions, images } = piecesOf(model)(fit);
  const { lumen, tube } = fit.scene;
  const own = images.map((image) => project(fit.images, image).residual);
  const products = own.map((a) => own.map((b) => dot(a, b)));
  const withResidual = own.map((image) => dot(image, fit.residual));
  const candidates = lengths.flatMap((length) =>
    positions.slice(1, -1).map((position): Candidate => {
      const form = { position, length, steepness: USUAL_STEEPNESS };
      const amounts = positions.map((at) => -fit.amounts[0] * areaAt(lumen, tube.line, at) * formOf(form, at));
      const energy = sum(products, (row, nth) => amounts[nth] * dotProduct(row, amounts));
      return {
        lesion: { ...form, depth: dotProduct(amounts, withResidual) / energy },
        norm: Math.sqrt(energy),
        amounts,
      };
    }),
  );
  const imageOf = ({ amounts, norm }: Candidate): Float32Array => {
    const image = new Float32Array(fit.residual.length);
    own.forEach((piece, nth) => addScaled(image, amounts[nth], piece));
    return scaleBy(image, 1 / norm);
  };
  return { candidates, imageOf };
}

/** The standard deviation of the scan along an image of unit norm, from the noise and the errors of the PSF. */
function sdAlong(fit: VesselFit, residual: Float32Array, direction: Float32Array, position: number): number {
  const { place } = stationAt(fit.scene.tube.line, position);
  return Math.hypot(
    sdFromResidual(fit.problem.imager, residual, direction, place),
    sdFromPsfWidth(fit, direction, MEASURED_WIDTH_ERROR),
  );
}

/** About how deep a lesion looks once it is blurred. */
const blurredDepthOf = ({ depth, length }: Lesion, width: number): number =>
  (depth * length) / Math.hypot(length, width);

export function isUneven({ lesions }: Lumen): boolean {
  return lesions.length > MOST_LESIONS || lesions.some(({ depth }) => -depth > MOST_WIDENING);
}

/** The fit with one more lesion, or null if the scan calls for none. */
function withFurtherLesion(model: VesselModel, fit: VesselFit, lengths: readonly number[]): VesselFit | null {
  const { candidates, imageOf } = candidatesOf(model, fit, lengths);
  const { lumen } = fit.scene;
  const sizeOf = ({ lesion, norm }: Candidate): number => lesion.depth * norm;
  const isPromising = (candidate: Candidate): boolean => {
    const direction = imageOf(candidate);
    const left = fit.residual.slice();
    addScaled(left, -sizeOf(candidate), direction);
    return (
      Math.abs(sizeOf(candidate)) > (SIGNIFICANT_SDS / 2) * sdAlong(fit, left, direction, candidate.lesion.position)
    );
  };
  // A full fit is slow, so a candidate must show promise. The first narrowing is always tried, since it is what is sought.
  const narrowing = lumen.lesions.some(({ depth }) => depth > 0) ? undefined : greatest(candidates, sizeOf);
  const strongest = greatest(candidates, (candidate) => Math.abs(sizeOf(candidate)));
  const tried = [narrowing, strongest && strongest !== narrowing && isPromising(strongest) ? strongest : undefined];
  const fits = tried.flatMap((candidate) => {
    if (!candidate || Math.abs(blurredDepthOf(candidate.lesion, model.width)) < LEAST_BLURRED_DEPTH / 4) return [];
    const lesions = [...lumen.lesions, { ...candidate.lesion, depth: clamp(candidate.lesion.depth, -3, 0.9) }];
    // An even vessel may have bent to imitate the narrowing, so that is fitted with a free path, from the one that was traced.
    const isFirst = candidate === narrowing;
    const tube = isFirst ? { ...model.start.tube, radius: fit.scene.tube.radius } : fit.scene.tube;
    const next = fitVessel(model, { ...fit.scene, tube, lumen: { ...lumen, lesions } }, !isFirst);
    const added = next.scene.lumen.lesions[lesions.length - 1];
    const gain = dot(fit.residual, fit.residual) - dot(next.residual, next.residual);
    const sd = sdAlong(next, next.residual, imageOf(candidate), candidate.lesion.position);
    const counts =
      gain > (SIGNIFICANT_SDS * sd) ** 2 && Math.abs(blurredDepthOf(added, model.width)) >= LEAST_BLURRED_DEPTH;
    return counts ? [next] : [];
  });
  return least(fits, ({ cost }) => cost) ?? null;
}

/** Fits an even vessel, and then adds one narrowing or widening at a time, for as long as the scan calls for one. */
export function fitLesions(model: VesselModel, onStep: () => void): VesselFit {
  const [from, to] = model.graded;
  const shortest = Math.max(model.width, 2 * Math.min(...model.imager.steps));
  const lengths = [1, 1.7, 3, 5]
    .map((factor) => factor * shortest)
    .filter((length, nth) => nth === 0 || length < (to - from) / 2);
  let fit = fitVessel(model, model.start);
  while (!isUneven(fit.scene.lumen) && fit.amounts[0] > 0) {
    onStep();
    const next = withFurtherLesion(model, fit, lengths);
    if (!next) break;
    fit = fitVessel(model, next.scene);
  }
  return fit;
}

/** The deepest further narrowing of this length that the scan would allow anywhere, with this many standard deviations to spare. */
export function deepestUnseen(model: VesselModel, fit: VesselFit, length: number, sds: number): number {
  const { candidates, imageOf } = candidatesOf(model, fit, [length]);
  const [from, to] = model.graded;
  const inner = candidates.filter(({ lesion }) => Math.min(lesion.position - from, to - lesion.position) >= length / 2);
  const middle = inner[inner.length >> 1];
  if (!middle) return 1;
  const sd = sdAlong(fit, fit.residual, imageOf(middle), middle.lesion.position);
  return clamp(max(inner, ({ lesion, norm }) => lesion.depth + (sds * sd) / norm) ?? 1, 0, 1);
}

/** The tracer per unit length with no form of lesion assumed, over that of the healthy middle. It is smoothed by what noise demands. */
export function freeProfile(model: VesselModel, fit: VesselFit): { positions: readonly number[]; amounts: number[] } {
  const { positions, images } = piecesOf(model)(fit);
  const [reference] = fit.amounts;
  const { lumen, tube } = fit.scene;
  const target = fit.residual.slice();
  images.forEach((image, nth) => addScaled(target, reference * areaAt(lumen, tube.line, positions[nth]), image));
  const usualChange = (reference * USUAL_CHANGE_PER_WIDTH * (positions[1] - positions[0])) / model.width;
  const stiffness = fit.variance / usualChange ** 2;
  const neighboursOf = (nth: number): number => (nth === 0 || nth === images.length - 1 ? 1 : 2);
  const matrix = images.map((a, i) =>
    images.map((b, j) => dot(a, b) + stiffness * (i === j ? neighboursOf(i) : -Number(Math.abs(i - j) === 1))),
  );
  const amounts = solveSymmetric(
    matrix,
    images.map((image) => dot(image, target)),
  );
  return { positions, amounts: amounts.map((amount) => amount / reference) };
}
