import { formatShape, type Grid } from '../image/image.ts';
import { psfFwhmPx } from './function.ts';
import type { PsfModel } from './model.ts';
import {
  ASSUMED_DIAMETER_NM,
  ASSUMED_GRADIENT_T_PER_M,
  gradientsByAxis,
  type FittedPsf,
  type MeasuredPsf,
  type PsfSource,
  type ScannerPsf,
} from './source.ts';

export interface PsfDescription {
  description: string;
  /** Whether any part of the PSF came from neither the file nor the user. The description then says so too. */
  assumed: boolean;
}

const short = (value: number): number => Number(value.toPrecision(3));

function describeScanner(psf: ScannerPsf, grid: Grid): PsfDescription {
  const gradients = gradientsByAxis(psf.gradientTPerM ?? ASSUMED_GRADIENT_T_PER_M, grid);
  const mark = (given: unknown): string => (given === null ? ' (assumed)' : '');
  const particles = `${short(psf.diameterNm ?? ASSUMED_DIAMETER_NM)} nm particles${mark(psf.diameterNm)}`;
  const field = `gradients ${gradients.map(short).join(' × ')} T/m${mark(psf.gradientTPerM)}`;
  return {
    description: `Langevin model, ${particles}, ${field}`,
    assumed: psf.diameterNm === null || psf.gradientTPerM === null,
  };
}

/** A model's family, and each way in which it departs from that family's textbook form. */
export function describeModel(model: PsfModel, grid: Grid): string {
  const { family, driveAxis, wideShare, spread, equalisation, lag, diagonal, departure } = model;
  const names = {
    collinear: `collinear Langevin, drive along the ${grid.axes[driveAxis]} axis`,
    isotropic: 'isotropic Langevin',
    gaussian: 'Gaussian',
  };
  const traits = [
    wideShare && 'two core sizes',
    spread && (family === 'gaussian' ? 'with wide tails' : 'mixed core sizes'),
    equalisation && 'equalised',
    lag && 'skewed by relaxation',
    diagonal && 'X-shaped tails',
    departure && 'with its measured departure',
  ];
  return [names[family], ...traits].filter(Boolean).join(', ');
}

function describeFitted({ model }: FittedPsf, grid: Grid): PsfDescription {
  const { spacingMm } = grid;
  const widths = psfFwhmPx(model).map((width, axis) => short(width * (spacingMm?.[axis] ?? 1)));

  return {
    description: `Fitted to the ${model.departure ? 'standards' : 'scan'}, ${describeModel(model, grid)}, FWHM ${widths.join(' × ')} ${spacingMm ? 'mm' : 'px'}`,
    assumed: false,
  };
}

function describeMeasured({ name, image }: MeasuredPsf, grid: Grid): PsfDescription {
  const pixels =
    image.spacingMm && grid.spacingMm ? `of ${image.spacingMm.map(short).join(' × ')} mm` : 'of the scan’s size';
  return { description: `From ${name}, ${formatShape(image.shape)} pixels ${pixels}`, assumed: false };
}

/** The PSF in words. Lists follow the image's axes. */
export function describePsf(source: PsfSource, grid: Grid): PsfDescription {
  if (source.kind === 'scanner') return describeScanner(source, grid);
  return source.kind === 'fitted' ? describeFitted(source, grid) : describeMeasured(source, grid);
}
