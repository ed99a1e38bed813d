import { InputError } from '../../core/errors.ts';
import type { Progress } from '../../core/methods/method.ts';
import { resolveParameters, type Parameters } from '../../core/parameters.ts';
import type { Scan } from '../../core/scan.ts';
import { AXIS_NAMES, harmonicCount, type Acquisition } from '../../core/scanner/acquisition.ts';
import { chooseReading, type Reading } from '../../core/scanner/readings.ts';
import { reconstruct } from '../../core/scanner/reconstruct.ts';
import { RECONSTRUCTION_FIELDS, type ReconstructionSettings } from '../../core/scanner/settings.ts';
import type { Hdf5File } from '../hdf5.ts';
import { counted } from '../messages.ts';
import { readMdfDetails } from './details.ts';
import { powerByHarmonic, subtractBackground, undoReceiver, type Corrected } from './raw-corrections.ts';
import { checkKindOfScan, readDrive, readPatches, type Drive } from './raw-sequence.ts';
import {
  isSet,
  readHarmonics,
  readStoredSignal,
  readTiming,
  storedHarmonics,
  type StoredSignal,
  type Timing,
} from './raw-signal.ts';

/** A channel with less than this share of the strongest one's power is taken to be unconnected. */
const SILENT_SHARE = 1e-3;

/** One way to understand a file. */
interface Interpretation {
  readonly axis: number;
  readonly timing: Timing;
}

/** The coil along the drive axis. MDF does not say where coils point, but three of them are x, y and z by custom. */
function readCollinearChannel(
  file: Hdf5File,
  stored: StoredSignal,
  drive: Drive,
  { axis, timing }: Interpretation,
): Corrected {
  const read = (channel: number): Corrected & { channel: number; power: number } => {
    const { frames, notices } = subtractBackground(file, readHarmonics(stored, timing, channel));
    const corrections = undoReceiver(file, { stored, timing, channel }, frames);
    const power = powerByHarmonic(frames, harmonicCount(timing.samplesPerPeriod)).reduce((a, b) => a + b);
    return { frames, notices: [...notices, ...corrections], channel, power };
  };
  const channels = Array.from({ length: stored.channels }, (_, channel) => read(channel));
  const strongest = channels.reduce((best, next) => (next.power > best.power ? next : best));
  if (strongest.power === 0)
    throw new InputError('its signal is zero above the drive frequency. Check the export that made it.');
  if (channels.length === 1) return strongest;
  const customary =
    channels.length === 3 ? channels[axis] : channels.length === drive.channels ? channels[drive.channel] : null;
  const chosen = customary && customary.power > SILENT_SHARE * strongest.power ? customary : strongest;
  const why =
    chosen === customary ? `taken to lie along the drive axis, ${AXIS_NAMES[axis]}` : 'which has the strongest signal';
  return {
    ...chosen,
    notices: [`Used receive channel ${chosen.channel + 1} of ${channels.length}, ${why}.`, ...chosen.notices],
  };
}

/** Without its second harmonic a patch has lost a slope as well as an offset. Gaps above that only distort it. */
function selectionNotices(timing: Timing): string[] {
  const isStored = Array.from(storedHarmonics(timing), (point) => point >= 0);
  if (!isStored[2] || !isStored[3]) {
    throw new InputError(
      `its frequency selection leaves out harmonic ${isStored[2] ? 3 : 2}, which x-space reconstruction needs. Export every harmonic from the second on.`,
    );
  }
  const highest = isStored.lastIndexOf(true);
  const gaps = isStored.slice(2, highest).filter((stored) => !stored).length;
  if (gaps > 0)
    return [`The file lacks ${counted(gaps, 'harmonic')} between 2 and ${highest}, which distorts the image.`];
  return highest < isStored.length - 1 ? [`The file holds the harmonics up to ${highest} only.`] : [];
}

type Read = Acquisition & { readonly notices: readonly string[] };

/** Slips that a writer can make, or that MDF leaves open, and which overlapping patches can reveal. */
function otherReadings(
  file: Hdf5File,
  drive: Drive,
  stated: Interpretation,
  read: (as: Interpretation, turnRad?: number) => Read,
): Reading<Read>[] {
  const because = (what: string): string =>
    `Overlapping patches agree only if ${what}, so that was assumed. Check the file.`;
  const { timing } = stated;
  const axes = drive.channels < 3 ? [0, 1, 2].filter((axis) => axis !== stated.axis) : [];
  const readings = [
    ...axes.map((axis) => ({
      read: () => read({ ...stated, axis }),
      notice: because(`the drive field is along ${AXIS_NAMES[axis]}`),
    })),
    ...[90, 180, -90].map((degrees) => ({
      read: () => read(stated, (degrees * Math.PI) / 180),
      notice: because(`the drive's phase is ${degrees}° from the one stated`),
    })),
  ];
  if (timing.bins && isSet(file, 'isFrequencySelection')) {
    const bins = timing.bins.map((bin) => bin + 1);
    readings.push({
      read: () => read({ ...stated, timing: { ...timing, bins } }),
      notice: because('frequencySelection counts from 0'),
    });
  }
  const periodsPerCycle = Math.round(
    (timing.samplesPerCycle * drive.frequencyHz) / (2 * (file.number('acquisition/receiver/bandwidth') ?? NaN)),
  );
  if (periodsPerCycle > timing.periodsPerCycle && timing.samplesPerCycle >= 8 * periodsPerCycle) {
    const longer = { ...timing, periodsPerCycle, samplesPerPeriod: timing.samplesPerCycle / periodsPerCycle };
    readings.push({
      read: () => read({ ...stated, timing: longer }),
      notice: because(`each patch holds ${periodsPerCycle} drive periods`),
    });
  }
  return readings;
}

/** Reconstructs the /measurement group of an MDF 2 file. `madeWith` gives the same image again. */
export function reconstructRawMdf(
  file: Hdf5File,
  options: Partial<ReconstructionSettings> = {},
  onProgress?: (progress: Progress) => void,
): Scan & { madeWith: Parameters } {
  const settings = resolveParameters(RECONSTRUCTION_FIELDS, options);
  checkKindOfScan(file);
  const stored = readStoredSignal(file);
  const drive = readDrive(file, stored.cycles);
  const read = (as: Interpretation, turnRad = 0): Read => {
    const patches = readPatches(file, drive, as.axis).map((patch) => ({
      ...patch,
      phaseRad: patch.phaseRad + turnRad,
    }));
    const selection = selectionNotices(as.timing);
    const { frames, notices } = readCollinearChannel(file, stored, drive, as);
    const { samplesPerPeriod } = as.timing;
    return {
      driveAxis: as.axis,
      frequencyHz: drive.frequencyHz,
      samplesPerPeriod,
      patches,
      frames,
      notices: [...notices, ...selection],
    };
  };
  const stated = { axis: drive.channel, timing: readTiming(file, stored, drive) };
  const { acquisition, notices } = chooseReading(() => read(stated), otherReadings(file, drive, stated, read));
  const result = reconstruct(acquisition, settings, { onProgress });
  return {
    frames: result.frames,
    details: readMdfDetails(file),
    notices: [...notices, ...result.notices, ...acquisition.notices],
    madeWith: result.settings,
  };
}
