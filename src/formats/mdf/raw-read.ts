import { InputError } from '../../core/errors.ts';
import { resolveParameters } from '../../core/parameters.ts';
import type { Progress } from '../../core/progress.ts';
import { type Acquisition, AXIS_NAMES } from '../../core/scanner/acquisition.ts';
import { isIntegrated } from '../../core/scanner/reconstruct/harmonics.ts';
import { bestReading, checkReading, type Slip } from '../../core/scanner/reconstruct/readings.ts';
import { reconstruct } from '../../core/scanner/reconstruct/reconstruct.ts';
import { RECONSTRUCTION_FIELDS, type ReconstructionSettings } from '../../core/scanner/settings.ts';
import type { Hdf5File } from '../hdf5/read.ts';
import { isStep } from '../scan/axes.ts';
import type { ReconstructedScan } from '../scan/reader.ts';
import { readMdfDetails } from './details.ts';
import { type Channel, chooseChannel, readChannels } from './raw-channels.ts';
import { hasTransferFunction, type Receiver } from './raw-corrections.ts';
import { checkKindOfScan, countRepeats, type Drive, readDrive, readPatches } from './raw-sequence.ts';
import { readTiming, type Timing } from './raw-signal.ts';
import { isSet, readSignalLayout, readStoredSignal, type StoredSignal } from './raw-stored.ts';
import { acquiredFrameSeconds } from './sequence.ts';

/** One way to understand a file. */
interface Reading {
  readonly axis: number;
  readonly timing: Timing;
  readonly transferFunction: Receiver['transferFunction'];
  /** From zero. If it is missing, the coil along the axis is looked for. */
  readonly channel?: number;
  /** Added to the drive's phase. */
  readonly turnRad?: number;
}

interface RawFile {
  readonly file: Hdf5File;
  readonly stored: StoredSignal;
  readonly drive: Drive;
}

/** The signal is transformed once for each timing and transfer function, however many readings are tried. */
function readerOf({
  file,
  stored,
  drive,
}: RawFile): (reading: Reading) => Acquisition & Pick<Channel, 'notices' | 'index'> {
  const known = { voltage: new Map<Timing, Channel[]>(), moment: new Map<Timing, Channel[]>() };
  return ({ axis, timing, transferFunction, channel, turnRad = 0 }) => {
    const patches = readPatches(file, drive, axis, stored.repeats).map((patch) => ({
      ...patch,
      phaseRad: patch.phaseRad + turnRad,
    }));
    const byTiming = known[transferFunction];
    const channels =
      byTiming.get(timing) ?? readChannels(file, { stored, timing, transferFunction, frequencyHz: drive.frequencyHz });
    byTiming.set(timing, channels);
    const sequence = { driveAxis: axis, frequencyHz: drive.frequencyHz, samplesPerPeriod: timing.samplesPerPeriod };
    return { ...sequence, patches, ...chooseChannel(channels, channel, drive, axis) };
  };
}

/** A reading that cannot be reconstructed shows nothing, and another may still do. */
function showsIntegration(read: () => Acquisition): boolean {
  try {
    return isIntegrated(read());
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/**
 * What MDF leaves open, likeliest first: where a drive channel points, unless there are three, whether a frequency
 * selection counts from one, as Julia and MATLAB do, or from zero, and whether the transfer function includes iω.
 */
function openReadings(
  { file, stored, drive }: RawFile,
  { sweepAxis, receiveChannel, transferFunction }: ReconstructionSettings,
  read: (reading: Reading) => Acquisition,
): Reading[] {
  const possible = drive.channels < 3 ? [...new Set([drive.channel, 2, 1, 0])] : [drive.channel];
  const axes = sweepAxis === 'auto' ? possible : [AXIS_NAMES.indexOf(sweepAxis)];
  const timing = readTiming(file, stored, drive);
  const bins = isSet(file, 'isFrequencySelection') ? timing.bins?.map((bin) => bin + 1) : undefined;
  const timings = bins?.every((bin) => 2 * bin <= timing.samplesPerCycle) ? [timing, { ...timing, bins }] : [timing];
  const channel = receiveChannel === null ? undefined : receiveChannel - 1;
  const starting = (from: Reading['transferFunction']): Reading[] =>
    timings.flatMap((each) => axes.map((axis) => ({ axis, timing: each, channel, transferFunction: from })));
  if (!hasTransferFunction(file)) return starting('voltage');
  if (transferFunction !== 'auto') return starting(transferFunction);
  const voltage = starting('voltage');
  const moment = starting('moment');
  return showsIntegration(() => read(voltage[0])) ? [...moment, ...voltage] : [...voltage, ...moment];
}

/** Slips that a file's writer can make, and which overlapping patches can reveal. */
function slipsOf({ file, stored, drive }: RawFile, stated: Reading): Slip<Reading>[] {
  const slips: Slip<Reading>[] = [90, 180, -90].map((degrees) => ({
    reading: { ...stated, turnRad: (degrees * Math.PI) / 180 },
    what: `the drive's phase is ${degrees}° from the one stated`,
  }));
  for (let channel = 0; stated.channel === undefined && stored.channels > 1 && channel < stored.channels; channel++) {
    slips.push({ reading: { ...stated, channel }, what: `receive channel ${channel + 1} lies along the drive axis` });
  }
  const { timing } = stated;
  const samplingHz = 2 * (file.number('acquisition/receiver/bandwidth') ?? NaN);
  const periodsPerCycle = Math.round((timing.samplesPerCycle * drive.frequencyHz) / samplingHz);
  if (periodsPerCycle > timing.periodsPerCycle && timing.samplesPerCycle >= 8 * periodsPerCycle) {
    const longer = { ...timing, periodsPerCycle, samplesPerPeriod: timing.samplesPerCycle / periodsPerCycle };
    slips.push({ reading: { ...stated, timing: longer }, what: `each patch holds ${periodsPerCycle} drive periods` });
  }
  return slips;
}

function choiceNotices(open: readonly Reading[], chosen: Reading): string[] {
  const axis = `The file does not say where its drive field points. It was taken to be along ${AXIS_NAMES[chosen.axis]}.`;
  const base = 'Overlapping patches agree better if frequencySelection counts from 0, so that was assumed.';
  return [
    ...(open.some((other) => other.axis !== chosen.axis) ? [axis] : []),
    ...(chosen.timing === open[0].timing ? [] : [base]),
  ];
}

/** Reconstructs the /measurement group of an MDF 2 file. `madeWith` gives the same image again. */
export function reconstructRawMdf(
  file: Hdf5File,
  options: Partial<ReconstructionSettings> = {},
  onProgress?: (progress: Progress) => void,
): ReconstructedScan {
  const settings = resolveParameters(RECONSTRUCTION_FIELDS, options);
  checkKindOfScan(file);
  const layout = readSignalLayout(file);
  const drive = readDrive(file, layout.cycles);
  const stored = readStoredSignal(file, layout, () => countRepeats(file, drive));
  const raw = { file, stored, drive };
  const read = readerOf(raw);
  const open = openReadings(raw, settings, read);
  const stated = bestReading(open, read);
  const { reading, notices } = checkReading(stated, slipsOf(raw, stated), read);
  const acquisition = read(reading);
  const result = reconstruct(acquisition, settings, { onProgress });
  const frameSeconds = Number(acquiredFrameSeconds(file, layout.cycles).toPrecision(9));
  return {
    frames: result.frames,
    details: { ...readMdfDetails(file), ...(result.frames.length > 1 && isStep(frameSeconds) && { frameSeconds }) },
    notices: [...stored.notices, ...notices, ...choiceNotices(open, stated), ...result.notices, ...acquisition.notices],
    madeWith: {
      ...result.settings,
      sweepAxis: AXIS_NAMES[reading.axis],
      receiveChannel: acquisition.index + 1,
      ...(hasTransferFunction(file) && { transferFunction: reading.transferFunction }),
    },
  };
}
