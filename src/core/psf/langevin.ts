const BOLTZMANN_J_PER_K = 1.380649e-23;
const MU_0 = 4e-7 * Math.PI;
const SATURATION_MAGNETISATION_T = 0.6;
const TEMPERATURE_K = 300;
/** Below this argument the closed forms cancel badly, and the series are exact to double precision's needs. */
const SERIES_BELOW = 1e-2;
/** From here on coth r is one to within 1e-13, and most of a PSF's pixels lie that far out. */
const SATURATED_FROM = 16;

/** The full width at half maximum of L′, in units of its argument. */
export const LANGEVIN_FWHM = 4.16105;

/** L′(r), where L(r) = coth r − 1/r. */
export function langevinSlope(r: number): number {
  if (r > SATURATED_FROM) return 1 / (r * r);
  return Math.abs(r) < SERIES_BELOW ? 1 / 3 - (r * r) / 15 : 1 / (r * r) - 1 / Math.sinh(r) ** 2;
}

/** L(r)/r. */
export function langevinRatio(r: number): number {
  if (r > SATURATED_FROM) return (r - 1) / (r * r);
  return Math.abs(r) < SERIES_BELOW ? 1 / 3 - (r * r) / 45 : (1 / Math.tanh(r) - 1 / r) / r;
}

/** k_B·T/m for a spherical core. Divided by a gradient in T/m, it is the PSF's length scale in millimetres. */
export function saturationFieldMt(diameterNm: number): number {
  const moment = ((SATURATION_MAGNETISATION_T / MU_0) * Math.PI * (diameterNm * 1e-9) ** 3) / 6;
  return ((BOLTZMANN_J_PER_K * TEMPERATURE_K) / moment) * 1e3;
}

export function diameterNmFor(saturationMt: number): number {
  return Math.cbrt(saturationFieldMt(1) / saturationMt);
}
