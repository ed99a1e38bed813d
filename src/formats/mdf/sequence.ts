import { z } from 'zod';
import { pixelCount } from '../../core/image/image.ts';
import { SCANNER_AXES } from '../../core/image/place.ts';
import type { FrameTiming, ScanDetails } from '../../core/scan.ts';
import type { Hdf5File } from '../hdf5/read.ts';
import type { Hdf5Entries } from '../hdf5/write.ts';

// MDF asks for the gradient, the drive field and the receiver even in a file that holds only an image, and MPIFiles.jl
// works the time step out from them. An export repeats its source's, as they were in the first period.

const MOST_VALUES = 256;
const PLACEHOLDER = 'acquisition/_isPlaceholder';
const FRAME_TIMES = 'reconstruction/_frameTimesSeconds';
const AVERAGED_FRAMES = 'reconstruction/_parameters/nAverages';

/** With the number of axes of those that have one for the periods. */
const PER_PERIOD = { gradient: 4, 'drivefield/strength': 3, 'drivefield/phase': 3 };
const REALS = ['drivefield/baseFrequency', 'drivefield/cycle', 'receiver/bandwidth'];
const INTEGERS = ['drivefield/numChannels', 'drivefield/divider', 'receiver/numChannels', 'receiver/numSamplingPoints'];

const arraySchema = z.object({ shape: z.array(z.int().positive()), values: z.array(z.number()).max(MOST_VALUES) });
export const sequenceSchema = z.object({
  /** By their paths below /acquisition. */
  arrays: z.record(z.string(), arraySchema),
  waveform: z.array(z.string()),
  unit: z.string(),
});
type Sequence = z.infer<typeof sequenceSchema>;
type Stored = z.infer<typeof arraySchema>;

const diagonalMatrix = (diagonal: readonly number[]): Stored => ({
  shape: [1, 1, 3, 3],
  values: Array.from({ length: 9 }, (_, i) => (i % 4 === 0 ? diagonal[i / 4] : 0)),
});

function readArray(file: Hdf5File, name: string): Stored | undefined {
  const array = file.array(`acquisition/${name}`);
  if (!array) return undefined;
  const axes = PER_PERIOD[name as keyof typeof PER_PERIOD];
  // Files before MDF 2.0's release hold only the gradient's diagonal.
  const isMatrix = array.shape.length > 2 || (array.values.length === 9 && array.values[1] === 0);
  const shape =
    name === 'gradient'
      ? isMatrix
        ? [1, 1, 3, 3]
        : [3]
      : axes === array.shape.length
        ? [1, ...array.shape.slice(1)]
        : array.shape;
  const values = Array.from(array.values.subarray(0, Math.min(MOST_VALUES, pixelCount(shape))));
  if (values.length !== pixelCount(shape)) return undefined;
  return arraySchema.safeParse(name === 'gradient' && !isMatrix ? diagonalMatrix(values) : { shape, values }).data;
}

export function readSequence(file: Hdf5File): Sequence {
  const names = file.number(PLACEHOLDER) ? ['gradient'] : [...Object.keys(PER_PERIOD), ...REALS, ...INTEGERS];
  return {
    arrays: Object.fromEntries(
      names.flatMap((name) => [readArray(file, name)].flatMap((array) => (array ? [[name, array]] : []))),
    ),
    waveform: file.strings('acquisition/drivefield/waveform')?.slice(0, MOST_VALUES) ?? [],
    unit: file.string('acquisition/receiver/unit') ?? '',
  };
}

/** How long the acquisition of one frame takes. Drafts of version 2 call the drive field's cycle its period. */
export function acquiredFrameSeconds(file: Hdf5File, periods: number): number {
  const cycle = file.number('acquisition/drivefield/cycle') ?? file.number('acquisition/drivefield/period') ?? NaN;
  return cycle * periods * (file.number('acquisition/numAverages') ?? 1);
}

/** MPIReco.jl has two names for the number of frames that it averaged, and may store the other's default of one beside it. */
function averagedFrames(file: Hdf5File): number | undefined {
  const counts = ['numAverages', 'nAverages'].flatMap((name) =>
    ['_parameters', 'parameters'].flatMap((group) => file.number(`reconstruction/${group}/${name}`) ?? []),
  );
  return counts.find((count) => count !== 1) ?? counts.at(0);
}

/** A reconstruction's time step. It is not known if frames may have been averaged and the file does not say how many. */
function readFrameSeconds(file: Hdf5File, frameCount: number): number | undefined {
  const stated = file.number('reconstruction/_frameSeconds');
  if (stated !== null || file.number(PLACEHOLDER)) return stated || undefined;
  const averaged = averagedFrames(file) ?? ((file.number('acquisition/numFrames') ?? 0) < 2 * frameCount ? 1 : NaN);
  const periods = file.number('acquisition/numPeriodsPerFrame') ?? file.number('acquisition/numPeriods') ?? 1;
  return Number((averaged * acquiredFrameSeconds(file, periods)).toPrecision(9));
}

export function readFrameTiming(file: Hdf5File, frameCount: number): FrameTiming {
  const listed = file.numbers(FRAME_TIMES)?.subarray(0, frameCount);
  return { frameSeconds: readFrameSeconds(file, frameCount), frameTimesSeconds: listed && Array.from(listed) };
}

/** Gradients from their sizes alone. A field's gradients sum to zero, so the strongest opposes the other two. */
export function signedGradients(sizes: NonNullable<ScanDetails['gradientTPerM']>): number[] {
  const diagonal = SCANNER_AXES.map((name) => sizes[name] ?? 0);
  return diagonal.map((size, axis) => (axis === diagonal.indexOf(Math.max(...diagonal)) ? 0 - size : size));
}

/** One drive channel that is switched off, with a cycle of one frame. */
function placeholders(cycleS: number): Sequence['arrays'] {
  const one = (value: number, ...shape: number[]): Stored => ({ shape, values: [value] });
  return {
    gradient: diagonalMatrix([0, 0, 0]),
    'drivefield/strength': one(0, 1, 1, 1),
    'drivefield/phase': one(0, 1, 1, 1),
    'drivefield/baseFrequency': one(1 / cycleS),
    'drivefield/cycle': one(cycleS),
    'drivefield/numChannels': one(1),
    'drivefield/divider': one(1, 1, 1),
    'receiver/bandwidth': one(1 / cycleS),
    'receiver/numChannels': one(1),
    'receiver/numSamplingPoints': one(2),
  };
}

/** The source's sequence, or placeholders that are marked as such. */
export function sequenceEntries(
  { gradientTPerM, frameSeconds, frameTimesSeconds }: ScanDetails,
  kept: Sequence | undefined,
  averages: number,
): Hdf5Entries {
  const isKnown = ['drivefield/strength', 'drivefield/divider'].every((name) => kept?.arrays[name]);
  const arrays: Sequence['arrays'] = {
    ...placeholders((frameSeconds ?? 1) / averages),
    ...(gradientTPerM && { gradient: diagonalMatrix(signedGradients(gradientTPerM)) }),
    ...kept?.arrays,
  };
  const entries = Object.entries(arrays).map(([name, { shape, values }]) => {
    const data = INTEGERS.includes(name)
      ? BigInt64Array.from(values, (value) => BigInt(Math.round(value)))
      : Float64Array.from(values);
    return [`acquisition/${name}`, { data, shape }];
  });
  const divider = arrays['drivefield/divider'];
  return {
    ...Object.fromEntries(entries),
    'acquisition/drivefield/waveform': {
      data: divider.values.map((_, i) => kept?.waveform[i] ?? 'sine'),
      shape: divider.shape,
    },
    'acquisition/receiver/unit': kept?.unit || 'a.u.',
    'acquisition/numPeriodsPerFrame': 1n,
    [PLACEHOLDER]: !isKnown,
    [AVERAGED_FRAMES]: frameSeconds && frameSeconds / (averages * arrays['drivefield/cycle'].values[0]),
    'reconstruction/_frameSeconds': frameSeconds ?? 0,
    [FRAME_TIMES]: frameTimesSeconds && Float64Array.from(frameTimesSeconds),
  };
}
