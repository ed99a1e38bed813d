import { max, mean } from 'd3-array';
import type { TracerPeak } from '../experiment/tracers.ts';
import { markedIndex } from '../measure/regions/region-growth.ts';
import { type IronHost, sourcesOf } from './iron-fits.ts';
import type { IronScan } from './iron-inputs.ts';

/** Standards with less than this share of the largest mass would add only noise to a tracer's peak and width. */
const LEAST_MASS_SHARE = 0.2;

/** A tracer's peak signal and width, from those of its standards that are alone in their scans. */
export async function measureTracerPeak(host: IronHost, scans: readonly IronScan[]): Promise<TracerPeak> {
  const lone = scans.flatMap((scan) => {
    const [mark, ...others] = sourcesOf(scan);
    const ironUg = others.length === 0 && mark?.role === 'standard' ? mark.knownIronUg : null;
    return ironUg ? { scan, mark, ironUg } : [];
  });
  const leastUg = LEAST_MASS_SHARE * (max(lone, ({ ironUg }) => ironUg) ?? 0);
  const peaks = [];
  for (const { scan, mark, ironUg } of lone.filter((standard) => standard.ironUg >= leastUg)) {
    const peak = await host.cached(scan.id, ['standard peak', scan.geometry, mark.at, mark.plane], async () => {
      const image = host.read({ kind: 'frame', scan: scan.id, frame: scan.keyFrame });
      const at = markedIndex(image, mark);
      return at && host.runStep('measure-standard', { image, at });
    });
    if (peak) peaks.push({ ...peak, perUg: peak.height / ironUg });
  }
  return {
    peakPerUg: mean(peaks, ({ perUg }) => perUg) ?? null,
    fwhmMm: mean(peaks, ({ fwhmMm }) => fwhmMm) ?? null,
    fwhmAcrossMm: mean(peaks, ({ fwhmAcrossMm }) => fwhmAcrossMm) ?? null,
  };
}
