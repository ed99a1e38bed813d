import type { Parameters } from '../parameters.ts';
import type { MethodId } from './outcome.ts';

export type SeriesId = 'reconstruction' | 'truth' | MethodId;

export interface SeriesStyle {
  readonly label: string;
  /** For the dark window. */
  readonly colour: string;
  /** The same hue, for white paper. */
  readonly printColour: string;
}

/** One name and one colour per kind of image, everywhere. The hues are Okabe and Ito's colour-blind-safe set. */
export const SERIES: Readonly<Record<SeriesId, SeriesStyle>> = {
  reconstruction: { label: 'Reconstruction', colour: '#c9ced6', printColour: '#555555' },
  wiener: { label: 'Wiener', colour: '#56b4e9', printColour: '#0072b2' },
  'lucy-richardson': { label: 'Lucy-Richardson', colour: '#1fbf93', printColour: '#009e73' },
  pocs: { label: 'POCS', colour: '#e69f00', printColour: '#c98400' },
  auto: { label: 'Auto', colour: '#e08fbb', printColour: '#b85a8e' },
  truth: { label: 'Truth', colour: '#f0e442', printColour: '#000000' },
};

/** The name of a method as it was run. */
export function runLabel({ method, parameters }: { method: MethodId; parameters?: Parameters }): string {
  return `${parameters?.variant === 'robust' ? 'Robust ' : ''}${SERIES[method].label}`;
}
