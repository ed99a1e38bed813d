import { InputError } from '../../core/errors.ts';
import { AXIS_NAMES, harmonicCount } from '../../core/scanner/acquisition.ts';
import type { Hdf5File } from '../hdf5/read.ts';
import { counted } from '../io/messages.ts';
import { type Corrected, powerByHarmonic, type Receiver, subtractBackground, undoReceiver } from './raw-corrections.ts';
import type { Drive } from './raw-sequence.ts';
import { readHarmonics, storedHarmonics, type Timing } from './raw-signal.ts';

/** A channel with less than this share of the strongest one's power is taken to be unconnected. */
const SILENT_SHARE = 1e-3;

/** One coil's voltage, as harmonics. */
export interface Channel extends Corrected {
  /** From zero. */
  readonly index: number;
  readonly power: number;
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

export function readChannels(file: Hdf5File, receiver: Receiver): Channel[] {
  const { stored, timing } = receiver;
  const selection = selectionNotices(timing);
  return Array.from({ length: stored.channels }, (_, index) => {
    const { frames, notices } = subtractBackground(file, stored, readHarmonics(stored, timing, index));
    const corrections = undoReceiver(file, receiver, index, frames);
    const power = powerByHarmonic(frames, harmonicCount(timing.samplesPerPeriod)).reduce((a, b) => a + b);
    if (!Number.isFinite(power)) {
      throw new InputError('its signal is too large for single precision. Check its units and conversion factors.');
    }
    return { frames, notices: [...notices, ...corrections, ...selection], index, power };
  });
}

/**
 * The channel that was asked for, or else the coil along the drive axis. MDF does not say where coils point, but by
 * custom they are in the order of the drive channels, if there are as many.
 */
export function chooseChannel(
  channels: readonly Channel[],
  asked: number | undefined,
  drive: Drive,
  axis: number,
): Channel {
  const strongest = channels.reduce((best, next) => (next.power > best.power ? next : best));
  const customary = channels.length === drive.channels ? channels[drive.channels === 3 ? axis : drive.channel] : null;
  const usual = customary && customary.power > SILENT_SHARE * strongest.power ? customary : strongest;
  const chosen = asked === undefined ? usual : channels.at(asked);
  if (!chosen)
    throw new InputError(`Receive channel: the file has ${counted(channels.length, 'channel')}. Choose a lower one.`);
  if (chosen.power === 0)
    throw new InputError('its signal is zero above the drive frequency. Check the export that made it.');
  if (channels.length === 1 || asked !== undefined) return chosen;
  const why =
    chosen === customary ? `taken to lie along the drive axis, ${AXIS_NAMES[axis]}` : 'which has the strongest signal';
  return {
    ...chosen,
    notices: [`Used receive channel ${chosen.index + 1} of ${channels.length}, ${why}.`, ...chosen.notices],
  };
}
