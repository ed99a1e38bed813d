import type { Workspace } from '../../engine/engine.ts';
import { planFft } from '../../engine/fft.ts';
import { harmonicCount } from '../acquisition.ts';

/** Between a period's samples and its harmonics X, as [re, im, re, im, …], with sample(t) = Σ Re(X[k]·e^(i·k·ω·t)). */
export interface PeriodTransform {
  toHarmonics(samples: ArrayLike<number>, harmonics: Float32Array): void;
  toSamples(harmonics: Float32Array, samples: Float32Array): void;
}

/** In double precision, since a file's feedthrough can dwarf the tracer's signal. */
export function planPeriodTransform(samplesPerPeriod: number): PeriodTransform {
  const fft = planFft(samplesPerPeriod);
  const values = new Float64Array(2 * samplesPerPeriod);
  const length = 2 * harmonicCount(samplesPerPeriod);
  return {
    toHarmonics(samples, harmonics) {
      values.fill(0);
      for (let n = 0; n < samplesPerPeriod; n++) values[2 * n] = samples[n];
      fft.forward(values);
      for (let i = 0; i < length; i++) harmonics[i] = ((i < 2 ? 1 : 2) * values[i]) / samplesPerPeriod;
    },
    toSamples(harmonics, samples) {
      values.fill(0).set(harmonics);
      fft.inverse(values);
      for (let n = 0; n < samplesPerPeriod; n++) samples[n] = values[2 * n] * samplesPerPeriod;
    },
  };
}

/** The same in single precision and about twice as fast, for as long as the workspace is open. */
export function planFastPeriodTransform(workspace: Workspace, samplesPerPeriod: number): PeriodTransform {
  const shape = [1, samplesPerPeriod];
  const values = workspace.array(samplesPerPeriod);
  const spectrum = workspace.transform(values, shape);
  const bins = Int32Array.from({ length: harmonicCount(samplesPerPeriod) }, (_, k) => spectrum.indexOf([0, k]));
  const scales = Float64Array.from(bins, (_, k) => (k === 0 ? 1 : 2) / samplesPerPeriod);
  return {
    toHarmonics(samples, harmonics) {
      values.set(samples);
      const { re, im } = workspace.transform(values, shape, spectrum);
      for (let k = 0; k < bins.length; k++) {
        harmonics[2 * k] = re[bins[k]] * scales[k];
        harmonics[2 * k + 1] = im[bins[k]] * scales[k];
      }
    },
    toSamples(harmonics, samples) {
      const re = spectrum.re.fill(0);
      const im = spectrum.im.fill(0);
      for (let k = 0; k < bins.length; k++) {
        re[bins[k]] = harmonics[2 * k] / scales[k];
        im[bins[k]] = harmonics[2 * k + 1] / scales[k];
      }
      workspace.inverse(spectrum, values);
      samples.set(values);
    },
  };
}

/** Multiplies each harmonic by its complex gain, in place. */
export function filterHarmonics(harmonics: Float32Array, gains: Float64Array): void {
  for (let i = 0; i < gains.length; i += 2) {
    const real = harmonics[i];
    harmonics[i] = real * gains[i] - harmonics[i + 1] * gains[i + 1];
    harmonics[i + 1] = real * gains[i + 1] + harmonics[i + 1] * gains[i];
  }
}
