import { averageOnto, type Lattice } from '../resample.ts';
import type { SimulationSettings } from '../settings.ts';

const VIAL_RADIUS_MM = 1;
export const VIAL_SPACING_MM = 23;
const DILUTIONS = [1, 1 / 2, 1 / 4, 1 / 8, 1 / 16];
/** Shapes are drawn on at least this many pixels along the FOV's shorter side, then averaged. */
const DRAWN_PIXELS = 800;
const MAX_DRAWN_PIXELS = 4096;
const STEPS_PER_CURVE = 48;

/** One kind of particle, and its concentration on any lattice. */
export interface Layer {
  readonly diameterNm: number;
  readonly draw: (lattice: Lattice) => Float32Array;
}

export interface Phantom {
  readonly layers: readonly Layer[];
  readonly notices: readonly string[];
}

/** x, z and radius. */
type Knot = readonly [number, number, number];

/** A tube with round ends through its knots, in millimetres. One knot makes a disc. */
interface Tube {
  readonly knots: readonly Knot[];
  readonly concentration: number;
  /** It is the projection of a round lumen, and has its concentration where that is this thick. Otherwise it is flat. */
  readonly thicknessMm?: number;
}

/** Bézier control points: x and z as shares of the FOV from its centre, and the radius as a share of its shorter side. */
type Vessel = readonly Knot[];

// prettier-ignore
const VEIN: readonly Vessel[] = [
  [[0.36, -0.04, 0.026], [0.2, 0.02, 0.024], [0.06, 0, 0.022]],
  [[0.06, 0, 0.02], [-0.02, -0.03, 0.019], [-0.12, -0.14, 0.017]],
  [[0.06, 0, 0.02], [-0.04, 0.06, 0.019], [-0.1, 0.15, 0.017]],
  [[-0.12, -0.14, 0.015], [-0.22, -0.12, 0.013], [-0.35, -0.1, 0.011]],
  [[-0.12, -0.14, 0.015], [-0.16, -0.24, 0.013], [-0.27, -0.32, 0.011]],
  [[-0.1, 0.15, 0.015], [-0.22, 0.14, 0.013], [-0.34, 0.08, 0.011]],
  [[-0.1, 0.15, 0.015], [-0.14, 0.25, 0.013], [-0.25, 0.33, 0.011]],
  [[0.24, -0.003, 0.016], [0.17, 0.12, 0.014], [0.08, 0.3, 0.011]],
  [[0.17, 0.003, 0.016], [0.14, -0.14, 0.014], [0.07, -0.29, 0.011]],
];

/** A straight vessel along x, narrowed to half its width at the FOV's centre, with two side branches. */
// prettier-ignore
const STENOSIS: readonly Vessel[] = [
  [[-0.36, 0, 0.03], [-0.08, 0, 0.03]],
  [[-0.08, 0, 0.03], [-0.06, 0, 0.03], [-0.04, 0, 0.015], [-0.02, 0, 0.015]],
  [[-0.02, 0, 0.015], [0.02, 0, 0.015]],
  [[0.02, 0, 0.015], [0.04, 0, 0.015], [0.06, 0, 0.03], [0.08, 0, 0.03]],
  [[0.08, 0, 0.03], [0.36, 0, 0.03]],
  [[-0.22, 0, 0.02], [-0.25, 0.14, 0.018], [-0.34, 0.26, 0.015]],
  [[0.22, 0, 0.02], [0.25, -0.14, 0.018], [0.34, -0.26, 0.015]],
];

/** A bent vessel with a round lumen. Its lesion's place and length are shares of the way along it. */
export const ROUND_VESSEL = {
  course: [
    [0.26, -0.33, 0.045],
    [-0.4, -0.1, 0.045],
    [-0.1, 0.33, 0.045],
  ] as Vessel,
  areaStenosis: 0.7,
  lesionAt: 0.4,
  lesionLength: 0.12,
};

function mix(a: Knot, b: Knot, t: number): Knot {
  return [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1]), a[2] + t * (b[2] - a[2])];
}

function bezier(points: Vessel, t: number): Knot {
  return points.length === 1
    ? points[0]
    : bezier(
        points.slice(1).map((point, i) => mix(points[i], point, t)),
        t,
      );
}

/** Draws a piece of tube, with an edge one pixel soft so that its width does not depend on where the pixels lie. */
function drawPiece(
  data: Float32Array,
  { shape, spacingMm }: Lattice,
  a: Knot,
  b: Knot,
  { concentration, thicknessMm }: Tube,
): void {
  const softMm = Math.max(...spacingMm);
  const reach = Math.max(a[2], b[2]) + softMm;
  const [rows, columns] = shape.map((length, axis) => {
    const index = (mm: number): number => Math.round(mm / spacingMm[axis] + (length - 1) / 2);
    return [
      Math.max(0, index(Math.min(a[axis], b[axis]) - reach)),
      Math.min(length - 1, index(Math.max(a[axis], b[axis]) + reach)),
    ];
  });
  const dx = b[0] - a[0];
  const dz = b[1] - a[1];
  const lengthSquared = dx * dx + dz * dz || 1;
  for (let row = rows[0]; row <= rows[1]; row++) {
    const x = (row - (shape[0] - 1) / 2) * spacingMm[0] - a[0];
    for (let column = columns[0]; column <= columns[1]; column++) {
      const z = (column - (shape[1] - 1) / 2) * spacingMm[1] - a[1];
      const t = Math.min(1, Math.max(0, (x * dx + z * dz) / lengthSquared));
      const radius = a[2] + t * (b[2] - a[2]);
      const distance = Math.sqrt((x - t * dx) ** 2 + (z - t * dz) ** 2);
      const share = thicknessMm
        ? (2 * Math.sqrt(Math.max(0, radius ** 2 - distance ** 2))) / thicknessMm
        : Math.min(1, 0.5 + (radius - distance) / softMm);
      const value = concentration * share;
      if (value > data[row * shape[1] + column]) data[row * shape[1] + column] = value;
    }
  }
}

function layerOf(tubes: readonly Tube[], diameterNm: number, { fovXMm, fovZMm }: SimulationSettings): Layer {
  const finestMm = Math.max(Math.min(fovXMm, fovZMm) / DRAWN_PIXELS, Math.max(fovXMm, fovZMm) / MAX_DRAWN_PIXELS);
  const draw = (lattice: Lattice): Float32Array => {
    const factors = lattice.spacingMm.map((step) => Math.ceil(step / finestMm - 1e-6));
    const fine = {
      shape: lattice.shape.map((length, axis) => length * factors[axis]),
      spacingMm: lattice.spacingMm.map((step, axis) => step / factors[axis]),
    };
    const data = new Float32Array(fine.shape[0] * fine.shape[1]);
    for (const tube of tubes) {
      tube.knots.forEach((knot, i) => drawPiece(data, fine, tube.knots[Math.max(0, i - 1)], knot, tube));
    }
    return averageOnto({ ...fine, data }, lattice);
  };
  return { diameterNm, draw };
}

function vesselPhantom(vessels: readonly Vessel[], settings: SimulationSettings): Phantom {
  const { fovXMm, fovZMm } = settings;
  const tubes = vessels.map((vessel) => {
    const inMm = vessel.map(([x, z, r]): Knot => [x * fovXMm, z * fovZMm, r * Math.min(fovXMm, fovZMm)]);
    const knots = Array.from({ length: STEPS_PER_CURVE + 1 }, (_, step) => bezier(inMm, step / STEPS_PER_CURVE));
    return { knots, concentration: 1 };
  });
  return { layers: [layerOf(tubes, settings.diameterNm, settings)], notices: [] };
}

function roundVessel(settings: SimulationSettings): Phantom {
  const { fovXMm, fovZMm } = settings;
  const { course, areaStenosis, lesionAt, lesionLength } = ROUND_VESSEL;
  const size = Math.min(fovXMm, fovZMm);
  const count = 4 * STEPS_PER_CURVE;
  const knots = Array.from({ length: count + 1 }, (_, step): Knot => {
    const [x, z, radius] = bezier(course, step / count);
    const area = 1 - areaStenosis * 2 ** (-4 * ((step / count - lesionAt) / lesionLength) ** 2);
    return [x * fovXMm, z * fovZMm, radius * size * Math.sqrt(area)];
  });
  const tube = { knots, concentration: 1, thicknessMm: 2 * course[0][2] * size };
  return { layers: [layerOf([tube], settings.diameterNm, settings)], notices: [] };
}

function vial(zMm: number, concentration: number): Tube {
  return { knots: [[0, zMm, VIAL_RADIUS_MM]], concentration };
}

function threeVials(settings: SimulationSettings): Phantom {
  const { diameterNm, firstVialDiameterNm, thirdVialDiameterNm, fovZMm } = settings;
  const spacingMm = Math.min(VIAL_SPACING_MM, Number((0.3 * fovZMm).toPrecision(3)));
  const diameters = [firstVialDiameterNm ?? diameterNm, diameterNm, thirdVialDiameterNm ?? diameterNm];
  return {
    layers: diameters.map((size, i) => layerOf([vial((i - 1) * spacingMm, 1)], size, settings)),
    notices:
      spacingMm < VIAL_SPACING_MM
        ? [`The vials are ${spacingMm} mm apart, not ${VIAL_SPACING_MM}, to fit the FOV.`]
        : [],
  };
}

function dilutionSeries(settings: SimulationSettings): Phantom {
  const spacingMm = settings.fovZMm / (DILUTIONS.length + 1);
  const vials = DILUTIONS.map((concentration, i) => vial((i - (DILUTIONS.length - 1) / 2) * spacingMm, concentration));
  return { layers: [layerOf(vials, settings.diameterNm, settings)], notices: [] };
}

export const PHANTOMS: Readonly<
  Record<Exclude<SimulationSettings['phantom'], 'image'>, (settings: SimulationSettings) => Phantom>
> = {
  vein: (settings) => vesselPhantom(VEIN, settings),
  'vertical-stenosis': (settings) => vesselPhantom(STENOSIS, settings),
  'horizontal-stenosis': (settings) =>
    vesselPhantom(
      STENOSIS.map((vessel) => vessel.map(([x, z, radius]): Knot => [z, x, radius])),
      settings,
    ),
  vessel: roundVessel,
  vials: threeVials,
  dilution: dilutionSeries,
};
