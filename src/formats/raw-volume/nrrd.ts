import { InputError } from '../../core/errors.ts';
import { norm, type Vector } from '../../core/image/vector.ts';
import type { FrameTiming } from '../../core/scan.ts';
import type { NumberType } from '../io/bytes.ts';
import { damaged, quoted } from '../io/messages.ts';
import { mmPerUnit } from '../scan/length-units.ts';
import { secondsPerUnit } from '../scan/timing.ts';
import { checkIsOneFile, headerLines, numbersIn, type RawAxis, type RawHeader } from './header.ts';

/** The names of the fields are in lower case and have no spaces, since the format allows either spelling. */
type Fields = ReadonlyMap<string, string>;

const TYPES: readonly (readonly [RegExp, NumberType])[] = [
  [/^(signed char|int8(_t)?)$/, 'int8'],
  [/^(uchar|unsigned char|uint8(_t)?)$/, 'uint8'],
  [/^((signed )?short( int)?|int16(_t)?)$/, 'int16'],
  [/^(ushort|unsigned short( int)?|uint16(_t)?)$/, 'uint16'],
  [/^((signed )?int|int32(_t)?)$/, 'int32'],
  [/^(uint|unsigned int|uint32(_t)?)$/, 'uint32'],
  [/^(longlong|(signed )?long long( int)?|int64(_t)?)$/, 'int64'],
  [/^(ulonglong|unsigned long long( int)?|uint64(_t)?)$/, 'uint64'],
  [/^float$/, 'float32'],
  [/^double$/, 'float64'],
];

const ENCODINGS: readonly (readonly [RegExp, RawHeader['encoding']])[] = [
  [/^raw$/, 'raw'],
  [/^(gz|gzip)$/, 'deflated'],
  [/^(ascii|te?xt)$/, 'text'],
];

function readFields(start: Uint8Array): { fields: Fields; end: number } {
  const { lines, end } = headerLines(start, (line) => line === '');
  const entries = lines.flatMap((line) => {
    const [, name, value] = /^([^#][^:]*):=?(.*)$/.exec(line) ?? [];
    return name === undefined ? [] : [[name.toLowerCase().replaceAll(' ', ''), value.trim()] as const];
  });
  return { fields: new Map(entries), end };
}

export function nrrdDataFile(start: Uint8Array): string | undefined {
  return readFields(start).fields.get('datafile');
}

function named<T>(fields: Fields, field: string, table: readonly (readonly [RegExp, T])[], remedy: string): T {
  const text = fields.get(field);
  if (text === undefined) throw damaged(`its NRRD header gives no ${field}`);
  const found = table.find(([pattern]) => pattern.test(text.toLowerCase()));
  if (!found) throw new InputError(`its ${field}, ${quoted(text)}, is not read. ${remedy}`);
  return found[1];
}

const quotedWords = (text = ''): string[] => [...text.matchAll(/"([^"]*)"/g)].map(([, word]) => word);

/** Takes a vector of the file's space to LPS millimetres. A space with no anatomical name is taken as LPS, as ITK takes it. */
function toLps(fields: Fields): (text: string) => Vector {
  const space = fields.get('space')?.toLowerCase() ?? '';
  const signs = [/^r(ight|as)/.test(space) ? -1 : 1, /anterior|^[rl]as/.test(space) ? -1 : 1, 1];
  const units = quotedWords(fields.get('spaceunits'));
  return (text) => {
    const parts = numbersIn(text.replace(/[()]/g, ''));
    return signs.map(
      (sign, axis) => sign * (parts[axis] ?? 0) * (units[axis] ? (mmPerUnit(units[axis]) ?? NaN) : 1) + 0,
    );
  };
}

function kindOf(stated: string, hasNoDirection: boolean): RawAxis['kind'] {
  if (/^(time|list)$/.test(stated)) return 'time';
  if (/^(rgba?-color|[34]-color)$/.test(stated)) return 'colour';
  if (/^(domain|space|none|\?*)$/.test(stated)) return hasNoDirection ? 'time' : 'space';
  return 'channels';
}

function axesOf(fields: Fields, notices: string[]): RawAxis[] {
  const sizes = numbersIn(fields.get('sizes'));
  if (sizes.length === 0 || sizes.length !== Number(fields.get('dimension')))
    throw damaged('its sizes are not as many as its dimension says');
  const kinds = fields.get('kinds')?.toLowerCase().split(/\s+/) ?? [];
  if (kinds.includes('complex')) throw new InputError('its values are complex. Save their magnitude.');
  const directions: string[] = fields.get('spacedirections')?.match(/\([^)]*\)|none/g) ?? [];
  const spacings = numbersIn(fields.get('spacings'));
  const units = quotedWords(fields.get('units'));
  const inLps = toLps(fields);
  const axes = sizes.map((length, axis): RawAxis => {
    const kind = secondsPerUnit(units[axis]) ? 'time' : kindOf(kinds[axis] ?? '', directions[axis] === 'none');
    if (kind !== 'space') return { length, kind };
    const stepLps = directions[axis] === undefined ? undefined : inLps(directions[axis]);
    const unitMm = units[axis] ? (mmPerUnit(units[axis]) ?? NaN) : 1;
    return { length, kind, stepLps, stepMm: stepLps ? norm(stepLps) : Math.abs(spacings[axis]) * unitMm };
  });
  if (axes.some(({ stepMm, stepLps }, axis) => stepMm && !stepLps && !units[axis]))
    notices.push('Its spacing has no unit, and was taken as millimetres.');
  if (sizes.some((length, axis) => length > 1 && kinds[axis] === 'list'))
    notices.push('Its list of images was read as time frames.');
  return axes;
}

/** Time is an axis with a spacing and a unit, or the fourth part of the space. 3D Slicer lists each frame's time. */
function timingOf(fields: Fields, axes: readonly RawAxis[]): FrameTiming {
  const stated = axes.findIndex(({ kind }) => kind === 'time');
  const axis = stated < 0 ? 3 : stated;
  const unit = quotedWords(fields.get('units'))[axis] || quotedWords(fields.get('spaceunits'))[3];
  const seconds = secondsPerUnit(unit) ?? NaN;
  const direction = fields.get('spacedirections')?.match(/\([^)]*\)|none/g)?.[axis] ?? '';
  const step = numbersIn(fields.get('spacings'))[axis] || numbersIn(direction.replace(/[()]/g, ''))[3];
  return {
    frameSeconds: Number((step * seconds).toPrecision(12)),
    frameTimesSeconds: numbersIn(fields.get(`axis${axis}indexvalues`)).map((time) => time * seconds),
  };
}

export function readNrrdHeader(start: Uint8Array, notices: string[]): RawHeader {
  const { fields, end } = readFields(start);
  const dataFile = fields.get('datafile');
  const axes = axesOf(fields, notices);
  const hasPlace = axes.some(({ stepLps }) => stepLps);
  return {
    type: named(fields, 'type', TYPES, 'Save it as 32-bit floats.'),
    encoding: named(fields, 'encoding', ENCODINGS, 'Save it raw or with gzip.'),
    littleEndian: fields.get('endian')?.toLowerCase() !== 'big',
    axes,
    originLps: hasPlace ? toLps(fields)(fields.get('spaceorigin') ?? '') : undefined,
    timing: timingOf(fields, axes),
    data: dataFile === undefined ? end : checkIsOneFile(dataFile),
    skippedLines: Number(fields.get('lineskip') ?? 0),
    skippedBytes: Number(fields.get('byteskip') ?? 0),
  };
}
