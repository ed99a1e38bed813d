import { z } from 'zod';
import { pixelCount } from '../../core/image/image.ts';

/** What ImageJ, OME or tifffile wrote in the first page's description. */
export interface Description {
  readonly writer?: 'ImageJ' | 'OME' | 'tifffile';
  /** The axes over which the pages run, slowest first, and named T, Z or C. Any other letter is unknown. */
  readonly pageAxes?: readonly { name: string; length: number }[];
  /** For tifffile, the whole array's shape. */
  readonly shape?: readonly number[];
  /** For tifffile: only the first page has a directory. */
  readonly isTruncated?: boolean;
  /** ImageJ's entries, by key. */
  readonly entries: Readonly<Record<string, string | undefined>>;
  /** OME's voxel size: z, y and x. */
  readonly stepsMm?: readonly (number | undefined)[];
}

const MM_PER_UNIT: readonly (readonly [RegExp, number])[] = [
  [/^(nm|nanomet(er|re)s?)$/, 1e-6],
  [/^(um|(\\u00b5|\\u03bc|[^ -~]{1,2}|&#181;|&#xb5;)m|microns?|micromet(er|re)s?)$/, 1e-3],
  [/^(mm|millimet(er|re)s?)$/, 1],
  [/^(cm|centimet(er|re)s?)$/, 10],
  [/^(m|met(er|re)s?)$/, 1000],
  [/^(in|inch|inches)$/, 25.4],
];

export function mmPerUnit(unit = ''): number | undefined {
  return MM_PER_UNIT.find(([pattern]) => pattern.test(unit.trim().toLowerCase()))?.[1];
}

function fromImageJ(text: string, notices: string[]): Description {
  const entries = Object.fromEntries([...text.matchAll(/^(\w+)=(.*)$/gm)].map(([, key, value]) => [key, value.trim()]));
  const [images, frames, slices, channels] = ['images', 'frames', 'slices', 'channels'].map(
    (key) => Number(entries[key]) || 1,
  );
  const isPlainStack = frames * slices * channels === 1;
  // tifffile calls the planes of a bare volume channels unless it is told otherwise.
  const isMislabelled = channels > 1 && slices === 1 && 'spacing' in entries;
  if (isMislabelled) notices.push(`Its ${channels} channels were read as slices, because it gives a slice spacing.`);
  const lengths = { T: frames, Z: isPlainStack ? images : slices, [isMislabelled ? 'Z' : 'C']: channels };
  return { writer: 'ImageJ', entries, pageAxes: Object.entries(lengths).map(([name, length]) => ({ name, length })) };
}

function fromOme(pixels: string): Description {
  const attribute = (name: string): string | undefined =>
    new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(pixels)?.[1];
  const order = /^XY([ZCT]{3})$/.exec(attribute('DimensionOrder') ?? '')?.[1] ?? 'CZT';
  return {
    writer: 'OME',
    entries: {},
    pageAxes: [...order].reverse().map((name) => ({ name, length: Number(attribute(`Size${name}`)) || 1 })),
    stepsMm: [...'ZYX'].map(
      (name) =>
        Number(attribute(`PhysicalSize${name}`)) * (mmPerUnit(attribute(`PhysicalSize${name}Unit`) ?? 'um') ?? NaN),
    ),
  };
}

const shapedSchema = z.object({
  shape: z.array(z.int().positive()).max(16),
  axes: z.string().optional(),
  truncated: z.boolean().optional(),
});

function fromTifffile(text: string): Description | undefined {
  try {
    const { shape, axes, truncated } = shapedSchema.parse(JSON.parse(text));
    const names = axes?.length === shape.length && axes.endsWith('YX') ? [...axes.slice(0, -2)] : undefined;
    const pageAxes = names?.map((name, i) => ({ name, length: shape[i] }));
    return { writer: 'tifffile', entries: {}, shape, pageAxes, isTruncated: truncated };
  } catch {
    return undefined;
  }
}

export function readDescription(text: string, notices: string[]): Description {
  if (/^(ImageJ|SCIFIO)=/.test(text)) return fromImageJ(text, notices);
  const pixels = /<(\w+:)?OME\b/.test(text) && /<(?:\w+:)?Pixels\s[^<>]*/.exec(text)?.[0];
  return pixels ? fromOme(pixels) : (fromTifffile(text) ?? { entries: {} });
}

export function describedPageCount({ pageAxes }: Description): number | undefined {
  return pageAxes && pixelCount(pageAxes.map(({ length }) => length));
}
