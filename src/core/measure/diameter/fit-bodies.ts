import { range, sum } from 'd3-array';
import { pixelCount, positionOf } from '../../image/image.ts';
import { type Parameter, partParameter } from '../../numerics/gauss-newton.ts';
import { dot } from '../../numerics/linear.ts';
import type { PsfModel } from '../../psf/model.ts';
import { scaleBy } from '../../image/scale.ts';
import { sdFromResidual } from '../objects/fit-error.ts';
import type { Imager } from '../objects/imager.ts';
import { fitObjects, memoised, type ObjectFit, type ObjectProblem, project } from '../objects/object-fit.ts';
import { blindPsfParameters } from '../objects/object-psf.ts';
import { drawCells } from '../objects/other-tracer.ts';
import type { WeightedPoint } from '../objects/round-shapes.ts';
import { bodiesLike, type Body, bodyPoints, drawBody, placeParameters, sizeParameter } from './bodies.ts';

/** A rod takes a ball's place if it explains this much more, as a share of the source's signal. */
const LEAST_ROD_GAIN_SHARE = 0.015;
/** Uneven tracer is tried as a polynomial of this degree, over a body that is this much wider than the fitted one. */
const UNEVEN_DEGREE = 4;
const UNEVEN_WIDENING = 1.3;

export interface BodyScene {
  readonly psf: PsfModel;
  readonly bodies: readonly Body[];
}

export interface BodyFit extends ObjectFit<BodyScene> {
  /** The parameter of each body's size. */
  readonly sizes: readonly Parameter<BodyScene>[];
}

/** The tracer that the separation of the sources found. */
export interface FoundTracer {
  /** Each source that is to be fitted as a body. */
  readonly sources: readonly (readonly WeightedPoint[])[];
  readonly others: readonly WeightedPoint[];
}

function ofBody(nth: number, parameter: Parameter<Body>): Parameter<BodyScene> {
  return partParameter<BodyScene, Body>(
    parameter,
    ({ bodies }) => bodies[nth],
    (scene, body) => ({ ...scene, bodies: scene.bodies.with(nth, body) }),
  );
}

/** The squared norm of one body's image. */
export const energyOf = ({ amounts, images }: ObjectFit<BodyScene>, nth: number): number =>
  amounts[nth] ** 2 * dot(images[nth], images[nth]);

/** Fits a body to each source. With `fitsPsf`, the PSF's formula is fitted too. */
export function fitBodies(imager: Imager, psf: PsfModel, { sources, others }: FoundTracer, fitsPsf: boolean): BodyFit {
  const cells = drawCells(imager, others);
  const partOf = memoised((body: Body) => drawBody(imager, body));
  const sizeOfBody = sizeParameter(imager);
  // Under a PSF that is fitted, no body can be smaller than a point.
  const sizes = sources.map((_, nth) => ofBody(nth, fitsPsf ? { ...sizeOfBody, min: 1 } : sizeOfBody));
  const parametersOf = ({ bodies }: BodyScene, nth: number): Parameter<BodyScene>[] => [
    sizes[nth],
    ...placeParameters(imager, bodies[nth]).map((parameter) => ofBody(nth, parameter)),
  ];
  const problemWith = (parameters: Parameter<BodyScene>[]): ObjectProblem<BodyScene> => ({
    imager,
    parameters,
    partsOf: ({ bodies }) => [...bodies.map(partOf), ...cells],
    priorsOf: () => [],
  });
  const fitAll = (scene: BodyScene): ObjectFit<BodyScene> => {
    const ofPsf = fitsPsf ? blindPsfParameters<BodyScene>(imager.grid.shape, psf) : [];
    return fitObjects(problemWith([...sources.flatMap((_, nth) => parametersOf(scene, nth)), ...ofPsf]), scene);
  };

  const starts = sources.map(bodiesLike);
  const ofBalls = fitAll({ psf, bodies: starts.map(({ ball }) => ball) });
  let fit = ofBalls;
  starts.forEach(({ rod }, nth) => {
    if (!rod) return;
    const scene = { ...fit.scene, bodies: fit.scene.bodies.with(nth, rod) };
    const withRod = fitObjects(problemWith(parametersOf(scene, nth)), scene);
    const gain = fit.cost - withRod.cost;
    if (gain > LEAST_ROD_GAIN_SHARE ** 2 * energyOf(withRod, nth) + 4 * withRod.variance) fit = withRod;
  });
  return { ...(fit === ofBalls ? fit : fitAll(fit.scene)), sizes };
}

/** The exponents of every monomial of some degree from one up to `UNEVEN_DEGREE`. */
function monomialsIn(dimensions: number): number[][] {
  const shape = new Array<number>(dimensions).fill(UNEVEN_DEGREE + 1);
  return range(1, pixelCount(shape))
    .map((nth) => positionOf(nth, shape))
    .filter((powers) => sum(powers) <= UNEVEN_DEGREE);
}

/** What uneven tracer in and around a body would explain beyond the body and the noise, as a share of the body's signal. */
export function unevennessOf(fit: ObjectFit<BodyScene>, nth: number): number {
  const { problem, scene, images, residual } = fit;
  const { imager } = problem;
  const body = scene.bodies[nth];
  const diameter = UNEVEN_WIDENING * Math.sqrt(Math.max(body.squaredDiameter, Math.min(...imager.widths) ** 2));
  const points = bodyPoints(imager, body, diameter);
  const terms = monomialsIn(body.centre.length).map((powers) => {
    const tracer = imager.draw((add) => {
      for (const { at, weight } of points)
        add(
          body.centre,
          at,
          weight * at.reduce((product, part, axis) => product * (part / diameter) ** powers[axis], 1),
        );
    });
    return imager.imageOf(tracer, scene.psf);
  });
  const directions: Float32Array[] = [];
  for (const term of terms) {
    const own = project([...images, ...directions], term).residual;
    directions.push(scaleBy(own, 1 / Math.sqrt(dot(own, own))));
  }
  const left = project(directions, residual).residual;
  const explained = dot(residual, residual) - dot(left, left);
  const byNoise = sum(directions, (direction) => sdFromResidual(imager, left, direction, body.centre) ** 2);
  return Math.sqrt(Math.max(0, explained - byNoise) / energyOf(fit, nth));
}
