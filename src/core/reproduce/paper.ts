// What the paper reports. These figures are only ever printed beside ours.
import type { MethodId } from '../methods/table.ts';

type ByImage<T> = Readonly<Partial<Record<MethodId | 'reconstruction', T>>>;

/** Null is no noise. */
export const NOISE_LEVELS_DB = [null, 40, 35, 30, 25, 20, 15, 10, 5] as const;

export const PAPER_VEIN_DB: ByImage<number> = {
  reconstruction: 14.66,
  wiener: 28.38,
  'lucy-richardson': 26.14,
  pocs: 32.26,
};

export const PAPER_SETTLED_AFTER: ByImage<number> = { pocs: 40 };

/** The PSNR of POCS at each noise level. The paper gives only four of them in numbers. */
export const PAPER_STENOSIS_DB = {
  'vertical-stenosis': [29.39, 27.11, null, null, 25.64, null, null, 24.15, null],
  'horizontal-stenosis': [28.41, 26.57, null, null, 25.44, null, null, 24.01, null],
} as const;

/** How far POCS lies above each method, on average over the noise levels. */
export const PAPER_LEAD_DB = { wiener: 5.14, 'lucy-richardson': 2.77 } as const;

export const VIAL_NAMES = ['Nanomag-MIP', 'Mixture', 'Vivotrax'];

export const PAPER_VIALS_MM: ByImage<readonly number[]> = {
  reconstruction: [8.48, 8.0, 7.8],
  wiener: [6.32, 5.98, 5.7],
  'lucy-richardson': [6.36, 6.33, 5.67],
  pocs: [4.97, 5.15, 5.1],
};
