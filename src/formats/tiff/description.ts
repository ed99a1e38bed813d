import { z } from 'zod';
import { pixelCount } from '../../core/image/image.ts';
import type { FrameTiming } from '../../core/scan.ts';
import { mmPerUnit } from '../scan/length-units.ts';
import { secondsPerUnit } from '../scan/timing.ts';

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
  readonly timing?: FrameTiming;
  /** OME's date and time of the acquisition, in ISO's form. */
  readonly acquired?: string;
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
  return {
    writer: 'ImageJ',
    entries,
    pageAxes: Object.entries(lengths).map(([name, length]) => ({ name, length })),
    // ImageJ leaves the unit out where it is seconds.
    timing: { frameSeconds: Number(entries.finterval) * (secondsPerUnit(entries.tunit ?? 's') ?? NaN) },
  };
}

function attributeOf(tag: string, name: string): string | undefined {
  return new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(tag)?.[1];
}

function secondsIn(tag: string, name: string): number {
  return Number(attributeOf(tag, name)) * (secondsPerUnit(attributeOf(tag, `${name}Unit`) ?? 's') ?? NaN);
}

/** OME gives a step for the whole series, and may give each plane its own time as well. */
function omeTiming(image: string, pixels: string): FrameTiming {
  const planes = (image.match(/<(?:\w+:)?Plane\s[^<>]*/g) ?? [])
    .filter((plane) => !Number(attributeOf(plane, 'TheZ')) && !Number(attributeOf(plane, 'TheC')))
    .sort((a, b) => Number(attributeOf(a, 'TheT')) - Number(attributeOf(b, 'TheT')));
  return {
    frameSeconds: Number(secondsIn(pixels, 'TimeIncrement').toPrecision(12)),
    frameTimesSeconds: planes.map((plane) => secondsIn(plane, 'DeltaT')),
  };
}

function fromOme(text: string, pixels: string): Description {
  const attribute = (name: string): string | undefined => attributeOf(pixels, name);
  const [image] = text.split(/<\/(?:\w+:)?Image>/, 1);
  const order = /^XY([ZCT]{3})$/.exec(attribute('DimensionOrder') ?? '')?.[1] ?? 'CZT';
  return {
    writer: 'OME',
    entries: {},
    timing: omeTiming(image, pixels),
    acquired: /<(?:\w+:)?AcquisitionDate>([^<]*)/.exec(image)?.[1],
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
  return pixels ? fromOme(text, pixels) : (fromTifffile(text) ?? { entries: {} });
}

export function describedPageCount({ pageAxes }: Description): number | undefined {
  return pageAxes && pixelCount(pageAxes.map(({ length }) => length));
}
