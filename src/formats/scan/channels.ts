import { InputError } from '../../core/errors.ts';
import { pixelCount } from '../../core/image/image.ts';
import type { Numbers } from '../io/bytes.ts';
import { colourPicture } from '../io/messages.ts';
import { chooseArray } from './choice.ts';
import type { ReadContext } from './reader.ts';
import { type Axis, forEachLine, gather, gatherInto, rowMajor } from './axes.ts';
import type { StoredScan } from './layout.ts';

const MOST_CHANNELS = 1024;

/** Channels are separate images, such as two tracers, so the user must say which one is meant. */
export function findChannel(
  axes: readonly Axis[],
  channels: Axis,
  wanted: string | undefined,
): { index: number; name?: string } {
  if (channels.length === 1) return { index: 0 };
  if (channels.length > MOST_CHANNELS) {
    throw new InputError(
      `it has ${channels.length} channels, which is not an image's layout. Check the order of its axes.`,
    );
  }
  const shape = axes.map(({ length }) => length).filter((length) => length > 1);
  const choices = Array.from({ length: channels.length }, (_, index) => ({ name: `channel${index}`, shape, index }));
  return chooseArray(choices, wanted?.replace(/^(?:channel ?)?(\d+)$/i, 'channel$1'), []);
}

/** The values of the channel that `findChannel` finds. */
export function chooseChannel(
  values: Numbers,
  axes: readonly Axis[],
  channels: Axis,
  wanted: string | undefined,
): Pick<StoredScan, 'values' | 'axes' | 'variable'> {
  if (channels.length === 1) return { values, axes };
  const { name, index } = findChannel(axes, channels, wanted);
  const shape = axes.map(({ length }) => length);
  const forwards = axes.map((axis) => ({ ...axis, isReversed: false }));
  const chosen = gatherInto(new Float64Array(pixelCount(shape)), values, forwards, index * channels.stride);
  return { values: chosen, axes: rowMajor(axes), variable: name };
}

/** The luma of ITU-R BT.601. */
const lumaOf = (red: number, green: number, blue: number): number => 0.299 * red + 0.587 * green + 0.114 * blue;

function gatherLuma(values: Numbers, axes: readonly Axis[], sampleStride: number): Float32Array {
  const luma = new Float32Array(pixelCount(axes.map(({ length }) => length)));
  forEachLine(axes, 0, ({ source, stride, target, length }) => {
    for (let i = 0, at = source; i < length; i++, at += stride) {
      const red = Math.fround(values[at]);
      const green = Math.fround(values[at + sampleStride]);
      const blue = Math.fround(values[at + 2 * sampleStride]);
      luma[target + i] = lumaOf(red, green, blue);
    }
  });
  return luma;
}

/** A photograph's brightness, or a picture's first sample, without alpha or the equal copies that RGB makes of grey. A scan in colour is refused. */
export function greySamples(
  values: Numbers,
  axes: readonly Axis[],
  samples: Axis,
  { notices, asAnatomy }: ReadContext,
): Pick<StoredScan, 'values' | 'axes'> {
  const { length, stride } = samples;
  if (length === 1) return { values, axes };
  const gathered = rowMajor(axes.map((axis) => ({ ...axis, isReversed: false })));
  if (length > 2 && asAnatomy) return { values: gatherLuma(values, axes, stride), axes: gathered };
  if (length > 2) {
    for (let start = 0; start < values.length; start += length * stride) {
      for (let i = start; i < start + stride; i++) {
        if (values[i] !== values[i + stride] || values[i] !== values[i + 2 * stride]) throw colourPicture();
      }
    }
    notices.push('It is a grey picture saved in colour. Its values may be display levels, not those of the scan.');
  }
  return { values: gather(values, axes), axes: gathered };
}

/** The grey levels that a palette gives to its indices. Each entry starts with red, green and blue. */
export function greyFromPalette(
  indices: Numbers,
  palette: readonly (readonly number[])[],
  { asAnatomy }: ReadContext,
): Numbers {
  const levels = palette.map(([red, green, blue]) =>
    red === green && red === blue ? red : asAnatomy ? lumaOf(red, green, blue) : undefined,
  );
  return new Uint16Array(indices.length).map((_, i) => {
    const level = levels[indices[i]];
    if (level === undefined) throw colourPicture();
    return level;
  });
}
