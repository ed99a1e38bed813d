import { InputError } from '../core/errors.ts';
import { pixelCount } from '../core/image.ts';
import type { Numbers } from './bytes.ts';
import { chooseArray } from './choice.ts';
import { gatherInto, rowMajor, type Axis, type StoredScan } from './layout.ts';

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
  const chosen = gatherInto(new Float64Array(pixelCount(shape)), values, axes, index * channels.stride);
  return { values: chosen, axes: rowMajor(axes), variable: name };
}
