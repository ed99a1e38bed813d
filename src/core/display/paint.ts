import { colourTable } from './colour-maps.ts';
import type { DisplayWindow } from './window.ts';

/** How a tracer image lies over grey anatomy. */
export interface Blend {
  readonly window: DisplayWindow;
  readonly opacity: number;
  /** Tracer below this share of its window is not drawn. */
  readonly threshold: number;
}

const TOP_LEVEL = 255;
const [OPAQUE, GREY] = [0xff000000, 0x010101];

function levelsOf(values: Float32Array, { low, high }: DisplayWindow): Uint8ClampedArray {
  const levels = new Uint8ClampedArray(values.length);
  const gain = TOP_LEVEL / (high - low);
  for (let i = 0; i < values.length; i++) levels[i] = (values[i] - low) * gain;
  return levels;
}

/** Red, green, blue and alpha for each value, through a window and a colour map, over the anatomy's values if there are any. */
export function paint(
  values: Float32Array,
  window: DisplayWindow,
  colourMap: string,
  anatomy?: Blend & { readonly values: Float32Array },
): Uint8ClampedArray<ArrayBuffer> {
  const [levels, table] = [levelsOf(values, window), colourTable(colourMap)];
  const [opacity, lowest] = [anatomy?.opacity ?? 1, TOP_LEVEL * (anatomy?.threshold ?? 0)];
  const shareAt = (level: number): number => (level >= lowest ? opacity : 0);
  // Whole pixels as little-endian words. The two shares of a channel never sum past 255, so words can be added.
  const tracer = Uint32Array.from({ length: TOP_LEVEL + 1 }, (_, level) =>
    [0, 1, 2].reduce(
      (word, channel) => word + Math.floor(shareAt(level) * table[3 * level + channel]) * 256 ** channel,
      OPAQUE,
    ),
  );
  const words = new Uint32Array(values.length);
  for (let i = 0; i < words.length; i++) words[i] = tracer[levels[i]];
  if (anatomy) {
    const greys = levelsOf(anatomy.values, anatomy.window);
    const clear = Uint16Array.from(tracer, (_, level) => 256 * (1 - shareAt(level)));
    for (let i = 0; i < words.length; i++) words[i] += ((clear[levels[i]] * greys[i]) >> 8) * GREY;
  }
  return new Uint8ClampedArray(words.buffer);
}
