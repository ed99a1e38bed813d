import { GeoTIFF, type ImageFileDirectory } from 'geotiff';
import { type Contents, loadPart } from '../io/contents.ts';
import { LimitError, MAX_FRAMES } from '../io/limits.ts';
import { cutShort, damaged } from '../io/messages.ts';

const NUMERIC_TAGS = [
  'NewSubfileType',
  'ImageWidth',
  'ImageLength',
  'BitsPerSample',
  'Compression',
  'PhotometricInterpretation',
  'FillOrder',
  'StripOffsets',
  'Orientation',
  'SamplesPerPixel',
  'RowsPerStrip',
  'StripByteCounts',
  'XResolution',
  'YResolution',
  'PlanarConfiguration',
  'ResolutionUnit',
  'Predictor',
  'ColorMap',
  'TileWidth',
  'TileLength',
  'TileOffsets',
  'TileByteCounts',
  'ExtraSamples',
  'SampleFormat',
  'JPEGTables',
] as const;
/** The library reads this far ahead for a directory, so such a read may pass the end of the file. */
const READ_AHEAD = 4048;

/** One image directory. A rational is two numbers. */
export type Page = Partial<Record<(typeof NUMERIC_TAGS)[number], ArrayLike<number>>> & {
  readonly description: string;
  readonly littleEndian: boolean;
};

/** Hands the library parts of the file, and stops it once directories that share their contents have had too many. */
function boundedSource(bytes: Contents): Parameters<typeof GeoTIFF.fromSource>[0] {
  let budget = Math.min(2 * bytes.length + 2 ** 20, 2 ** 26);
  const slice = ({ offset, length }: { offset: number; length: number }): ArrayBuffer => {
    if (offset >= bytes.length || offset + length > bytes.length + READ_AHEAD) throw cutShort('the file');
    if (length !== 1024 && length !== READ_AHEAD) budget -= length;
    if (budget < 0) throw damaged('its directories are larger than a TIFF file can need');
    return new Uint8Array(loadPart(bytes, offset, offset + length)).buffer;
  };
  const fetch = async (slices: { offset: number; length: number }[]): Promise<ArrayBuffer[]> => slices.map(slice);
  return { fetch } as unknown as Parameters<typeof GeoTIFF.fromSource>[0];
}

function pageOf(directory: ImageFileDirectory, littleEndian: boolean): Page {
  // Every field has been loaded, though the library's types allow only some to be asked for at once.
  const valueOf = (name: string): unknown => directory.getValue(name as 'ImageWidth');
  const tags = NUMERIC_TAGS.flatMap((name) => {
    const value = valueOf(name);
    return value === undefined ? [] : [[name, typeof value === 'number' ? [value] : value]];
  });
  const description = String(valueOf('ImageDescription') ?? '').replaceAll('\0', '');
  return { ...Object.fromEntries(tags), description, littleEndian };
}

export async function* readPages(bytes: Contents): AsyncGenerator<Page> {
  const tiff = await GeoTIFF.fromSource(boundedSource(bytes));
  // geotiff reads the arrays that it has put off as little-endian, whatever the file is.
  tiff.parser.eager = true;
  const seen = new Set<number>();
  for (let offset = tiff.firstIFDOffset; offset !== 0;) {
    if (seen.has(offset)) throw damaged('its pages form a loop');
    if (seen.add(offset).size > MAX_FRAMES) {
      throw new LimitError(`it has more pages than the limit of ${MAX_FRAMES}. Save fewer frames.`);
    }
    const directory = await tiff.parser.parseFileDirectoryAt(offset);
    yield pageOf(directory, tiff.littleEndian);
    offset = directory.nextIFDByteOffset;
  }
}
