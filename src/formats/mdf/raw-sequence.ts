import { InputError } from '../../core/errors.ts';
import { AXIS_NAMES, type Patch } from '../../core/scanner/acquisition.ts';
import type { Hdf5File } from '../hdf5/read.ts';
import { damaged, quoted } from '../io/messages.ts';

/** Fields that differ by less than this share count as the same, since files often hold measured values. */
const TOLERANCE = 0.02;
const REMEDY = 'Reconstruct it with other software, such as MPIReco.jl, and import the image.';

/** A drive field that sweeps along one line: strength·sin(2π·f·t + phase) on one channel. */
export interface Drive {
  readonly channel: number;
  readonly channels: number;
  readonly frequencyHz: number;
  /** The time that one of the file's periods lasts. */
  readonly cycleS: number;
  readonly strengthT: readonly number[];
  readonly phaseRad: readonly number[];
}

function unsupported(what: string): InputError {
  return new InputError(`it is ${what}, which x-space reconstruction along lines cannot handle. ${REMEDY}`);
}

function required(file: Hdf5File, path: string): Float64Array {
  const values = file.numbers(path);
  if (!values?.length)
    throw new InputError(`it lacks /${path}, which reconstruction needs. Export it again with that field.`);
  if (!values.every(Number.isFinite)) throw damaged(`/${path} holds a value that is not a number`);
  return Float64Array.from(values);
}

/** A field's values for each period. A writer may store once what is the same in all of them. */
function perPeriod(file: Hdf5File, path: string, periods: number, width: number): Float64Array[] {
  const values = required(file, path);
  const shape = file.shape(path) ?? [];
  const rows = values.length === width || shape[0] === 1 ? 1 : periods;
  const length = values.length / rows;
  if (length % width !== 0 || (rows > 1 && shape.length > 1 && shape[0] !== periods)) {
    throw damaged(`/${path} does not match the ${periods} periods of the data`);
  }
  return Array.from({ length: periods }, (_, period) =>
    values.subarray((period % rows) * length, ((period % rows) + 1) * length),
  );
}

/** Refuses, by name, the kinds of measurement that have no field-free point to follow. */
export function checkKindOfScan(file: Hdf5File): void {
  if (file.children('calibration')?.length) {
    throw new InputError(
      'it is a calibration scan (a system matrix), not a scan of an object. Choose a measurement or a reconstruction.',
    );
  }
  const topology = file.string('scanner/topology') ?? '';
  if (/^\s*FFL\b|field.free.line/i.test(topology)) throw unsupported('a field-free line (FFL) scan');
  if (/^\s*MPS\b|spectro/i.test(topology)) {
    throw new InputError('it is a spectrometer (MPS) measurement, which holds no image. Choose a scan.');
  }
}

const commonDivisor = (a: number, b: number): number => (b > 0 ? commonDivisor(b, a % b) : a);

function leastCommonMultiple(values: Float64Array): number {
  return values.reduce(
    (multiple, value) =>
      value >= 1 && multiple < 2 ** 53 ? (multiple / commonDivisor(multiple, value)) * value : multiple,
    1,
  );
}

export function readDrive(file: Hdf5File, periods: number): Drive {
  const path = (name: string): string => `acquisition/drivefield/${name}`;
  const dividers = required(file, path('divider'));
  const channels = file.shape(path('divider'))?.[0] ?? 1;
  const perChannel = dividers.length / channels;
  const strengths = perPeriod(file, path('strength'), periods, dividers.length);
  const largest = dividers.map((_, i) => strengths.reduce((most, row) => Math.max(most, Math.abs(row[i])), 0));
  const strongest = largest.reduce((a, b) => Math.max(a, b));
  const active = [...largest.keys()].filter((i) => largest[i] > TOLERANCE * strongest);
  if (active.length === 0)
    throw new InputError('its drive field is zero, so nothing was scanned. Check the export that made it.');
  const [component] = active;
  const channel = Math.floor(component / perChannel);
  if (active.some((i) => Math.floor(i / perChannel) !== channel)) {
    const oneFrequency = active.every((i) => dividers[i] === dividers[component]);
    if (oneFrequency)
      throw unsupported('driven along several axes at one frequency (an oblique or circular Lissajous trajectory)');
    throw new InputError(
      `it is a Lissajous scan, driven along several axes at once, which needs a system matrix. ${REMEDY}`,
    );
  }
  if (active.length > 1) throw unsupported('driven at several frequencies at once');
  const waveform = file.strings(path('waveform'))?.[component] ?? 'sine';
  if (!/^\s*sin/i.test(waveform)) throw unsupported(`driven with a ${quoted(waveform)} waveform, not a sine`);
  if (strengths.some((row) => Math.abs(row[component]) <= TOLERANCE * strongest))
    throw unsupported('a sequence whose drive field is off in some periods');

  const [baseHz] = required(file, path('baseFrequency'));
  const frequencyHz = baseHz / dividers[component];
  if (!(frequencyHz > 0 && frequencyHz < Infinity) || channel > 2)
    throw damaged('its drive field has no valid frequency or axis');
  return {
    channel,
    channels,
    frequencyHz,
    cycleS: file.number(path('cycle')) ?? file.number(path('period')) ?? leastCommonMultiple(dividers) / baseHz,
    strengthT: strengths.map((row) => row[component]),
    phaseRad: perPeriod(file, path('phase'), periods, dividers.length).map((row) => row[component]),
  };
}

/** The selection field's gradient as three rows, in T/m. Files before MDF 2.0's release hold only its diagonal. */
function readGradient(file: Hdf5File, periods: number): number[][] {
  const shape = file.shape('acquisition/gradient') ?? [];
  const isMatrix = shape.length > 2 ? shape[shape.length - 2] === 3 : String(shape) === '3,3' && periods !== 3;
  const width = isMatrix ? 9 : 3;
  const all = required(file, 'acquisition/gradient');
  if (all.length % width !== 0) throw damaged('/acquisition/gradient is not made of 3 × 3 matrices');
  const largest = Math.max(...all.subarray(0, width).map(Math.abs));
  if (all.some((value, i) => Math.abs(value - all[i % width]) > TOLERANCE * largest)) {
    throw unsupported('a sequence whose gradient changes or rotates during the scan, as with a field-free line');
  }
  if (largest === 0) throw new InputError('it has no selection field, so it holds no image. Choose a scan.');
  return [0, 1, 2].map((row) =>
    [0, 1, 2].map((column) => (isMatrix ? all[3 * row + column] : row === column ? all[row] : 0)),
  );
}

/** Gives the point, in millimetres, where the selection field cancels a uniform field: −G⁻¹·field. */
function fieldFreePoint(gradient: number[][]): (fieldT: readonly number[]) => number[] {
  const at = (row: number, column: number): number => gradient[row % 3][column % 3];
  const cofactor = (row: number, column: number): number =>
    at(row + 1, column + 1) * at(row + 2, column + 2) - at(row + 1, column + 2) * at(row + 2, column + 1);
  const determinant = gradient[0].reduce((sum, value, column) => sum + value * cofactor(0, column), 0);
  if (Math.abs(determinant) < 1e-3 * Math.max(...gradient.flat().map(Math.abs)) ** 3) {
    throw unsupported('a field-free line (FFL) scan, with no gradient along one direction');
  }
  const inverse = [0, 1, 2].map((row) => [0, 1, 2].map((column) => cofactor(column, row) / determinant));
  return (fieldT) => inverse.map((row) => -1e3 * (row[0] * fieldT[0] + row[1] * fieldT[1] + row[2] * fieldT[2]));
}

function readOffsets(file: Hdf5File, periods: number): Float64Array[] {
  const isOnePatch = periods === 1 && !file.has('acquisition/offsetField');
  return isOnePatch ? [new Float64Array(3)] : perPeriod(file, 'acquisition/offsetField', periods, 3);
}

/** How many periods in a row have the same fields, throughout the scan. */
export function countRepeats(file: Hdf5File, { strengthT, phaseRad }: Drive): number {
  const offsets = readOffsets(file, strengthT.length);
  const startsPatch = (period: number): boolean =>
    strengthT[period] !== strengthT[period - 1] ||
    phaseRad[period] !== phaseRad[period - 1] ||
    offsets[period].some((value, i) => value !== offsets[period - 1][i]);
  return offsets.reduce(
    (repeats, _, period) => (startsPatch(period) ? commonDivisor(repeats, period) : repeats),
    offsets.length,
  );
}

/** Where the field-free point went in the first of every `repeats` periods, if the drive field lies along `axis`. */
export function readPatches(file: Hdf5File, drive: Drive, axis: number, repeats: number): Patch[] {
  const periods = drive.strengthT.length;
  const pointAt = fieldFreePoint(readGradient(file, periods));
  const mmPerT = pointAt([0, 1, 2].map((other) => Number(other === axis)));
  if (mmPerT.some((mm, other) => other !== axis && Math.abs(mm) > TOLERANCE * Math.abs(mmPerT[axis]))) {
    throw unsupported(`a scan whose field-free point sweeps at an angle to the drive axis, ${AXIS_NAMES[axis]}`);
  }
  return readOffsets(file, periods).flatMap((steps, period) => {
    if (period % repeats !== 0) return [];
    const meanT = [0, 1, 2].map(
      (i) => steps.reduce((sum, value, j) => sum + (j % 3 === i ? value : 0), 0) / (steps.length / 3),
    );
    const strengthT = drive.strengthT[period];
    if (steps.some((value, j) => Math.abs(value - meanT[j % 3]) > TOLERANCE * Math.abs(strengthT))) {
      throw unsupported('a sequence whose offset field moves quickly within a drive period');
    }
    const amplitudeMm = mmPerT[axis] * strengthT;
    return {
      centreMm: pointAt(meanT),
      amplitudeMm: Math.abs(amplitudeMm),
      phaseRad: drive.phaseRad[period] - (Math.sign(amplitudeMm) * Math.PI) / 2,
    };
  });
}
