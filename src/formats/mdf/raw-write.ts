import type { ScanDetails } from '../../core/scan.ts';
import { type Acquisition, harmonicsOfPatch } from '../../core/scanner/acquisition.ts';
import { planPeriodTransform } from '../../core/scanner/simulate/period-transform.ts';
import { writeHdf5 } from '../hdf5/write.ts';
import { mdfCommonEntries } from './details.ts';
import { signedGradients } from './sequence.ts';

const PROCESSING_FLAGS = [
  'isBackgroundCorrected',
  'isFastFrameAxis',
  'isFourierTransformed',
  'isFramePermutation',
  'isFrequencySelection',
  'isSparsityTransformed',
  'isSpectralLeakageCorrected',
  'isTransferFunctionCorrected',
];

function timeSignal(acquisition: Acquisition): Float32Array {
  const { frames, patches, samplesPerPeriod } = acquisition;
  const transform = planPeriodTransform(samplesPerPeriod);
  const samples = new Float32Array(frames.length * patches.length * samplesPerPeriod);
  frames.forEach((frame, index) =>
    patches.forEach((_, patch) => {
      const period = samples.subarray((index * patches.length + patch) * samplesPerPeriod);
      transform.toSamples(harmonicsOfPatch(frame, acquisition, patch), period);
    }),
  );
  return samples;
}

/** MDF keeps phases in [−π, π). */
function wrapped(radians: number): number {
  return radians - 2 * Math.PI * Math.floor(radians / (2 * Math.PI) + 0.5);
}

/** An MDF 2.1 measurement in the time domain: one period for each patch, three drive channels and one coil. */
export function writeRawMdf(acquisition: Acquisition, details: ScanDetails, description: string): Promise<Uint8Array> {
  const { frames, patches, driveAxis, frequencyHz, samplesPerPeriod } = acquisition;
  if (!details.gradientTPerM) throw new RangeError('A raw scan cannot be written without its gradients.');
  const gradients = signedGradients(details.gradientTPerM);
  const byPatch = (
    shape: number[],
    values: (patch: Acquisition['patches'][number]) => number[],
  ): { data: Float64Array; shape: number[] } => ({
    data: Float64Array.from(patches.flatMap(values)),
    shape: [patches.length, ...shape],
  });
  const onDriveAxis = (value: number): number[] => gradients.map((_, axis) => (axis === driveAxis ? value : 0));
  // The field-free point moves against the field where the gradient is positive.
  const turnRad = (-Math.sign(gradients[driveAxis]) * Math.PI) / 2;
  return writeHdf5({
    ...mdfCommonEntries(details, frames.length, description),
    'scanner/topology': 'FFP',
    'acquisition/numPeriodsPerFrame': BigInt(patches.length),
    'acquisition/gradient': byPatch([1, 3, 3], () =>
      gradients.flatMap((value, row) => [0, 1, 2].map((column) => (row === column ? value : 0))),
    ),
    'acquisition/offsetField': byPatch([1, 3], ({ centreMm }) =>
      centreMm.map((mm, axis) => -1e-3 * mm * gradients[axis]),
    ),
    'acquisition/drivefield/numChannels': 3n,
    'acquisition/drivefield/baseFrequency': frequencyHz * samplesPerPeriod,
    'acquisition/drivefield/cycle': 1 / frequencyHz,
    'acquisition/drivefield/divider': { data: new BigInt64Array(3).fill(BigInt(samplesPerPeriod)), shape: [3, 1] },
    'acquisition/drivefield/waveform': { data: ['sine', 'sine', 'sine'], shape: [3, 1] },
    'acquisition/drivefield/strength': byPatch([3, 1], ({ amplitudeMm }) =>
      onDriveAxis(1e-3 * amplitudeMm * Math.abs(gradients[driveAxis])),
    ),
    'acquisition/drivefield/phase': byPatch([3, 1], ({ phaseRad }) => onDriveAxis(wrapped(phaseRad + turnRad))),
    'acquisition/receiver/numChannels': 1n,
    'acquisition/receiver/numSamplingPoints': BigInt(samplesPerPeriod),
    'acquisition/receiver/bandwidth': (frequencyHz * samplesPerPeriod) / 2,
    'acquisition/receiver/unit': 'V',
    'measurement/data': { data: timeSignal(acquisition), shape: [frames.length, patches.length, 1, samplesPerPeriod] },
    'measurement/isBackgroundFrame': new Int8Array(frames.length),
    ...Object.fromEntries(PROCESSING_FLAGS.map((flag) => [`measurement/${flag}`, false])),
  });
}
