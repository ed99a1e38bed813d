import { InputError } from '../../errors.ts';
import { type Affine, affineFrom, isUsable } from '../../image/affine.ts';
import { planeAffine } from '../../image/place.ts';
import { createImage, formatShape, type Image, pixelCount, statisticsOf } from '../../image/image.ts';
import type { Progress } from '../../progress.ts';
import { type Acquisition, AXIS_NAMES } from '../acquisition.ts';
import { decimate } from '../resample.ts';
import type { ReconstructionSettings } from '../settings.ts';
import { type Columns, columnsOf, defaultPixelMm, fovOf } from './columns.ts';
import { bandwidthNotices, leadNotices } from './harmonics.ts';
import { overscanHoldsTracer, type SweptLine, zeroEnds } from './line-ends.ts';
import { polarityOf } from './polarity.ts';
import { evenRows, notARaster, ontoEvenRows, rasterOf, type ScanLines } from './raster.ts';
import { estimateRelaxationUs } from './relaxation.ts';
import { createStitch } from './stitch.ts';

/** Over all frames. */
const MAX_PIXELS = 2 ** 26;
const MAX_POSITIONS_PER_LINE = 2 ** 22;
/** Patches are merged on at least this many positions per amplitude, so that a thin overlap still has some. */
const MIN_POSITIONS_PER_AMPLITUDE = 50;

/** The other settings choose what is read from a file. */
type GriddingSettings = Omit<ReconstructionSettings, 'sweepAxis' | 'receiveChannel' | 'transferFunction'>;

export interface ReconstructionContext {
  /** What a simulator knows and a file does not say: the FOV's ends along the drive axis. */
  readonly simulatedFovMm?: readonly [number, number];
  readonly onProgress?: (progress: Progress) => void;
}

export interface Reconstruction {
  readonly frames: Image[];
  readonly notices: string[];
  /** With every choice made, so that they give the same image again. */
  readonly settings: GriddingSettings;
}

function meanFrame(frames: readonly Float32Array[]): Float32Array {
  return frames[0].map((_, i) => frames.reduce((sum, frame) => sum + frame[i], 0) / frames.length);
}

/** Every line of every frame. Where pixels are wider than the samples, all samples still count toward them. */
function sweepLines(
  acquisition: Acquisition,
  { lines }: ScanLines,
  columns: Columns,
  relaxationUs: number,
  onProgress: ReconstructionContext['onProgress'],
): SweptLine[] {
  const { frames, samplesPerPeriod, patches } = acquisition;
  const finestMm = patches[0].amplitudeMm / Math.max(MIN_POSITIONS_PER_AMPLITUDE, samplesPerPeriod / (2 * Math.PI));
  const factor = Math.ceil(columns.stepMm / finestMm - 1e-6);
  const ruler = { firstMm: columns.firstMm, stepMm: columns.stepMm / factor, count: (columns.count - 1) * factor + 1 };
  if (ruler.count > MAX_POSITIONS_PER_LINE) {
    throw new InputError('the patches are far too small for the distance between them. Check the units of the fields.');
  }
  const stitch = createStitch(acquisition, ruler, relaxationUs);
  return frames.flatMap((frame, frameIndex) =>
    lines.map((line, lineIndex) => {
      onProgress?.({ done: frameIndex * lines.length + lineIndex, total: frames.length * lines.length });
      const { values, span } = stitch(frame, line);
      const row = new Float32Array(columns.count);
      decimate(values, span, factor, row);
      const [start, end] = span.map((position) => Math.ceil(position / factor));
      return { values: row.subarray(start, end), start };
    }),
  );
}

/** One frame's lines, cut to the columns from `first` up to `end`, each with its ends at zero. */
function assemble(lines: readonly SweptLine[], first: number, end: number): Float32Array {
  const data = new Float32Array(lines.length * (end - first));
  lines.forEach(({ values, start }, row) => {
    const kept = values.subarray(Math.max(0, first - start), Math.max(0, end - start));
    if (kept.length === 0) return;
    zeroEnds(kept);
    data.set(kept, row * (end - first) + Math.max(0, start - first));
  });
  return data;
}

function makeTracerPositive(
  lines: readonly SweptLine[],
  asked: GriddingSettings['polarity'],
  notices: string[],
): 'keep' | 'reverse' {
  const { reversed, sure } = asked === 'auto' ? polarityOf(lines) : { reversed: asked === 'reverse', sure: true };
  if (reversed) for (const { values } of lines) values.set(values.map((value) => -value));
  if (reversed && asked === 'auto') notices.push("The signal's sign was reversed to make the tracer positive.");
  if (!sure)
    notices.push('The sign of the tracer is not clear from this scan. If the image is inverted, set the polarity.');
  return reversed ? 'reverse' : 'keep';
}

/** The image's place in the scanner. A plane lies where its patches do. */
function scannerAffine(
  { axes, spacingMm }: { axes: string[]; spacingMm: number[] },
  firstMm: number[],
  patchMm: readonly number[],
): Affine {
  const steps = axes.map((name, axis) => AXIS_NAMES.map((other) => (other === name ? spacingMm[axis] : 0)));
  const origin = AXIS_NAMES.map((name, along) => Number((firstMm[axes.indexOf(name)] ?? patchMm[along]).toFixed(6)));
  return steps.length === 3 ? affineFrom(steps, origin) : planeAffine(steps[0], steps[1], origin);
}

function relaxationNotice(relaxationUs: number): string {
  return relaxationUs > 0
    ? `No relaxation time was given, so ${relaxationUs} µs was assumed, as estimated from the lag of the harmonics.`
    : 'No relaxation time was given, so 0 µs was assumed: the harmonics show no lag.';
}

/** X-space reconstruction (Goodwill and Conolly; Lu et al.): rows are scan lines, and columns run along the drive. */
export function reconstruct(
  raw: Acquisition,
  settings: GriddingSettings,
  { simulatedFovMm, onProgress }: ReconstructionContext = {},
): Reconstruction {
  const acquisition = settings.averageFrames ? { ...raw, frames: [meanFrame(raw.frames)] } : raw;
  const raster = rasterOf(acquisition);
  const pixelMm = settings.pixelMm ?? defaultPixelMm(raw.patches[0].amplitudeMm, raw.samplesPerPeriod);
  const columns = columnsOf(acquisition, simulatedFovMm ?? fovOf(acquisition, raster), pixelMm);
  const rows = raster.axes.map(evenRows);
  const size = [acquisition.frames.length, ...rows.map(({ count }) => count), columns.count];
  if (pixelCount(size) > MAX_PIXELS) {
    throw new InputError(
      `Pixel size: ${pixelMm} mm gives ${formatShape(size)} pixels (frames first), above the limit of ${MAX_PIXELS}. Make it larger.`,
    );
  }
  const relaxationUs = settings.relaxationUs ?? estimateRelaxationUs(acquisition);
  const notices = settings.relaxationUs === null ? [relaxationNotice(relaxationUs)] : [];
  notices.push(...raster.notices, ...bandwidthNotices(acquisition), ...leadNotices(acquisition));

  const lines = sweepLines(acquisition, raster, columns, relaxationUs, onProgress);
  const polarity = makeTracerPositive(lines, settings.polarity, notices);
  const holdsTracer = settings.overscan === 'auto' && overscanHoldsTracer(lines, columns.fov);
  if (holdsTracer) notices.push('Tracer reaches the outermost patch centres, so the image includes the overscan.');
  const overscan = holdsTracer || settings.overscan === 'keep' ? 'keep' : 'drop';
  const [first, end] =
    overscan === 'drop'
      ? columns.fov
      : lines.reduce(
          ([a, b], { start, values }) => [Math.min(a, start), Math.max(b, start + values.length)],
          columns.fov,
        );

  const sweptShares = lines.map(
    ({ start, values }) => (Math.min(end, start + values.length) - Math.max(first, start)) / (end - first),
  );
  if (sweptShares.reduce((sum, share) => sum + share) < lines.length / 2) throw notARaster(acquisition);
  if (sweptShares.some((share) => share < 0.99))
    notices.push('Some lines are shorter than the image, and are zero beyond their ends.');
  raster.axes.forEach(({ name }, axis) => {
    if (!rows[axis].exact)
      notices.push(`The lines are unevenly spaced along ${name}, so the image is interpolated between them.`);
  });

  const shape = [...rows.map(({ count }) => count), end - first];
  const grid = {
    axes: [...raster.axes.map(({ name }) => name), AXIS_NAMES[acquisition.driveAxis]],
    // Field values stored as Float32 would otherwise show as a spacing of 0.99999997 mm.
    spacingMm: [...rows.map(({ stepMm }) => Number((stepMm ?? pixelMm).toPrecision(6))), pixelMm],
  };
  const firstMm = [...raster.axes.map(({ positionsMm }) => positionsMm[0]), columns.firstMm + first * columns.stepMm];
  const affineLps = scannerAffine(grid, firstMm, raw.patches[0].centreMm);
  const count = raster.lines.length;
  const frames = acquisition.frames.map((_, frame) => {
    const swept = assemble(lines.slice(frame * count, (frame + 1) * count), first, end);
    const even = raster.axes.reduceRight(
      (data, axis, i) => ontoEvenRows(data, axis, pixelCount(shape.slice(i + 1))),
      swept,
    );
    if (!Number.isFinite(statisticsOf(even).sum)) {
      throw new InputError(
        'the image is too large for single precision. Check the units of the signal and the fields.',
      );
    }
    return createImage(even, shape, { ...grid, ...(isUsable(affineLps) && { affineLps }) });
  });
  return { frames, notices, settings: { ...settings, relaxationUs, pixelMm, overscan, polarity } };
}
