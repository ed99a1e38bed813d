import { type Engine, withWorkspace } from '../../engine/engine.ts';
import { type Image, withData } from '../../image/image.ts';
import { extractPlane } from '../../image/planes.ts';
import { seededNormal } from '../../numerics/random.ts';
import { gaussianSmooth } from '../../numerics/smoothing.ts';
import { modelBlur } from '../../psf/blur.ts';
import type { Scan, ScanDetails } from '../../scan.ts';
import { daysBetween } from '../../moment.ts';
import {
  CELL_TRACKING_MICE,
  coronalImage,
  STANDARDS,
  type Ellipsoid,
  FIDUCIALS,
  GRAFT,
  LIVER,
  mouseCt,
  voxelsIn,
} from '../phantoms/mouse.ts';
import { addNoise } from './noise.ts';

// These scans are the tracer blurred by a model PSF, with noise. No signal is simulated.

export type NamedScan = Scan & { readonly name: string };
type Source = readonly [parts: readonly Ellipsoid[], ironUg: number];

/** B_sat/G, for a PSF that is about 2.5 mm wide. */
const SCALE_MM = 0.4;
const MOUSE = 'Simulated mouse';

function tracerIn(grid: Image, sources: readonly Source[]): Image {
  for (const [parts, ironUg] of sources) {
    const voxels = voxelsIn(grid, parts);
    for (const voxel of voxels) grid.data[voxel] += ironUg / voxels.length;
  }
  return grid;
}

function blurred(engine: Engine, tracer: Image): Image {
  const { data, shape, spacingMm, driveAxis } = tracer;
  const model = {
    family: 'isotropic',
    driveAxis,
    scalePx: spacingMm?.map((step) => SCALE_MM / step) ?? [],
    equalisation: 0.1,
  } as const;
  return withData(
    tracer,
    withWorkspace(engine, (workspace) => modelBlur(workspace, model, data, shape)),
  );
}

function scanOf(name: string, image: Image, details: ScanDetails = {}): NamedScan {
  return { name, frames: [image], details: { subject: MOUSE, simulated: true, ...details }, notices: [] };
}

function ctScan(seed: number, subject = MOUSE): NamedScan {
  const ct = mouseCt();
  const image = withData(ct, gaussianSmooth(ct, 0.6));
  addNoise(image.data, 40, seed);
  return scanOf('CT', image, { subject, isAnatomy: true });
}

/** A tracer volume and the CT that it lies over. */
export function mouseWithCt(engine: Engine): NamedScan[] {
  const sources: Source[] = [[LIVER, 12], [[GRAFT], 4], ...FIDUCIALS.map((bead): Source => [[bead], 2])];
  const image = blurred(engine, tracerIn(coronalImage([21, 80, 40], 1.1), sources));
  addNoise(image.data, 40, 2);
  return [scanOf('Tracer', image), ctScan(1)];
}

const DATES = ['2026-03-02', '2026-03-05', '2026-03-09', '2026-03-16'];
/** The liver starts with this, and takes up what the graft loses. */
const LIVER_UG = 2;
const NOISE_SD = 0.01;

/** The sum through a volume, as a 2-D scan gives it. */
function projection(engine: Engine, sources: readonly Source[], seed: number): Image {
  const volume = tracerIn(coronalImage([25, 176, 88], 0.5), sources);
  const plane = extractPlane(volume, { axis: 0, index: 0 });
  volume.data.subarray(plane.data.length).forEach((value, i) => (plane.data[i % plane.data.length] += value));
  const image = blurred(engine, plane);
  const normal = seededNormal(seed);
  return withData(
    image,
    image.data.map((value) => value + NOISE_SD * normal()),
  );
}

/** Labelled cells that leave a graft for the liver, in two groups of mice over two weeks, with a scan of standards and a CT. */
export function cellTracking(engine: Engine): NamedScan[] {
  const days = CELL_TRACKING_MICE.flatMap(({ name, graftUg, halfLifeDays }, mouse) =>
    DATES.map((date, nth) => {
      const day = daysBetween(DATES[0], date);
      const leftUg = graftUg * 2 ** (-day / halfLifeDays);
      const sources: Source[] = [
        [[GRAFT], leftUg],
        [LIVER, LIVER_UG + graftUg - leftUg],
      ];
      return scanOf(`${name}, day ${day}`, projection(engine, sources, 10 * (mouse + 1) + nth), {
        subject: name,
        date,
      });
    }),
  );
  const standards = projection(
    engine,
    STANDARDS.map(({ ball, ironUg }) => [[ball], ironUg]),
    3,
  );
  return [
    ...days,
    scanOf('Standards', standards, { subject: 'Standards', date: DATES[0] }),
    // The simulated mice all have one body, so the CT is of no one of them.
    ctScan(4, ''),
  ];
}
