import { SERIES } from '../../core/study/series.ts';

const SCREEN_COLOURS = new Map(Object.values(SERIES).map(({ printColour, colour }) => [printColour, colour]));

/** Plots and tables come in colours for white paper. Any that is not a method's is lightened. */
export function screenColour(printColour: string): string {
  const channels = [1, 3, 5].map((start) => parseInt(printColour.slice(start, start + 2), 16));
  return SCREEN_COLOURS.get(printColour) ?? `rgb(${channels.map((level) => Math.round(0.55 * level + 115)).join()})`;
}
