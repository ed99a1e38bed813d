import { nthColour } from '../display/palette.ts';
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

/** No kind of image has one of these. */
const SPARE_COLOURS = ['#d7191c', '#6b8e23', '#332288', '#8c510a', '#17becf', '#882255'];

/** For a kept run, or another image that would otherwise share the colour of its kind. */
export const spareColour = (nth: number): string => nthColour(nth, SPARE_COLOURS);

/** An image's colour on white paper. One that has none of its own has that of its kind. */
export function colourOf({ series, colour }: { readonly series: SeriesId; readonly colour?: string }): string {
  return colour ?? SERIES[series].printColour;
}
