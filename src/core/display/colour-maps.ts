import { interpolateInferno, interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';

interface ColourMap {
  readonly label: string;
  /** Red, green and blue from 0 to 255, for a level from 0 to 1. */
  readonly colourAt: (level: number) => number[];
}

/** D3 gives either `#rrggbb` or `rgb(r, g, b)`. */
function channelsOf(css: string): number[] {
  if (css.startsWith('#')) return [1, 3, 5].map((start) => parseInt(css.slice(start, start + 2), 16));
  return css.slice(4, -1).split(',').map(Number);
}

const ramp = (level: number, start: number, end: number): number =>
  255 * Math.min(1, Math.max(0, (level - start) / (end - start)));

export const COLOUR_MAPS = {
  grey: { label: 'Grey', colourAt: (level) => [255 * level, 255 * level, 255 * level] },
  inverted: { label: 'Inverted grey', colourAt: (level) => [1, 1, 1].map(() => 255 * (1 - level)) },
  viridis: { label: 'Viridis', colourAt: (level) => channelsOf(interpolateViridis(level)) },
  inferno: { label: 'Inferno', colourAt: (level) => channelsOf(interpolateInferno(level)) },
  hot: { label: 'Hot', colourAt: (level) => [ramp(level, 0, 0.375), ramp(level, 0.375, 0.75), ramp(level, 0.75, 1)] },
  diverging: { label: 'Blue to red', colourAt: (level) => channelsOf(interpolateRdBu(1 - level)) },
} as const satisfies Record<string, ColourMap>;
export type ColourMapId = keyof typeof COLOUR_MAPS;

const tables = new Map<ColourMap, Uint8Array>();

/** 256 entries of red, green and blue. An id that this version lacks gives grey. */
export function colourTable(id: string): Uint8Array {
  const map: ColourMap = Object.hasOwn(COLOUR_MAPS, id) ? COLOUR_MAPS[id as ColourMapId] : COLOUR_MAPS.grey;
  const table =
    tables.get(map) ??
    Uint8Array.from(Array.from({ length: 256 }, (_, entry) => map.colourAt(entry / 255)).flat(), Math.round);
  tables.set(map, table);
  return table;
}
