import type { Curve, Plot } from '../display/plot.ts';
import type { PsnrTrace } from '../study/outcome.ts';
import { SERIES, type SeriesId } from '../study/series.ts';
import type { Quantification } from './quantify.ts';
import type { VialTable } from './vial-table.ts';
import { FIT_LABELS } from './vial-text.ts';

/** For a second and later run of one method, which would otherwise share its colour. */
const SPARE_COLOURS = ['#d55e00', '#56b4e9', '#882255', '#999933', '#332288'];

export function coloursOf(items: readonly { series: SeriesId }[]): string[] {
  let spare = 0;
  return items.map(({ series }, nth) =>
    items.findIndex((item) => item.series === series) === nth
      ? SERIES[series].printColour
      : SPARE_COLOURS[spare++ % SPARE_COLOURS.length],
  );
}

/** A curve per image, with a span at each half maximum and any fit dashed. */
export function profilePlot(table: VialTable, { normalise }: { normalise: boolean }): Plot {
  const colours = coloursOf(table.rows);
  const curves = table.rows.flatMap(({ label, profile, cells, fitCurve }, nth): Curve[] => {
    const scale = (normalise && profile.values.reduce((top, value) => Math.max(top, value), 0)) || 1;
    const curve = (values: Float64Array): Curve => ({
      colour: colours[nth],
      x: profile.positions,
      y: values.map((value) => value / scale),
    });
    const spans = cells
      .flatMap(({ along }) => along?.halfMaximum ?? [])
      .map(({ left, right, level }): Curve => ({
        colour: colours[nth],
        x: [left, right],
        y: [level / scale, level / scale],
        style: 'span',
      }));
    return [
      { ...curve(profile.values), label },
      ...(fitCurve ? [{ ...curve(fitCurve), style: 'dashed' as const }] : []),
      ...spans,
    ];
  });
  if (table.rows.some(({ fitCurve }) => fitCurve)) {
    curves.push({ label: FIT_LABELS[table.fit], colour: '#222222', x: [], y: [], style: 'dashed' });
  }
  return {
    xLabel: `Position along the line (${table.unit})`,
    yLabel: normalise ? 'Signal / peak' : 'Signal',
    curves,
    markers: table.vials.map(({ position, label }) => ({ x: position, label })),
  };
}

/** Null without a calibration. */
export function calibrationPlot({ calibration, regions }: Quantification): Plot | null {
  if (!calibration) return null;
  const { standards, slopePerUg, intercept, rSquared } = calibration;
  const samples = regions.flatMap(({ region, ironUg, statistics }) =>
    region.role === 'sample' && ironUg !== null && statistics ? [{ ironUg, total: statistics.total }] : [],
  );
  const dots = (label: string, colour: string, points: typeof standards): Curve[] =>
    points.length > 0
      ? [{ label, colour, style: 'points', x: points.map(({ ironUg }) => ironUg), y: points.map(({ total }) => total) }]
      : [];
  const x = [0, Math.max(...[...standards, ...samples].map(({ ironUg }) => ironUg))];
  const label = rSquared === null ? 'Calibration' : `Calibration, R² = ${rSquared.toFixed(4)}`;
  return {
    xLabel: 'Iron (µg)',
    yLabel: 'Total signal',
    curves: [
      { label, colour: '#555555', x, y: x.map((iron) => slopePerUg * iron + intercept) },
      ...dots('Standards', '#0072b2', standards),
      ...dots('Samples', '#d55e00', samples),
    ],
  };
}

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
