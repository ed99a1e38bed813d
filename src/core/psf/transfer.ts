import { InputError } from '../errors.ts';
import { createImage, type Grid, type Image, statisticsOf, stridesOf } from '../image/image.ts';
import { extractPlane, planeAxes, transposeImage } from '../image/planes.ts';
import { type Centred, centredSpectrum, cropTo, windowAround } from './centred.ts';
import { psfFwhmPx, samplePsf } from './function.ts';
import { LANGEVIN_FWHM } from './langevin.ts';
import type { PsfModel } from './model.ts';
import { type MeasuredPsf, type PsfSource, scannerPsfModel } from './source.ts';

/** Half the side on which a PSF is transformed, by its number of dimensions. */
const HALF_SIDE = [0, 2047, 127, 31];
/** A model is sampled this many times in its length scale. A volume has few pixels, and needs them for the tails. */
const SAMPLES_PER_SCALE = [0, 6, 3, 1];
/** A measured PSF is binned down to no fewer pixels across its peak. */
const PIXELS_PER_FWHM = [0, 24, 12, 4];
/** What is shown: positions in FWHMs, and frequencies in cycles per FWHM. */
const SHOWN_WIDTHS = 3;
const SHOWN_CYCLES = 2;
/** The phase counts as zero while the imaginary and negative parts stay below this share of the peak. */
const ZERO_PHASE_WITHIN = 0.02;

export interface PsfAnalysis {
  /** Along the drive axis, through the peak. The PSF has a peak of one, and so has the size of its transform. */
  readonly line: {
    /** Frequencies are in cycles per this unit. */
    readonly unit: 'mm' | 'px';
    readonly positions: Float32Array;
    readonly psf: Float32Array;
    /** The paper's (4/π)/(4 + r²), on the scale of the Langevin PSF that has this FWHM. */
    readonly lorentzian: Float32Array;
    readonly frequencies: Float32Array;
    readonly real: Float32Array;
    readonly imaginary: Float32Array;
    readonly lorentzianTransfer: Float32Array;
  };
  /** With the drive along the columns and the origin in the middle. `spacingMm` is in `line`'s units, or their inverse. */
  readonly plane: { readonly psf: Image; readonly real: Image; readonly imaginary: Image };
  /** Per axis of the PSF, in `line.unit`. Null where it does not fall to half. */
  readonly fwhm: readonly (number | null)[];
  /** Over the whole PSF, 2-D or 3-D, as shares of the transfer function's peak. */
  readonly zeroPhase: {
    readonly imaginaryShare: number;
    readonly negativeShare: number;
    readonly holds: boolean;
    readonly sentence: string;
  };
}

/** A PSF that can be cut through its peak. */
interface Subject {
  readonly unit: 'mm' | 'px';
  readonly driveAxis: number;
  readonly fwhm: readonly (number | null)[];
  /** Keeps every axis, but with a length of one for those not named. The true centre lies `shiftsPx` off the middle. */
  cut(axes: readonly number[]): Centred & { shiftsPx: number[] };
}

function modelSubject(model: PsfModel, spacingMm: Grid['spacingMm']): Subject {
  const scales = model.scalePx.map((scale, axis) => scale * (spacingMm?.[axis] ?? 1));
  return {
    unit: spacingMm ? 'mm' : 'px',
    driveAxis: model.driveAxis,
    fwhm: psfFwhmPx({ ...model, scalePx: scales }),
    cut(axes) {
      const samples = SAMPLES_PER_SCALE[axes.length];
      const shape = scales.map((_, axis) => (axes.includes(axis) ? 2 * HALF_SIDE[axes.length] + 1 : 1));
      const data = samplePsf({ ...model, scalePx: scales.map(() => samples) }, shape);
      return { data, shape, steps: scales.map((scale) => scale / samples), shiftsPx: scales.map(() => 0) };
    },
  };
}

/** The outermost crossings of half the peak, so that noise on a flank does not cut the width short. */
function halfMaximumOf(profile: Float32Array, peak: number): [number, number] | null {
  const above = [...profile.keys()].filter((i) => profile[i] >= peak / 2);
  const first = above[0];
  const last = above[above.length - 1];
  if (first === 0 || last === profile.length - 1) return null;
  const beyond = (inside: number, outside: number): number =>
    (profile[inside] - peak / 2) / (profile[inside] - profile[outside]);
  return [first - beyond(first, first - 1), last + beyond(last, last + 1)];
}

function measuredSubject({ name, image }: MeasuredPsf, grid: Grid): Subject {
  const { data, shape } = image;
  const { max, sum } = statisticsOf(data);
  if (!(max > 0 && Number.isFinite(sum))) {
    throw new InputError(`the PSF in ${name} has no positive peak. Give an image of a point source.`);
  }
  const spacingMm = image.spacingMm ?? (grid.shape.length === shape.length ? grid.spacingMm : null);
  const steps = spacingMm ?? shape.map(() => 1);
  const brightest = data.indexOf(max);
  const crossings = stridesOf(shape).map((stride, axis) => {
    const at = Math.floor(brightest / stride) % shape[axis];
    const profile = Float32Array.from({ length: shape[axis] }, (_, i) => data[brightest + (i - at) * stride]);
    const ends = halfMaximumOf(profile, max);
    return { centre: ends ? (ends[0] + ends[1]) / 2 : at, widthPx: ends && ends[1] - ends[0] };
  });
  const middle = crossings.map(({ centre }) => Math.round(centre));
  return {
    unit: spacingMm ? 'mm' : 'px',
    driveAxis: image.driveAxis,
    fwhm: crossings.map(({ widthPx }, axis) => widthPx && widthPx * steps[axis]),
    cut(axes) {
      const bins = crossings.map(({ widthPx }, axis) =>
        axes.includes(axis)
          ? 2 * Math.floor(Math.max(0, (widthPx ?? 0) / PIXELS_PER_FWHM[axes.length] - 1) / 2) + 1
          : 1,
      );
      // Tails that the image cuts unevenly would pass for an asymmetry of the PSF, so both sides get the same length.
      const halves = crossings.map(({ widthPx }, axis) => {
        const [nearer, farther] = [middle[axis], shape[axis] - 1 - middle[axis]].sort((a, b) => a - b);
        const half = Math.floor(((widthPx === null ? farther : nearer) - (bins[axis] >> 1)) / bins[axis]);
        return axes.includes(axis) ? Math.min(HALF_SIDE[axes.length], half) : 0;
      });
      const shiftsPx = crossings.map(({ centre }, axis) => (centre - middle[axis]) / bins[axis]);
      return { ...windowAround({ data, shape, steps }, middle, halves, bins), shiftsPx };
    },
  };
}

function subjectOf(source: PsfSource, grid: Grid): Subject {
  if (source.kind === 'measured') return measuredSubject(source, grid);
  if (source.kind === 'fitted') return modelSubject(source.model, grid.spacingMm);
  const spacingMm = grid.shape.map(() => 1);
  return modelSubject(scannerPsfModel(source, { ...grid, spacingMm }), spacingMm);
}

/** A cut and its transform, each cropped to the part that shows something. */
function viewOf(subject: Subject, axes: readonly number[]): Record<'psf' | 'real' | 'imaginary', Centred> {
  const cut = subject.cut(axes);
  const { real, imaginary } = centredSpectrum(cut, cut.shiftsPx);
  const widths = axes.map((axis) => subject.fwhm[axis]);
  const reach = cut.shape.map(() => SHOWN_WIDTHS * Math.max(...widths.map((width) => width ?? Infinity)));
  const band = cut.shape.map(() => SHOWN_CYCLES / Math.min(...widths.map((width) => width ?? 0)));
  const psf = cropTo(cut, reach);
  const { max } = statisticsOf(psf.data);
  return {
    psf: { ...psf, data: psf.data.map((value) => value / max) },
    real: cropTo(real, band),
    imaginary: cropTo(imaginary, band),
  };
}

function lineOf(subject: Subject): PsfAnalysis['line'] {
  const { driveAxis, unit } = subject;
  const { psf, real, imaginary } = viewOf(subject, [driveAxis]);
  const [positions, frequencies] = [psf, real].map(({ data, steps }) =>
    data.map((_, i) => (i - (data.length >> 1)) * steps[driveAxis]),
  );
  const scale = (subject.fwhm[driveAxis] ?? NaN) / LANGEVIN_FWHM;
  return {
    unit,
    positions,
    psf: psf.data,
    lorentzian: positions.map((position) => 12 / Math.PI / (4 + (position / scale) ** 2)),
    frequencies,
    real: real.data,
    imaginary: imaginary.data,
    lorentzianTransfer: frequencies.map((frequency) => Math.exp(-4 * Math.PI * scale * Math.abs(frequency))),
  };
}

function planeOf(subject: Subject): PsfAnalysis['plane'] {
  const { driveAxis } = subject;
  const normal = driveAxis === 0 ? 1 : 0;
  const asImage = ({ data, shape, steps }: Centred): Image => {
    const plane = extractPlane(createImage(data, shape, { driveAxis, spacingMm: steps }), { axis: normal, index: 0 });
    return plane.driveAxis === 0 ? transposeImage(plane) : plane;
  };
  const axes = planeAxes({ shape: subject.fwhm.map(() => 1), axes: [], driveAxis, spacingMm: null }, normal);
  const { psf, real, imaginary } = viewOf(subject, axes);
  return { psf: asImage(psf), real: asImage(real), imaginary: asImage(imaginary) };
}

function zeroPhaseOf(subject: Subject): PsfAnalysis['zeroPhase'] {
  const whole = subject.cut([...subject.fwhm.keys()]);
  const { real, imaginary } = centredSpectrum(whole, whole.shiftsPx);
  const imaginaryShare = Math.max(0, statisticsOf(imaginary.data).max);
  const negativeShare = Math.max(0, -statisticsOf(real.data).min);
  const holds = Math.max(imaginaryShare, negativeShare) < ZERO_PHASE_WITHIN;
  const percent = (share: number): string => `${(100 * share).toFixed(1)} %`;
  const verdict = holds
    ? 'The phase is zero, as POCS assumes'
    : 'The phase is not zero, so POCS may shift or distort what it sharpens';
  const sentence = `${verdict}: the imaginary part reaches ${percent(imaginaryShare)} of the transfer function’s peak, and the real part dips ${percent(negativeShare)} below zero.`;
  return { imaginaryShare, negativeShare, holds, sentence };
}

/** A PSF beside its transfer function. A measured one is taken about its own centre, since a shift is not a blur. */
export function analysePsf(source: PsfSource, grid: Grid): PsfAnalysis {
  const subject = subjectOf(source, grid);
  return { line: lineOf(subject), plane: planeOf(subject), fwhm: subject.fwhm, zeroPhase: zeroPhaseOf(subject) };
}
