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
const OPAQUE = 0xff000000;
const GREY = 0x010101;

/** NaN is at the bottom. */
const levelOf = (value: number): number => (value > 0 ? (value < TOP_LEVEL ? (value + 0.5) | 0 : TOP_LEVEL) : 0);
const gainOf = ({ low, high }: DisplayWindow): number => TOP_LEVEL / (high - low);

/** Red, green, blue and alpha for each value, through a window and a colour map, over the anatomy's values if there are any. */
export function paint(
  values: Float32Array,
  window: DisplayWindow,
  colourMap: string,
  anatomy?: Blend & { readonly values: Float32Array },
): Uint8ClampedArray<ArrayBuffer> {
  const table = colourTable(colourMap);
  const low = window.low;
  const gain = gainOf(window);
  const opacity = anatomy?.opacity ?? 1;
  const lowest = TOP_LEVEL * (anatomy?.threshold ?? 0);
  const shareAt = (level: number): number => (level >= lowest ? opacity : 0);
  // Whole pixels as little-endian words. The two shares of a channel never sum past 255, so words can be added.
  const tracer = Int32Array.from({ length: TOP_LEVEL + 1 }, (_, level) =>
    [0, 1, 2].reduce(
      (word, channel) => word + Math.floor(shareAt(level) * table[3 * level + channel]) * 256 ** channel,
      OPAQUE,
    ),
  );
  const words = new Int32Array(values.length);
  if (anatomy) {
    const greys = anatomy.values;
    const black = anatomy.window.low;
    const greyGain = gainOf(anatomy.window);
    const clear = Uint16Array.from(tracer, (_, level) => 256 * (1 - shareAt(level)));
    for (let i = 0; i < words.length; i++) {
      const level = levelOf((values[i] - low) * gain);
      words[i] = tracer[level] + ((clear[level] * levelOf((greys[i] - black) * greyGain)) >> 8) * GREY;
    }
  } else for (let i = 0; i < words.length; i++) words[i] = tracer[levelOf((values[i] - low) * gain)];
  return new Uint8ClampedArray(words.buffer);
}
