import type { Fields, ValuesOf } from '../../parameters.ts';
import { ITERATIONS_FIELD } from '../iterations.ts';

const onlyWith = ['variant', 'paper'] as const;

/** The advanced fields after the first are the extensions that the paper proposes. All are off by default. */
export const POCS_FIELDS = {
  variant: {
    kind: 'choice',
    label: 'Variant',
    help: 'The paper’s projections, or robust ones that trust the scan’s phase only as far as its noise allows.',
    default: 'paper',
    choices: { paper: 'Paper', robust: 'Robust' },
    isInName: true,
    advanced: true,
  },
  iterations: ITERATIONS_FIELD,
  l1Ratio: {
    kind: 'number',
    label: 'ℓ1 ratio',
    help: 'The share of its ℓ1 norm that the image keeps in each iteration. Smaller is sharper, and can break a vessel into beads.',
    default: 0.98,
    min: 0.01,
    max: 1,
    slider: { min: 0.5, max: 1, step: 0.01 },
  },
  taper: {
    kind: 'choice',
    label: 'Taper',
    help: 'How the image fades past its border. The paper’s Gaussian also dims the border itself.',
    default: 'cosine',
    choices: { cosine: 'Cosine', gaussian: 'Gaussian', psf: 'Known PSF' },
    onlyWith,
  },
  phaseProjection: {
    kind: 'choice',
    label: 'Phase projection',
    help: 'Keep each frequency’s magnitude, as the paper does, or move it to the nearest point with the scan’s phase.',
    default: 'magnitude',
    choices: { magnitude: 'Keep magnitude', orthogonal: 'Orthogonal' },
    advanced: true,
    gainsNothing: true,
    onlyWith,
  },
  l1Projection: {
    kind: 'choice',
    label: 'ℓ1 projection',
    help: 'The paper’s single subtraction, or the exact projection onto the ℓ1 ball.',
    default: 'approximate',
    choices: { approximate: 'Approximate', exact: 'Exact' },
    advanced: true,
    gainsNothing: true,
    onlyWith,
  },
  adaptiveBound: {
    kind: 'switch',
    label: 'Adaptive ℓ1 bound',
    help: 'Take the ℓ1 bound from the image in each iteration, in place of the ℓ1 ratio.',
    default: false,
    advanced: true,
    onlyWith,
  },
  totalVariation: {
    kind: 'number',
    label: 'Total variation',
    help: 'The weight of a projection that flattens noise and keeps edges. Zero is off.',
    default: 0,
    min: 0,
    max: 10,
    slider: { min: 0, max: 1, step: 0.01 },
    advanced: true,
    gainsNothing: true,
    onlyWith,
  },
  wavelet: {
    kind: 'number',
    label: 'Wavelet ℓ1',
    help: 'The weight of a projection that removes small wavelet details. Zero is off.',
    default: 0,
    min: 0,
    max: 10,
    slider: { min: 0, max: 1, step: 0.01 },
    advanced: true,
    gainsNothing: true,
    onlyWith,
  },
  start: {
    kind: 'choice',
    label: 'Start from',
    help: 'The first estimate. The Wiener result needs a PSF.',
    default: 'scan',
    choices: { scan: 'The scan', wiener: 'The Wiener result' },
    advanced: true,
    onlyWith,
  },
  tolerance: {
    kind: 'number',
    label: 'Stop below',
    help: 'Stop once an iteration moves less than this share of the signal.',
    default: null,
    whenNull: 'never',
    min: 1e-7,
    max: 1,
    slider: { min: 1e-5, max: 0.1, step: 1e-5, log: true },
    advanced: true,
  },
} as const satisfies Fields;

export type PocsParameters = ValuesOf<typeof POCS_FIELDS>;

export function pocsNeedsPsf({ variant, start, taper }: PocsParameters): boolean {
  return variant === 'paper' && (start === 'wiener' || taper === 'psf');
}
