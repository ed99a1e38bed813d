import type { Curve, Plot } from '../display/plot.ts';
import type { PsnrTrace } from '../image/psnr.ts';
import { coloursOf, type SeriesId } from '../study/series.ts';

/** PSNR by iteration. A method that does not iterate is a dashed level. */
export function psnrPlot(traces: readonly { label: string; series: SeriesId; psnr: PsnrTrace }[]): Plot {
  const colours = coloursOf(traces);
  const last = Math.max(1, ...traces.map(({ psnr }) => psnr.byIteration.at(-1)?.iteration ?? 0));
  const curves = traces.map(({ label, psnr: { byIteration, finalDb } }, nth): Curve => {
    const style = { label, colour: colours[nth] };
    if (byIteration.length < 2) return { ...style, x: [0, last], y: [finalDb, finalDb], style: 'dashed' };
    return { ...style, x: byIteration.map(({ iteration }) => iteration), y: byIteration.map(({ db }) => db) };
  });
  return { xLabel: 'Iteration', yLabel: 'PSNR (dB)', curves };
}
