import { range } from 'd3-array';
import { InputError } from '../../core/errors.ts';
import { formatShape, pixelCount } from '../../core/image/image.ts';
import type { Hdf5File } from '../hdf5/read.ts';
import type { Numbers } from '../io/bytes.ts';
import { LimitError } from '../io/limits.ts';
import { counted, damaged } from '../io/messages.ts';

const DATA = 'measurement/data';
/** A signal of more values is averaged while it is read, down to `MOST_AVERAGED`. */
const MOST_WHOLE = 2 ** 26;
const MOST_AVERAGED = 2 ** 25;
const MOST_STORED = 2 ** 30;
const MOST_CYCLES = 2 ** 21;
const VALUES_PER_READ = 2 ** 22;

/** Frames of cycles of channels of points, which are samples or frequencies. */
export interface SignalLayout {
  readonly frames: number;
  readonly cycles: number;
  readonly channels: number;
  readonly points: number;
  readonly isSpectrum: boolean;
  readonly framesLast: boolean;
}

export interface StoredSignal extends SignalLayout {
  /** The frames of the object, in the order of their acquisition. */
  readonly foreground: readonly number[];
  readonly background: readonly number[];
  /** How many of the file's periods, one after another, were averaged into each cycle. */
  readonly repeats: number;
  readonly notices: readonly string[];
  /** Fills `target` with one cycle's samples, or its frequencies as [re, im, re, im, …]. */
  copy(frame: number, cycle: number, channel: number, target: Float64Array): void;
}

type Roles = Pick<StoredSignal, 'foreground' | 'background'>;

export function isSet(file: Hdf5File, flag: string): boolean {
  return Boolean(file.number(`measurement/${flag}`));
}

export function readSignalLayout(file: Hdf5File): SignalLayout {
  if (isSet(file, 'isSparsityTransformed')) {
    throw new InputError(
      'its data are compressed by a sparsity transform, as calibration scans are. Export them uncompressed.',
    );
  }
  const stored = file.shape(DATA);
  if (!stored) throw new InputError(`it has no numbers in /${DATA}. Export the measurement as MDF 2.`);
  const isSpectrum = isSet(file, 'isFourierTransformed');
  const isComplex = file.isComplex(DATA);
  // Before MDF 2.0's release, a last axis of two held the real and imaginary parts.
  const inPairs = isSpectrum && !isComplex && stored.length === 5 && stored[4] === 2;
  const shape = inPairs ? stored.slice(0, 4) : stored;
  if (shape.length !== 4 || shape.includes(0)) {
    throw damaged(`/${DATA} is ${formatShape(shape) || 'one number'}, not frames × periods × channels × samples`);
  }
  if (isSpectrum !== (isComplex || inPairs)) {
    throw damaged(`/${DATA} is ${isComplex ? 'complex' : 'real'}, which contradicts isFourierTransformed`);
  }
  const framesLast = isSet(file, 'isFastFrameAxis') || isSet(file, 'isTransposed') || isSet(file, 'isPermuted');
  const [frames, cycles, channels, points] = framesLast ? [shape[3], ...shape] : shape;
  if (Math.max(frames, cycles) > MOST_CYCLES) throw tooLarge([frames, cycles], MOST_CYCLES, 'frames or periods');
  return { frames, cycles, channels, points, isSpectrum, framesLast };
}

function tooLarge(shape: readonly number[], most: number, what: string): LimitError {
  return new LimitError(
    `it is too large: its signal of ${formatShape(shape)} is over the limit of ${most.toLocaleString('en-US')} ${what}. Export fewer frames or patches.`,
  );
}

function readRoles(file: Hdf5File, frames: number): Roles {
  const isBackground = file.numbers('measurement/isBackgroundFrame') ?? new Uint8Array(frames);
  const order = isSet(file, 'isFramePermutation') ? file.numbers('measurement/framePermutation') : range(frames);
  if (isBackground.length !== frames && isBackground.some(Boolean)) {
    throw damaged(`/measurement/isBackgroundFrame does not match its ${counted(frames, 'frame')}`);
  }
  if (order?.length !== frames || new Set(order).size !== frames) {
    throw damaged(`/measurement/framePermutation is not an order of its ${counted(frames, 'frame')}`);
  }
  const foreground = range(frames)
    .filter((frame) => !isBackground[frame])
    .sort((a, b) => order[a] - order[b]);
  if (foreground.length === 0)
    throw new InputError('all of its frames are background frames. Choose a scan of an object.');
  return { foreground, background: range(frames).filter((frame) => isBackground[frame]) };
}

function copierOf(
  values: Numbers,
  { frames, cycles, channels, points, isSpectrum, framesLast }: SignalLayout,
): StoredSignal['copy'] {
  const parts = isSpectrum ? 2 : 1;
  return (frame, cycle, channel, target) => {
    const first = (cycle * channels + channel) * points;
    const [start, stride] = framesLast
      ? [first * frames + frame, frames]
      : [frame * cycles * channels * points + first, 1];
    for (let point = 0; point < points; point++) {
      for (let part = 0; part < parts; part++) {
        const value = values[(start + point * stride) * parts + part];
        if (!Number.isFinite(value)) throw damaged('its signal holds NaN or infinity');
        target[point * parts + part] = value;
      }
    }
  };
}

/** The mean over each group of frames and each run of `repeats` periods, read a block of the file at a time. */
function meansOver(
  file: Hdf5File,
  layout: SignalLayout,
  groups: readonly (readonly number[])[],
  repeats: number,
): Float64Array {
  const { frames, cycles, channels, points, isSpectrum, framesLast } = layout;
  const row = new Float64Array(points * (isSpectrum ? 2 : 1));
  const means = new Float64Array(groups.length * (cycles / repeats) * channels * row.length);
  const groupOf = new Map(groups.flatMap((members, group) => members.map((frame) => [frame, group])));
  const fitting = (length: number, size: number): number => Math.min(length, Math.ceil(VALUES_PER_READ / size));
  const frameStep = fitting(frames, (framesLast ? 1 : cycles) * channels * points);
  const cycleStep = fitting(cycles, frameStep * channels * points);
  const inFile = ([frame, ...rest]: number[], pair: number): number[] =>
    [...(framesLast ? [...rest, frame] : [frame, ...rest]), pair].slice(0, file.shape(DATA)?.length);
  for (const firstFrame of range(0, frames, frameStep)) {
    for (const firstCycle of range(0, cycles, cycleStep)) {
      const block = {
        ...layout,
        frames: Math.min(frameStep, frames - firstFrame),
        cycles: Math.min(cycleStep, cycles - firstCycle),
      };
      const part = {
        start: inFile([firstFrame, firstCycle, 0, 0], 0),
        count: inFile([block.frames, block.cycles, channels, points], 2),
      };
      const copy = copierOf(file.array(DATA, part)?.values ?? row, block);
      for (let frame = 0; frame < block.frames; frame++) {
        const group = groupOf.get(firstFrame + frame) ?? 0;
        const weight = 1 / (groups[group].length * repeats);
        for (let line = 0; line < block.cycles * channels; line++) {
          const cycle = Math.floor(line / channels);
          const channel = line % channels;
          copy(frame, cycle, channel, row);
          const start = (Math.floor((group * cycles + firstCycle + cycle) / repeats) * channels + channel) * row.length;
          for (let i = 0; i < row.length; i++) means[start + i] += weight * row[i];
        }
      }
    }
  }
  return means;
}

/** The signal as it is stored. One too large for that is averaged over a patch's repeats, and if need be over its frames. */
export function readStoredSignal(file: Hdf5File, layout: SignalLayout, findRepeats: () => number): StoredSignal {
  const { frames, cycles, channels, points } = layout;
  const shape = [frames, cycles, channels, points];
  if (pixelCount(shape) > MOST_STORED) throw tooLarge(shape, MOST_STORED, 'values');
  const roles = readRoles(file, frames);
  if (pixelCount(shape) <= MOST_WHOLE && file.fits(DATA))
    return {
      ...layout,
      ...roles,
      repeats: 1,
      notices: [],
      copy: copierOf(file.numbers(DATA) ?? new Float64Array(), layout),
    };

  const repeats = findRepeats();
  const keepsFrames = pixelCount(shape) / repeats <= MOST_AVERAGED;
  const objects = keepsFrames ? roles.foreground.map((frame) => [frame]) : [roles.foreground];
  const groups = roles.background.length > 0 ? [...objects, roles.background] : objects;
  const averaged = { ...layout, frames: groups.length, cycles: cycles / repeats, framesLast: false };
  if (pixelCount([averaged.frames, averaged.cycles, channels, points]) > MOST_AVERAGED)
    throw tooLarge(shape, MOST_AVERAGED, 'values, even when its frames are averaged');
  const over = [
    ...(repeats > 1 ? [`the ${repeats} periods of each patch`] : []),
    ...(objects.length < roles.foreground.length ? [`its ${roles.foreground.length} frames`] : []),
    ...(roles.background.length > 1 ? [`its ${roles.background.length} background frames`] : []),
  ];
  return {
    ...averaged,
    foreground: range(objects.length),
    background: range(objects.length, groups.length),
    repeats,
    notices: [`The signal is too large to hold whole, so ${over.join(' and ')} were averaged while reading.`],
    copy: copierOf(meansOver(file, layout, groups, repeats), averaged),
  };
}
