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
  const greys = anatomy && levelsOf(anatomy.values, anatomy.window);
  const [opacity, lowest] = [anatomy?.opacity ?? 1, TOP_LEVEL * (anatomy?.threshold ?? 0)];
  const colours = new Uint8ClampedArray(4 * values.length);
  for (let i = 0; i < levels.length; i++) {
    const entry = 3 * levels[i];
    const share = levels[i] >= lowest ? opacity : 0;
    const under = greys ? (1 - share) * greys[i] : 0;
    colours[4 * i] = under + share * table[entry];
    colours[4 * i + 1] = under + share * table[entry + 1];
    colours[4 * i + 2] = under + share * table[entry + 2];
    colours[4 * i + 3] = TOP_LEVEL;
  }
  return colours;
}
