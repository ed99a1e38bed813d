import { type MethodId, METHODS } from '../methods/table.ts';
import type { Parameters } from '../parameters.ts';
import { SERIES } from '../study/series.ts';

/** A method with one choice of settings, or the reconstruction as it is. */
export interface Variant {
  readonly series: MethodId | 'reconstruction';
  readonly settings: 'none' | 'paper' | 'default' | 'strong' | 'robust';
  readonly parameters: Parameters;
}

export const SETTINGS_LABELS = {
  none: '',
  paper: 'paper’s settings',
  default: 'defaults',
  strong: 'Strong preset',
  robust: 'Robust preset',
};

/** The paper ran MATLAB's deconvwnr and deconvlucy, which wrap round at the edges. */
export const VARIANTS: readonly Variant[] = [
  { series: 'reconstruction', settings: 'none', parameters: {} },
  { series: 'wiener', settings: 'paper', parameters: { nsr: 1, psfScale: 'peak', edges: 'periodic' } },
  {
    series: 'lucy-richardson',
    settings: 'paper',
    parameters: { iterations: 100, acceleration: true, edges: 'periodic' },
  },
  { series: 'pocs', settings: 'paper', parameters: { iterations: 100, l1Ratio: 0.98, taper: 'gaussian' } },
  { series: 'wiener', settings: 'default', parameters: {} },
  { series: 'lucy-richardson', settings: 'default', parameters: {} },
  { series: 'pocs', settings: 'default', parameters: {} },
  { series: 'pocs', settings: 'strong', parameters: { l1Ratio: 0.8 } },
  { series: 'auto', settings: 'default', parameters: {} },
  { series: 'pocs', settings: 'robust', parameters: METHODS.pocs.presets.Robust },
];

export function labelOf({ series, settings }: Pick<Variant, 'series' | 'settings'>): string {
  const { label } = SERIES[series];
  return settings === 'none' || series === 'auto' ? label : `${label}, ${SETTINGS_LABELS[settings]}`;
}
