import { InputError } from '../../core/errors.ts';
import type { NumberType } from '../io/bytes.ts';
import { cutShort, damaged, quoted } from '../io/messages.ts';
import { checkIsOneFile, headerLines, numbersIn, type RawAxis, type RawHeader } from './header.ts';

type Fields = ReadonlyMap<string, string>;

/** MetaIO's long has 32 bits on every system. */
const TYPES: ReadonlyMap<string, NumberType> = new Map([
  ['CHAR', 'int8'],
  ['UCHAR', 'uint8'],
  ['SHORT', 'int16'],
  ['USHORT', 'uint16'],
  ['INT', 'int32'],
  ['UINT', 'uint32'],
  ['LONG', 'int32'],
  ['ULONG', 'uint32'],
  ['LONG_LONG', 'int64'],
  ['ULONG_LONG', 'uint64'],
  ['FLOAT', 'float32'],
  ['DOUBLE', 'float64'],
]);

const DATA_FILE = 'ElementDataFile';

/** The name of the data file is always the header's last field. */
function readFields(start: Uint8Array): { fields: Fields; end: number } {
  const { lines, end } = headerLines(start, (line) => line.startsWith(DATA_FILE));
  const entries = lines.flatMap((line) => {
    const [, name, value] = /^(\w+)\s*=(.*)$/.exec(line) ?? [];
    return name === undefined ? [] : [[name, value.trim()] as const];
  });
  return { fields: new Map(entries), end };
}

const isLocal = (dataFile: string): boolean => dataFile.toUpperCase() === 'LOCAL';

export function metaImageDataFile(start: Uint8Array): string | undefined {
  const name = readFields(start).fields.get(DATA_FILE);
  return name === undefined || isLocal(name) ? undefined : name;
}

/** Several fields have more than one name. */
function firstOf(fields: Fields, ...names: string[]): string | undefined {
  return names.map((name) => fields.get(name)).find((value) => value !== undefined);
}

const isTrue = (text = ''): boolean => /^[t1]/i.test(text);
const inThreeParts = (parts: readonly number[]): number[] => [0, 1, 2].map((axis) => parts[axis] ?? 0);

/** The matrix lists the direction of each axis in turn. ITK's lengths are millimetres, in LPS. */
function axesOf(fields: Fields): RawAxis[] {
  const sizes = numbersIn(fields.get('DimSize'));
  const count = sizes.length;
  if (count === 0 || count !== Number(fields.get('NDims'))) throw damaged('its DimSize does not have NDims numbers');
  const spacings = numbersIn(firstOf(fields, 'ElementSpacing', 'ElementSize'));
  const matrix = numbersIn(firstOf(fields, 'TransformMatrix', 'Rotation', 'Orientation'));
  const axes = sizes.map((length, axis): RawAxis => {
    const direction =
      matrix.length === count ** 2
        ? matrix.slice(axis * count, (axis + 1) * count)
        : sizes.map((_, other) => Number(other === axis));
    const stepLps = inThreeParts(direction).map((part) => part * spacings[axis]);
    return { length, kind: 'space', stepMm: Math.abs(spacings[axis]), stepLps };
  });
  const channels = Number(fields.get('ElementNumberOfChannels') ?? 1);
  const isColour = fields.get('ElementType')?.startsWith('MET_UCHAR') && (channels === 3 || channels === 4);
  return [{ length: channels, kind: isColour ? 'colour' : 'channels' }, ...axes];
}

export function readMetaImageHeader(start: Uint8Array): RawHeader {
  const { fields, end } = readFields(start);
  const dataFile = fields.get(DATA_FILE);
  if (dataFile === undefined) throw cutShort('the MetaImage header');
  const typeName = fields.get('ElementType') ?? '';
  const type = TYPES.get(typeName.replace(/^MET_|_ARRAY$/g, ''));
  if (!type) throw new InputError(`its ElementType, ${quoted(typeName)}, is not read. Save it as MET_FLOAT.`);
  const isBinary = isTrue(fields.get('BinaryData') ?? 'True');
  const hasSpacing = firstOf(fields, 'ElementSpacing', 'ElementSize') !== undefined;
  return {
    type,
    encoding: !isBinary ? 'text' : isTrue(fields.get('CompressedData')) ? 'deflated' : 'raw',
    littleEndian: !isTrue(firstOf(fields, 'BinaryDataByteOrderMSB', 'ElementByteOrderMSB')),
    axes: axesOf(fields),
    originLps: hasSpacing ? inThreeParts(numbersIn(firstOf(fields, 'Offset', 'Position', 'Origin'))) : undefined,
    data: isLocal(dataFile) ? end : checkIsOneFile(dataFile),
    skippedLines: 0,
    skippedBytes: Number(fields.get('HeaderSize') ?? 0),
  };
}
