import type { Engine, FilterRule, Workspace } from '../engine.ts';
import { checkFits } from '../sizes.ts';
import { fillMirror, type Spectrum } from '../spectrum.ts';
import { portableDualField } from './dual-field.ts';
import { portablePixelSteps } from './pixel-steps.ts';
import { emptySpectrum, RealTransform } from './real-transform.ts';
import { portableRowSteps } from './row-steps.ts';
import { portableSpectrumSteps } from './spectrum-steps.ts';

interface Plan {
  transform: RealTransform;
  scratch: Spectrum;
}

function applyRule(rule: FilterRule, { re, im }: Spectrum, given: Spectrum): void {
  const sign = rule === 'correlate' ? -1 : 1;
  for (let i = 0; i < re.length; i++) {
    let xRe = re[i];
    let xIm = im[i];
    const sRe = given.re[i];
    const sIm = sign * given.im[i];
    if (rule === 'replace-phase' || rule === 'project-phase') {
      xRe = rule === 'replace-phase' ? Math.sqrt(xRe * xRe + xIm * xIm) : Math.max(xRe * sRe + xIm * sIm, 0);
      xIm = 0;
    }
    re[i] = xRe * sRe - xIm * sIm;
    im[i] = xRe * sIm + xIm * sRe;
  }
}

function open(): Workspace {
  const plans = new Map<string, Plan>();
  const planFor = (shape: readonly number[]): Plan => {
    const plan = plans.get(shape.join()) ?? { transform: new RealTransform(shape), scratch: emptySpectrum(shape) };
    plans.set(shape.join(), plan);
    return plan;
  };
  return {
    ...portablePixelSteps,
    ...portableRowSteps,
    ...portableSpectrumSteps,
    spectrum: emptySpectrum,
    dualField: portableDualField,
    mirrorOf: (spectrum, axes) => fillMirror(spectrum, axes, new Int32Array(spectrum.re.length)),
    array: (length) => new Float32Array(length),
    release: () => undefined,
    transform(values, shape, spectrum = emptySpectrum(shape)) {
      checkFits(shape, spectrum.shape, values);
      planFor(spectrum.shape).transform.forward(values, shape, spectrum);
      return spectrum;
    },
    inverse({ shape: padded, re, im }, output, shape = padded) {
      checkFits(shape, padded, output);
      const { transform, scratch } = planFor(padded);
      scratch.re.set(re);
      scratch.im.set(im);
      transform.inverse(scratch, shape, output);
    },
    filter(rule, spectrum, shape, input, output) {
      checkFits(shape, spectrum.shape, input, output);
      const { transform, scratch } = planFor(spectrum.shape);
      transform.forward(input, shape, scratch);
      applyRule(rule, scratch, spectrum);
      transform.inverse(scratch, shape, output);
    },
    close: () => plans.clear(),
  };
}

/** Plain JavaScript on fft.js. It runs anywhere, and is the oracle for the fast engine. */
export const portableEngine: Engine = { name: 'fft.js', threads: 1, notice: null, open };
