import { InputError } from '../../core/errors.ts';
import { pixelCount } from '../../core/image/image.ts';
import type { Numbers } from '../io/bytes.ts';
import { colourPicture } from '../io/messages.ts';
import { chooseArray } from './choice.ts';
import type { ReadContext } from './reader.ts';
import { type Axis, gather, gatherInto, rowMajor, type StoredScan } from './layout.ts';

const MOST_CHANNELS = 1024;

/** Channels are separate images, such as two tracers, so the user must say which one is meant. */
export function chooseChannel(
  values: Numbers,
  axes: readonly Axis[],
  channels: Axis,
  wanted: string | undefined,
): Pick<StoredScan, 'values' | 'axes' | 'variable'> {
  if (channels.length === 1) return { values, axes };
  if (channels.length > MOST_CHANNELS) {
    throw new InputError(
      `it has ${channels.length} channels, which is not an image's layout. Check the order of its axes.`,
    );
  }
  const shape = axes.map(({ length }) => length).filter((length) => length > 1);
  const choices = Array.from({ length: channels.length }, (_, index) => ({ name: `channel${index}`, shape, index }));
  const { name, index } = chooseArray(choices, wanted?.replace(/^(?:channel ?)?(\d+)$/i, 'channel$1'), []);
  const forwards = axes.map((axis) => ({ ...axis, isReversed: false }));
  const chosen = gatherInto(new Float64Array(pixelCount(shape)), values, forwards, index * channels.stride);
  return { values: chosen, axes: rowMajor(axes), variable: name };
}

/** The luma of ITU-R BT.601. */
const lumaOf = (red: number, green: number, blue: number): number => 0.299 * red + 0.587 * green + 0.114 * blue;

/** A photograph's brightness, or a picture's first sample, without alpha or the equal copies that RGB makes of grey. A scan in colour is refused. */
export function greySamples(
  values: Numbers,
  axes: readonly Axis[],
  samples: Axis,
  { notices, asAnatomy }: ReadContext,
): Pick<StoredScan, 'values' | 'axes'> {
  const { length, stride } = samples;
  if (length === 1) return { values, axes };
  if (length > 2 && asAnatomy) {
    const [red, green, blue] = [0, 1, 2].map((sample) => gather(values, axes, sample * stride));
    return { values: red.map((level, i) => lumaOf(level, green[i], blue[i])), axes: rowMajor(axes) };
  }
  if (length > 2) {
    for (let start = 0; start < values.length; start += length * stride) {
      for (let i = start; i < start + stride; i++) {
        if (values[i] !== values[i + stride] || values[i] !== values[i + 2 * stride]) throw colourPicture();
      }
    }
    notices.push('It is a grey picture saved in colour. Its values may be display levels, not those of the scan.');
  }
  return { values: gather(values, axes), axes: rowMajor(axes) };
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
