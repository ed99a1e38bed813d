import { InputError } from '../errors.ts';
import { saturationFieldMt } from '../psf/langevin.ts';
import type { Sequence } from './acquisition.ts';
import { columnCount, defaultPixelMm } from './reconstruct/columns.ts';
import type { Lattice } from './resample.ts';
import type { SimulationSettings } from './settings.ts';

const MIN_OVERLAP_PERCENT = 10;
const MAX_SAMPLES = 2 ** 26;
const MAX_PIXELS = 2 ** 24;
const MIN_COLUMNS = 5;
const MIN_HARMONICS = 4;
/** A point source's k-th harmonic goes as k·e^(−a·k), which is down to 1 % of its largest at this value of a·k. */
const DECAY_TO_ONE_PERCENT = 7.64;

export function amplitudeMmOf(settings: SimulationSettings): number {
  return settings.driveAmplitudeMt / settings.gradientZTPerM;
}

function samplesPerPeriodOf(settings: SimulationSettings): number {
  return Math.max(1, Math.round((1e3 * settings.samplingRateMsps) / settings.driveFrequencyKhz));
}

/** The image's pixels: a row for each line. A single line runs through the middle, and is as thick as a pixel is long. */
export function latticeOf(settings: SimulationSettings): Lattice {
  const { lines, fovXMm, fovZMm } = settings;
  const pixelMm = settings.pixelMm ?? defaultPixelMm(amplitudeMmOf(settings), samplesPerPeriodOf(settings));
  return {
    shape: [lines, columnCount(fovZMm, pixelMm)],
    spacingMm: [lines > 1 ? fovXMm / (lines - 1) : pixelMm, pixelMm],
  };
}

export function checkLattice({ shape: [lines, columns], spacingMm }: Lattice): void {
  if (columns >= MIN_COLUMNS && lines * columns <= MAX_PIXELS) return;
  const remedy = columns < MIN_COLUMNS ? 'Make it smaller.' : 'Make it larger, or scan fewer lines.';
  throw new InputError(`Pixel size: ${spacingMm[1]} mm gives an image of ${lines} × ${columns}. ${remedy}`);
}

/** The decay a follows from the Langevin function's poles, at fields of ±iπ times the saturation field. */
function checkSampling(settings: SimulationSettings, largestDiameterNm: number): void {
  const decay = Math.asinh((Math.PI * saturationFieldMt(largestDiameterNm)) / settings.driveAmplitudeMt);
  const harmonics = Math.max(MIN_HARMONICS, Math.ceil(DECAY_TO_ONE_PERCENT / decay));
  const needed = 2 * harmonics + 1;
  if (samplesPerPeriodOf(settings) >= needed) return;
  throw new InputError(
    `Sampling rate: ${settings.samplingRateMsps} MS/s is too low for the ${harmonics} harmonics that ` +
      `${largestDiameterNm} nm particles give at ${settings.driveAmplitudeMt} mT. ` +
      `Use at least ${Math.ceil(needed * settings.driveFrequencyKhz) / 1e3} MS/s.`,
  );
}

/** Refuses settings under which no scan could be reconstructed. */
export function checkScanner(settings: SimulationSettings, largestDiameterNm: number): void {
  if (settings.overlapPercent < MIN_OVERLAP_PERCENT) {
    throw new InputError(
      `Patch overlap: ${settings.overlapPercent} % is too little to recover each patch's lost offset. ` +
        `Use at least ${MIN_OVERLAP_PERCENT} %.`,
    );
  }
  checkSampling(settings, largestDiameterNm);
}

/** Line by line, patches step from one edge of the FOV until they have reached the other. */
export function planSequence(settings: SimulationSettings, lattice: Lattice): Sequence {
  const { overlapPercent, fovZMm, lines } = settings;
  const amplitudeMm = amplitudeMmOf(settings);
  const stepMm = 2 * amplitudeMm * (1 - overlapPercent / 100);
  const perLine = Math.ceil(fovZMm / stepMm - 1e-9) + 1;
  const samplesPerPeriod = samplesPerPeriodOf(settings);
  if (lines * perLine * samplesPerPeriod > MAX_SAMPLES) {
    throw new InputError(
      `${lines} lines of ${perLine} patches of ${samplesPerPeriod} samples are above the limit of ${MAX_SAMPLES} ` +
        'samples. Lower the sampling rate, the patch overlap or the number of lines.',
    );
  }
  const patches = Array.from({ length: lines * perLine }, (_, index) => {
    const xMm = (Math.floor(index / perLine) - (lines - 1) / 2) * lattice.spacingMm[0];
    return { centreMm: [xMm, 0, (index % perLine) * stepMm - fovZMm / 2], amplitudeMm, phaseRad: 0 };
  });
  return { driveAxis: 2, frequencyHz: 1e3 * settings.driveFrequencyKhz, samplesPerPeriod, patches };
}
