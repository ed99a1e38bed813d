import { type Engine, withWorkspace } from '../../engine/engine.ts';
import { type Image, withData } from '../../image/image.ts';
import { gaussianSmooth } from '../../numerics/smoothing.ts';
import { modelBlur } from '../../psf/blur.ts';
import type { Scan, ScanDetails } from '../../scan.ts';
import { coronalImage, type Ellipsoid, FIDUCIALS, GRAFT, LIVER, mouseCt, voxelsIn } from '../phantoms/mouse.ts';
import { addNoise } from './noise.ts';

// These scans are the tracer blurred by a model PSF, with noise. No signal is simulated.

export type NamedScan = Scan & { readonly name: string };
type Source = readonly [parts: readonly Ellipsoid[], ironUg: number];

/** B_sat/G, for a PSF that is about 2.5 mm wide. */
const SCALE_MM = 0.4;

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
  return { name, frames: [image], details: { subject: 'Simulated mouse', simulated: true, ...details }, notices: [] };
}

function ctScan(): NamedScan {
  const ct = mouseCt();
  const image = withData(ct, gaussianSmooth(ct, 0.6));
  addNoise(image.data, 40, 1);
  return scanOf('CT', image, { isAnatomy: true });
}

/** A tracer volume and the CT that it lies over. */
export function mouseWithCt(engine: Engine): NamedScan[] {
  const sources: Source[] = [[LIVER, 12], [[GRAFT], 4], ...FIDUCIALS.map((bead): Source => [[bead], 2])];
  const image = blurred(engine, tracerIn(coronalImage([21, 80, 40], 1.1), sources));
  addNoise(image.data, 40, 2);
  return [scanOf('Tracer', image), ctScan()];
}
