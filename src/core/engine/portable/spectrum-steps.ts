import { NEGLIGIBLE, type SpectrumSteps } from '../steps.ts';

export const portableSpectrumSteps: SpectrumSteps = {
  limitPhase({ re, im }, { scan, sine, products }) {
    for (let i = 0; i < re.length; i++) {
      // C·G*, whose angle is the difference of the phases.
      const along = re[i] * scan.re[i] + im[i] * scan.im[i];
      const across = im[i] * scan.re[i] - re[i] * scan.im[i];
      const power = scan.re[i] ** 2 + scan.im[i] ** 2;
      const cosine = Math.sqrt(1 - sine[i] ** 2);
      products[i] = Math.sqrt((re[i] ** 2 + im[i] ** 2) * power);
      if (sine[i] >= 1 || along >= products[i] * cosine) continue;
      const gain = products[i] / power;
      const turn = across < 0 ? -sine[i] : sine[i];
      re[i] = gain * (scan.re[i] * cosine - scan.im[i] * turn);
      im[i] = gain * (scan.im[i] * cosine + scan.re[i] * turn);
    }
  },

  shareGain({ re, im }, { mirrors, own, shared, products }) {
    for (let i = 0; i < re.length; i++) {
      let sum = products[i];
      for (const mirror of mirrors) sum += products[mirror[i]];
      const factor = own[i] + (shared[i] * sum) / Math.max(Math.sqrt(re[i] ** 2 + im[i] ** 2), NEGLIGIBLE);
      re[i] *= factor;
      im[i] *= factor;
    }
  },

  solveNormalEquations({ re, im }, equations, relaxation) {
    const { transfer, dataWeight, priorWeight, dataResidual: data, priorResidual: prior, penalty } = equations;
    for (let i = 0; i < re.length; i++) {
      const hRe = transfer.re[i];
      const hIm = transfer.im[i];
      const step = relaxation / (dataWeight[i] * (hRe * hRe + hIm * hIm) + penalty * priorWeight[i]);
      re[i] += step * (hRe * data.re[i] + hIm * data.im[i] + penalty * prior.re[i]);
      im[i] += step * (hRe * data.im[i] - hIm * data.re[i] + penalty * prior.im[i]);
      data.re[i] = hRe * re[i] - hIm * im[i];
      data.im[i] = hRe * im[i] + hIm * re[i];
    }
  },
};
