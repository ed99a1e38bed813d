import { resolveParameters } from '../../core/parameters.ts';
import type { Progress } from '../../core/progress.ts';
import { type Acquisition, AXIS_NAMES } from '../../core/scanner/acquisition.ts';
import { bestReading, checkReading, type Slip } from '../../core/scanner/reconstruct/readings.ts';
import { reconstruct } from '../../core/scanner/reconstruct/reconstruct.ts';
import { RECONSTRUCTION_FIELDS, type ReconstructionSettings } from '../../core/scanner/settings.ts';
import type { Hdf5File } from '../hdf5/read.ts';
import type { ReconstructedScan } from '../scan/reader.ts';
import { readMdfDetails } from './details.ts';
import { type Channel, chooseChannel, readChannels } from './raw-channels.ts';
import { checkKindOfScan, type Drive, readDrive, readPatches } from './raw-sequence.ts';
import { isSet, readStoredSignal, readTiming, type StoredSignal, type Timing } from './raw-signal.ts';

/** One way to understand a file. */
interface Reading {
  readonly axis: number;
  readonly timing: Timing;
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

/** The signal is transformed once for each timing, however many readings are tried. */
function readerOf({
  file,
  stored,
  drive,
}: RawFile): (reading: Reading) => Acquisition & Pick<Channel, 'notices' | 'index'> {
  const byTiming = new Map<Timing, Channel[]>();
  return ({ axis, timing, channel, turnRad = 0 }) => {
    const patches = readPatches(file, drive, axis).map((patch) => ({ ...patch, phaseRad: patch.phaseRad + turnRad }));
    const channels = byTiming.get(timing) ?? readChannels(file, stored, timing);
    byTiming.set(timing, channels);
    const sequence = { driveAxis: axis, frequencyHz: drive.frequencyHz, samplesPerPeriod: timing.samplesPerPeriod };
    return { ...sequence, patches, ...chooseChannel(channels, channel, drive, axis) };
  };
}

/**
 * What MDF leaves open, likeliest first: where a drive channel points, unless there are three, and whether a frequency
 * selection counts from one, as Julia and MATLAB do, or from zero.
 */
function openReadings(
  { file, stored, drive }: RawFile,
  { sweepAxis, receiveChannel }: ReconstructionSettings,
): Reading[] {
  const possible = drive.channels < 3 ? [...new Set([drive.channel, 2, 1, 0])] : [drive.channel];
  const axes = sweepAxis === 'auto' ? possible : [AXIS_NAMES.indexOf(sweepAxis)];
  const timing = readTiming(file, stored, drive);
  const bins = isSet(file, 'isFrequencySelection') ? timing.bins?.map((bin) => bin + 1) : undefined;
  const timings = bins?.every((bin) => 2 * bin <= timing.samplesPerCycle) ? [timing, { ...timing, bins }] : [timing];
  const channel = receiveChannel === null ? undefined : receiveChannel - 1;
  return timings.flatMap((each) => axes.map((axis) => ({ axis, timing: each, channel })));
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
  const stored = readStoredSignal(file);
  const raw = { file, stored, drive: readDrive(file, stored.cycles) };
  const read = readerOf(raw);
  const open = openReadings(raw, settings);
  const stated = bestReading(open, read);
  const { reading, notices } = checkReading(stated, slipsOf(raw, stated), read);
  const acquisition = read(reading);
  const result = reconstruct(acquisition, settings, { onProgress });
  return {
    frames: result.frames,
    details: readMdfDetails(file),
    notices: [...notices, ...choiceNotices(open, stated), ...result.notices, ...acquisition.notices],
    madeWith: { ...result.settings, sweepAxis: AXIS_NAMES[reading.axis], receiveChannel: acquisition.index + 1 },
  };
}
