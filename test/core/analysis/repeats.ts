import { deviation, mean } from 'd3-array';
import { planResampling, runResample } from '../../../src/core/analysis/resampling.ts';
import { runMethod } from '../../../src/core/analysis/run.ts';
import { onScanGrid } from '../../../src/core/image/interpolate.ts';
import { measureLine } from '../../../src/core/measure/vials/vial-table.ts';
import { lineOf, sourcesOf, withNoise } from '../measure/scenes.ts';
import { COLLINEAR, draw, engine, scanOf, vial } from '../methods/auto/scenes.ts';
import { range } from '../scanner/point-scan.ts';

const psf = { kind: 'fitted', model: { ...COLLINEAR, scalePx: [0.7, 1.4] } };
const VIALS = [vial([0.25, -14]), vial([0.25, 0], 0.7, 2), vial([0.25, 14], 1, 1.2)];
const CLEAN = scanOf(draw(VIALS, [48, 96]), psf.model, 200);

/** The three vials' peaks in one simulated scan. With no request, those of the scan itself. */
function peaksIn(request, seed, { blur, share }, isResampled) {
  const image = withNoise(CLEAN, share * Math.max(...CLEAN.data), seed, blur);
  const input = { image, request, psf };
  const result = request && runMethod(input, engine);
  const images = sourcesOf({
    reconstruction: image,
    ...(result && { [request.method]: onScanGrid(result.image, image) }),
  });
  if (result && isResampled) {
    const plan = planResampling(input, result);
    images[1].resamples = range(plan.count).map((nth) => runResample(plan, nth, engine));
  }
  return measureLine(images, lineOf([24, 0], [24, 95]), { baseline: 'zero', fit: 'none' })
    .rows.at(-1)
    .cells.map(({ along }) => along);
}

/** The ± that some scans state, and the spread that repeated scans show, each as the mean over the vials. The noise is `share` of the peak. */
export function statedAndObserved(request, blur, { repeats, stating, firstSeed, share = 0.01 }) {
  const scans = range(repeats).map((nth) => peaksIn(request, firstSeed + nth, { blur, share }, nth < stating));
  return {
    stated: mean(scans.slice(0, stating).flat(), (peak) => peak?.uncertainty),
    observed: mean(range(3), (nth) => deviation(scans, (peaks) => peaks[nth]?.fwhm)),
  };
}
