import { type MethodId, METHODS } from '../methods/table.ts';

export type SeriesId = 'reconstruction' | 'truth' | 'imported' | MethodId;

export interface SeriesStyle {
  readonly label: string;
  /** For the dark window. */
  readonly colour: string;
  /** The same hue, for white paper. */
  readonly printColour: string;
}

/** One name and one colour per kind of image, everywhere. */
export const SERIES: Readonly<Record<SeriesId, SeriesStyle>> = {
  reconstruction: { label: 'Reconstruction', colour: '#c9ced6', printColour: '#555555' },
  ...METHODS,
  imported: { label: 'Imported result', colour: '#a99bff', printColour: '#5b4bc4' },
  truth: { label: 'Truth', colour: '#f0e442', printColour: '#000000' },
};

/** For a second and later run of one method, which would otherwise share its colour. */
const SPARE_COLOURS = ['#d55e00', '#56b4e9', '#882255', '#999933', '#332288'];

export function coloursOf(items: readonly { series: SeriesId }[]): string[] {
  let spare = 0;
  return items.map(({ series }, nth) =>
    items.findIndex((item) => item.series === series) === nth
      ? SERIES[series].printColour
      : SPARE_COLOURS[spare++ % SPARE_COLOURS.length],
  );
}
