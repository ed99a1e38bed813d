import { InputError } from '../errors.ts';
import { formatShape, type Image, statisticsOf } from './image.ts';
import { psnrDb } from './psnr.ts';

/** How near an image is to its truth, with both scaled to a peak of one. */
export interface Scores {
  readonly psnrDb: number;
  /** It is null for an image with a side that is shorter than the window. */
  readonly ssim: number | null;
  /** The root mean square of the difference, over that of the truth. */
  readonly nrmse: number;
}

// These are the constants of Wang et al., IEEE Trans. Image Process. 13, 600 (2004), with scikit-image's uniform window.
const SSIM_WINDOW_PX = 7;
const SSIM_C1 = 0.01 ** 2;
const SSIM_C2 = 0.03 ** 2;

function unitPeakFactor({ data }: Image): number {
  const { max } = statisticsOf(data);
  return max > 0 ? 1 / max : 0;
}

/** The sums over each window that lies wholly inside a plane. */
function windowSums(valueAt: (index: number) => number, rows: number, columns: number): Float64Array {
  const width = columns - SSIM_WINDOW_PX + 1;
  const alongRows = new Float64Array(rows * width);
  const line = new Float64Array(columns);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) line[column] = valueAt(row * columns + column);
    for (let column = 0; column < width; column++)
      for (let offset = 0; offset < SSIM_WINDOW_PX; offset++) alongRows[row * width + column] += line[column + offset];
  }
  const sums = new Float64Array((rows - SSIM_WINDOW_PX + 1) * width);
  for (let offset = 0; offset < SSIM_WINDOW_PX; offset++)
    for (let i = 0; i < sums.length; i++) sums[i] += alongRows[i + offset * width];
  return sums;
}

/** The mean structural similarity over every window inside the image. A volume is held a few slices at a time. */
function meanSsim(shape: readonly number[], x: (index: number) => number, y: (index: number) => number): number | null {
  if (shape.some((length) => length < SSIM_WINDOW_PX)) return null;
  const [rows, columns] = shape.slice(-2);
  const slices = shape.length === 3 ? shape[0] : 1;
  const depth = shape.length === 3 ? SSIM_WINDOW_PX : 1;
  const count = SSIM_WINDOW_PX ** shape.length;
  const moments = [x, y, (i: number): number => x(i) ** 2 + y(i) ** 2, (i: number): number => x(i) * y(i)];
  const held: Float64Array[][] = [];
  let total = 0;
  let windows = 0;
  for (let slice = 0; slice < slices; slice++) {
    held.push(moments.map((moment) => windowSums((index) => moment(slice * rows * columns + index), rows, columns)));
    if (held.length > depth) held.shift();
    if (held.length < depth) continue;
    const meanOf = (moment: number, i: number): number =>
      held.reduce((sum, plane) => sum + plane[moment][i], 0) / count;
    for (let i = 0; i < held[0][0].length; i++) {
      const squaredMeans = meanOf(0, i) ** 2 + meanOf(1, i) ** 2;
      const productOfMeans = meanOf(0, i) * meanOf(1, i);
      const variances = (count / (count - 1)) * (meanOf(2, i) - squaredMeans);
      const covariance = (count / (count - 1)) * (meanOf(3, i) - productOfMeans);
      const luminance = (2 * productOfMeans + SSIM_C1) / (squaredMeans + SSIM_C1);
      total += (luminance * (2 * covariance + SSIM_C2)) / (variances + SSIM_C2);
      windows += 1;
    }
  }
  return total / windows;
}

/** PSNR, SSIM and NRMSE, as scikit-image gives them by default for a data range of one. */
export function scoresOf(image: Image, truth: Image): Scores {
  if (String(image.shape) !== String(truth.shape))
    throw new InputError(
      `the truth has ${formatShape(truth.shape)} pixels, and the image ${formatShape(image.shape)}.`,
    );
  const imageFactor = unitPeakFactor(image);
  const truthFactor = unitPeakFactor(truth);
  if (truthFactor === 0)
    throw new InputError('the truth has no pixel above zero, so nothing can be scored against it. Check its file.');
  const x = (index: number): number => image.data[index] * imageFactor;
  const y = (index: number): number => truth.data[index] * truthFactor;
  let differenceSquares = 0;
  let truthSquares = 0;
  for (let i = 0; i < image.data.length; i++) {
    differenceSquares += (x(i) - y(i)) ** 2;
    truthSquares += y(i) ** 2;
  }
  return {
    psnrDb: psnrDb(image, truth),
    ssim: meanSsim(image.shape, x, y),
    nrmse: Math.sqrt(differenceSquares / truthSquares),
  };
}
