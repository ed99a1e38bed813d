import { coverageOf, hasLeftOut, isLeftOut, LEFT_OUT } from './left-out.ts';
import { type Raster, resample } from './resample.ts';

/**
 * The values with each pixel that is left out filled in from the nearest that hold data, so that a mask leaves no step for a
 * method to sharpen. The farther a pixel lies from the data, the more of them it averages.
 */
export function withMaskFilled({ data, shape }: Raster): Float32Array {
  if (!hasLeftOut(data) || data.length === 1) return data;
  const halved = shape.map((length) => Math.ceil(length / 2));
  const coverage = resample({ data: coverageOf(data), shape }, halved);
  const coarse = resample({ data, shape }, halved).map((value, i) =>
    coverage[i] > 0 ? value / coverage[i] + 0 : LEFT_OUT,
  );
  const filling = resample({ data: withMaskFilled({ data: coarse, shape: halved }), shape: halved }, shape);
  return data.map((value, i) => (isLeftOut(value) ? filling[i] : value));
}
