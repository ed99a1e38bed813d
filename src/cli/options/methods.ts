import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../core/errors.ts';
import type { Grid } from '../../core/image/image.ts';
import { METHOD_IDS, type MethodId, METHODS, type RunRequest } from '../../core/methods/table.ts';
import { activeFields, type Field, formatParameter, resolveParameters } from '../../core/parameters.ts';
import { type ScannerPsf, scannerPsfOf, scannerPsfSchema } from '../../core/psf/source.ts';
import type { ScanDetails } from '../../core/scan.ts';
import { fitsAtFullSize } from '../../main/services/memory.ts';
import { type Input, type InputOptions, numberList, readInput } from '../input.ts';
import { aboutFile } from '../output.ts';
import { parseNumber } from './fields.ts';

export interface PointSourceOptions {
  readonly psf?: string;
  readonly psfSpacing?: readonly number[];
  readonly psfVariable?: string;
}

/** Besides these, each field of the method table that was given is there under its own key. */
export interface MethodOptions extends PointSourceOptions {
  readonly preset?: string;
  readonly fitPsf?: boolean;
  readonly sliceBySlice?: boolean;
  readonly workingGrid?: RunRequest['workingGrid'];
  readonly gradient?: readonly number[];
  readonly diameter?: number;
  readonly threads?: number;
  readonly [field: string]: unknown;
}

const MOST_THREADS = 256;

/** Every field of every method. One that methods share is one flag. */
const FIELDS = new Map(METHOD_IDS.flatMap((method) => Object.entries(METHODS[method].fields)));

function flagOf(key: string, field: Field): string {
  const negation = field.kind === 'switch' && field.default ? 'no-' : '';
  return `--${negation}${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

function optionOf(key: string, field: Field): Option {
  const methods = METHOD_IDS.filter((method) => key in METHODS[method].fields).join(', ');
  const flag = flagOf(key, field);
  if (field.kind === 'switch')
    return new Option(flag, `${methods}: ${field.default ? 'Go without ' : ''}${field.help}`);
  const fallback = field.kind === 'choice' ? field.default : formatParameter(field, field.default);
  const help = `${methods}: ${field.help} Default: ${fallback}.`;
  if (field.kind === 'choice') return new Option(`${flag} <name>`, help).choices(Object.keys(field.choices));
  return new Option(`${flag} <${field.integer ? 'n' : 'number'}>`, help).argParser(parseNumber);
}

function presetOf(method: MethodId, name: string | undefined): Readonly<Record<string, unknown>> | undefined {
  return Object.entries(METHODS[method].presets).find(([label]) => label.toLowerCase() === name)?.[1];
}

function parseThreads(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MOST_THREADS) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MOST_THREADS}.`);
}

export function addPointSourceOptions(command: Command, help: string): Command {
  return command
    .option('--psf <file>', help)
    .option('--psf-spacing <mm,mm>', 'its spacing, if the file has none', numberList([2, 3], '0.5,0.25'))
    .option('--psf-variable <name>', 'which array to read from the PSF file');
}

/** Adds a flag for each field of the method table, and the flags for the PSF and the threads. */
export function addMethodOptions(command: Command): Command {
  const presets = METHOD_IDS.flatMap((method) =>
    Object.keys(METHODS[method].presets).map((name) => name.toLowerCase()),
  );
  command.addOption(new Option('--preset <name>', 'settings to start from').choices([...new Set(presets)]));
  for (const [key, field] of FIELDS) command.addOption(optionOf(key, field).hideHelp(field.gainsNothing ?? false));
  command.addHelpText(
    'after',
    '\nPOCS has further settings that gained nothing in our benchmarks. docs/methods.md lists them.',
  );
  command.option('--slice-by-slice', 'treat a volume as a stack of 2-D images');
  command.addOption(
    new Option(
      '--working-grid <use>',
      'run on the coarser grid that the scan’s blur allows (default: for Robust POCS, with --fit-psf, and where the scan is too large)',
    ).choices(['auto', 'off']),
  );
  return addPointSourceOptions(command, 'a measured PSF or a scan of a point source, in place of the Langevin model')
    .option(
      '--gradient <gx,gz>',
      'gradients across and along the drive axis in T/m, or GX,GY,GZ',
      numberList([2, 3], '6,3'),
    )
    .option('--diameter <nm>', 'core diameter of the particles', parseNumber)
    .addOption(
      new Option('--fit-psf', 'use the PSF that is fitted to the scan, as the window does').conflicts([
        'psf',
        'diameter',
      ]),
    )
    .option('--threads <n>', 'how many cores to use (default: all)', parseThreads);
}

/** Commander sets a `--no-` switch whether or not it was typed. */
function givenFields(options: MethodOptions): [string, Field][] {
  return [...FIELDS].filter(
    ([key, field]) => options[key] !== undefined && !(field.kind === 'switch' && options[key] === field.default),
  );
}

/** A method's defaults, then its preset, then the flags. Refuses a value that is out of range. */
export function requestFor(method: MethodId, options: MethodOptions): RunRequest {
  const given = Object.fromEntries(givenFields(options).map(([key]) => [key, options[key]]));
  const parameters = resolveParameters(METHODS[method].fields, { ...presetOf(method, options.preset), ...given });
  return { method, parameters, sliceBySlice: options.sliceBySlice ?? false };
}

/**
 * What --working-grid says. Without it, --fit-psf takes the window's choice, and runs that are compared all get a working
 * grid if one of them is too large.
 */
export function workingGridFor(
  options: Pick<MethodOptions, 'workingGrid' | 'fitPsf'>,
  scan: Grid,
  requests: readonly RunRequest[],
): RunRequest['workingGrid'] {
  const isAtFullSize = !options.fitPsf && requests.every((request) => fitsAtFullSize(scan, request));
  return options.workingGrid ?? (isAtFullSize ? undefined : 'auto');
}

/** The flags that were given and that cannot change this method's result. */
export function unusedFlags({ method, parameters }: RunRequest, options: MethodOptions): string[] {
  const { needsPsf, fitsPsf } = METHODS[method];
  const fields = Object.fromEntries(activeFields(METHODS[method].fields, parameters));
  const usesModel = needsPsf(parameters) && options.psf === undefined;
  const isUsed = { psf: needsPsf(parameters), gradient: usesModel || fitsPsf, diameter: usesModel };
  return [
    ...givenFields(options).flatMap(([key, field]) => (key in fields ? [] : flagOf(key, field))),
    ...Object.entries(isUsed).flatMap(([key, used]) => (used || options[key] === undefined ? [] : `--${key}`)),
    ...(options.fitPsf && !fitsPsf && !needsPsf(parameters) ? ['--fit-psf'] : []),
    ...(options.preset && !presetOf(method, options.preset) ? [`--preset ${options.preset}`] : []),
  ];
}

/** What --gradient and --diameter say. Refuses a value that is out of range. */
export function givenScannerPsf({ gradient, diameter }: MethodOptions): ScannerPsf {
  // Papers write gradients with signs, which the PSF does not depend on.
  const given = { kind: 'scanner', gradientTPerM: gradient?.map(Math.abs) ?? null, diameterNm: diameter ?? null };
  const { data, error } = scannerPsfSchema.safeParse(given);
  if (error) throw new InputError(error.issues[0].message);
  return data;
}

/** The model PSF: the flags, or else what the scan's file says, or else assumed. */
export function scannerPsfFor(options: MethodOptions, grid: Grid, details: ScanDetails): ScannerPsf {
  const given = givenScannerPsf(options);
  const fromFile = scannerPsfOf(grid, details);
  return {
    kind: 'scanner',
    gradientTPerM: given.gradientTPerM ?? fromFile.gradientTPerM,
    diameterNm: given.diameterNm ?? fromFile.diameterNm,
  };
}

/** The scan that --psf names, or null. It is transposed with the scan. Errors start with its path. */
export async function readPointSource(options: PointSourceOptions & InputOptions): Promise<Input | null> {
  const { psf, psfSpacing, psfVariable, transpose } = options;
  if (psf === undefined) return null;
  return aboutFile(psf, async () => {
    const input = await readInput(psf, { spacing: psfSpacing, variable: psfVariable, transpose });
    const { frames } = input;
    if (frames.length === 1) return input;
    throw new InputError(`it holds ${frames.length} frames, and a PSF is one image. Save one with convert --frame.`);
  });
}
