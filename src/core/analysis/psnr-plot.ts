import type { Curve, Plot } from '../display/plot.ts';
import type { PsnrTrace } from '../image/psnr.ts';

/** PSNR by iteration. A method that does not iterate is a dashed level. */
export function psnrPlot(traces: readonly { label: string; colour: string; psnr: PsnrTrace }[]): Plot {
  const last = Math.max(1, ...traces.map(({ psnr }) => psnr.byIteration.at(-1)?.iteration ?? 0));
  const curves = traces.map(({ label, colour, psnr: { byIteration, finalDb } }): Curve => {
    const style = { label, colour };
    if (byIteration.length < 2) return { ...style, x: [0, last], y: [finalDb, finalDb], style: 'dashed' };
    return { ...style, x: byIteration.map(({ iteration }) => iteration), y: byIteration.map(({ db }) => db) };
  });
  return { xLabel: 'Iteration', yLabel: 'PSNR (dB)', curves };
}
