import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Parameters } from '../../core/parameters.ts';
import { SCANNER_PRESETS, SIMULATION_FIELDS, type SimulationSettings } from '../../core/scanner/settings.ts';
import { numberList } from '../input.ts';

type Setting = keyof SimulationSettings;

/** A flag, what it means, and the settings that its numbers fill. */
const NUMBER_FLAGS: readonly (readonly [string, string, ...Setting[]])[] = [
  ['--snr <db>', 'peak signal over the SD of white noise, in dB (default: no noise)', 'snrDb'],
  ['--relaxation <us>', 'Debye relaxation time in µs (default: no relaxation)', 'relaxationUs'],
  ['--seed <n>', 'the same seed gives the same noise (default: 1)', 'seed'],
  ['--diameter <nm>', 'core diameter of the particles', 'diameterNm'],
  [
    '--vial-diameters <nm,nm,nm>',
    'a core diameter for each of the three vials',
    'firstVialDiameterNm',
    'diameterNm',
    'thirdVialDiameterNm',
  ],
  ['--gradient <gx,gz>', 'gradients across and along the drive axis, in T/m', 'gradientXTPerM', 'gradientZTPerM'],
  ['--fov <mm,mm>', 'field of view along x (rows) and z (columns)', 'fovXMm', 'fovZMm'],
  ['--lines <n>', 'number of scan lines, which become the rows', 'lines'],
  ['--drive-frequency <khz>', 'drive frequency in kHz', 'driveFrequencyKhz'],
  ['--drive-amplitude <mt>', 'drive amplitude in mT', 'driveAmplitudeMt'],
  ['--overlap <percent>', 'how much of each patch the next one covers again', 'overlapPercent'],
  ['--sampling-rate <msps>', 'sampling rate in MS/s', 'samplingRateMsps'],
  ['--pixel <mm>', 'step between columns (default: from the sampling rate)', 'pixelMm'],
];

export interface ScannerFlags {
  readonly preset?: keyof typeof SCANNER_PRESETS;
  readonly data?: SimulationSettings['data'];
  readonly [flag: string]: unknown;
}

export function parseNumber(text: string): number {
  if (/^\s*[-+.\d][-+.\deE]*\s*$/.test(text) && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Give a number, with a point for decimals.');
}

export function addScannerOptions(command: Command): Command {
  const presetHelp = "the paper's scanner to start from (default: experiment for the vials, otherwise simulation)";
  const dataHelp = 'only blur the phantom, scan it, or scan it with relaxation (default: scanned, or as --relaxation)';
  command
    .addOption(new Option('--preset <name>', presetHelp).choices(Object.keys(SCANNER_PRESETS)))
    .addOption(new Option('--data <kind>', dataHelp).choices(Object.keys(SIMULATION_FIELDS.data.choices)));
  for (const [flag, help, ...settings] of NUMBER_FLAGS) {
    const example = settings.map((key) => SIMULATION_FIELDS[key].default ?? SIMULATION_FIELDS.diameterNm.default);
    const parse: (text: string) => unknown =
      settings.length === 1 ? parseNumber : numberList([settings.length], example.join(','));
    command.option(flag, help, parse);
  }
  return command;
}

/** The preset's settings with the flags laid over them. `command` reports flags that contradict each other. */
export function settingsFromFlags(
  phantom: SimulationSettings['phantom'],
  flags: ScannerFlags,
  command: Command,
): Parameters {
  const data = flags.data ?? (flags.relaxation ? 'relaxed' : 'scanned');
  if (flags.relaxation && data !== 'relaxed') command.error(`error: --data ${data} cannot have a --relaxation`);
  if (flags.vialDiameters && (phantom !== 'vials' || flags.diameter !== undefined)) {
    command.error('error: --vial-diameters goes with --phantom vials, in place of --diameter');
  }
  const preset = SCANNER_PRESETS[flags.preset ?? (phantom === 'vials' ? 'experiment' : 'simulation')];
  const settings: Parameters = { ...preset.parameters, phantom, data };
  if (flags.diameter !== undefined) Object.assign(settings, { firstVialDiameterNm: null, thirdVialDiameterNm: null });
  for (const [flag, , ...keys] of NUMBER_FLAGS) {
    const given = flags[new Option(flag).attributeName()] as number | number[] | undefined;
    // The paper writes its gradients with signs, which the image does not depend on.
    const values = [given ?? []].flat().map((value) => (flag.startsWith('--gradient') ? Math.abs(value) : value));
    values.forEach((value, i) => (settings[keys[i]] = value));
  }
  return settings;
}
