import { deviation, mean } from 'd3-array';
import { RESAMPLE_COUNT } from '../../../src/core/analysis/resampling.ts';
import { runMethod } from '../../../src/core/analysis/run.ts';
import { measureLine } from '../../../src/core/measure/vials/vial-table.ts';
import { lineOf, sourcesOf, withNoise } from '../measure/scenes.ts';
import { COLLINEAR, draw, engine, scanOf, vial } from '../methods/auto/scenes.ts';
import { range } from '../scanner/point-scan.ts';

const psf = { kind: 'fitted', model: { ...COLLINEAR, scalePx: [0.7, 1.4] } };
const VIALS = [vial([0.25, -14]), vial([0.25, 0], 0.7, 2), vial([0.25, 14], 1, 1.2)];
const CLEAN = scanOf(draw(VIALS, [48, 96]), psf.model, 200);

/** The three vials' peaks in one simulated scan with noise of 1 % of its peak. With no request, those of the scan itself. */
function peaksIn(request, seed, blur, isResampled) {
  const image = withNoise(CLEAN, 0.01 * Math.max(...CLEAN.data), seed, blur);
  const run = (resample) => runMethod({ image, request, psf, resample }, engine).image;
  const images = sourcesOf({ reconstruction: image, ...(request && { [request.method]: run() }) });
  if (request && isResampled) images[1].resamples = range(RESAMPLE_COUNT).map(run);
  return measureLine(images, lineOf([24, 0], [24, 95]), { baseline: 'zero', fit: 'none' })
    .rows.at(-1)
    .cells.map(({ along }) => along);
}

/** The ± that some scans state, and the spread that repeated scans show, each as the mean over the vials. */
export function statedAndObserved(request, blur, { repeats, stating, firstSeed }) {
  const scans = range(repeats).map((nth) => peaksIn(request, firstSeed + nth, blur, nth < stating));
  return {
    stated: mean(scans.slice(0, stating).flat(), (peak) => peak?.uncertainty),
    observed: mean(range(3), (nth) => deviation(scans, (peaks) => peaks[nth]?.fwhm)),
  };
}
