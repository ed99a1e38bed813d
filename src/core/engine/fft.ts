import FFT from 'fft.js';

/** A complex 1-D transform in double precision, in place on [re, im, re, im, …]. */
export interface Fft {
  forward(values: Float64Array): void;
  /** Divides by the length, so that it undoes `forward`. */
  inverse(values: Float64Array): void;
}

type Transform = (values: Float64Array) => void;

function powerOfTwo(length: number): Transform {
  const fft = new FFT(length);
  const output = new Float64Array(2 * length);
  return (values) => {
    fft.transform(output, values);
    values.set(output);
  };
}

/** exp(−iπk²/n), which turns a transform of any length into a convolution (Bluestein's algorithm). */
export function chirpOf(length: number): Float64Array {
  const chirp = new Float64Array(2 * length);
  for (let k = 0; k < length; k++) {
    const angle = (Math.PI * ((k * k) % (2 * length))) / length;
    chirp[2 * k] = Math.cos(angle);
    chirp[2 * k + 1] = -Math.sin(angle);
  }
  return chirp;
}

/** The transform of the chirp's conjugate, laid both ways round a circle of `padded` points, over `padded`. */
export function chirpResponse(chirp: Float64Array, padded: number): Float64Array {
  const response = new Float64Array(2 * padded);
  for (let k = 0; k < chirp.length / 2; k++) {
    const mirror = (padded - k) % padded;
    response[2 * k] = response[2 * mirror] = chirp[2 * k] / padded;
    response[2 * k + 1] = response[2 * mirror + 1] = -chirp[2 * k + 1] / padded;
  }
  planFft(padded).forward(response);
  return response;
}

function multiply(target: Float64Array, values: Float64Array, factors: Float64Array): void {
  for (let i = 0; i < factors.length; i += 2) {
    const re = values[i];
    const im = values[i + 1];
    target[i] = re * factors[i] - im * factors[i + 1];
    target[i + 1] = re * factors[i + 1] + im * factors[i];
  }
}

function conjugate(values: Float64Array): void {
  for (let i = 1; i < values.length; i += 2) values[i] = -values[i];
}

function anyLength(length: number): Transform {
  const padded = 2 ** Math.ceil(Math.log2(2 * length - 1));
  const fft = new FFT(padded);
  const chirp = chirpOf(length);
  const response = chirpResponse(chirp, padded);
  const signal = new Float64Array(2 * padded);
  const spectrum = new Float64Array(2 * padded);
  return (values) => {
    multiply(signal, values, chirp);
    signal.fill(0, 2 * length);
    fft.transform(spectrum, signal);
    multiply(spectrum, spectrum, response);
    conjugate(spectrum);
    fft.transform(signal, spectrum);
    conjugate(signal);
    multiply(values, signal, chirp);
  };
}

/** Plans a transform of any length on fft.js, which itself takes only powers of two. Calls allocate nothing. */
export function planFft(length: number): Fft {
  if (length === 1) return { forward: () => undefined, inverse: () => undefined };
  const forward = (length & (length - 1)) === 0 ? powerOfTwo(length) : anyLength(length);
  return {
    forward,
    inverse(values) {
      conjugate(values);
      forward(values);
      for (let i = 0; i < values.length; i += 2) {
        values[i] /= length;
        values[i + 1] /= -length;
      }
    },
  };
}
