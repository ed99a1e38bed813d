import type { Curve, Plot } from '../../display/plot.ts';
import type { VialTable } from './vial-table.ts';
import { FIT_LABELS } from './vial-text.ts';

/** A curve per image, with a span at each half maximum and any fit dashed. */
export function profilePlot(table: VialTable, { normalise }: { normalise: boolean }): Plot {
  const { origin } = table;
  const curves = table.rows.flatMap(({ label, colour, profile, cells, fitCurve }): Curve[] => {
    const scale = (normalise && profile.values.reduce((top, value) => Math.max(top, value), 0)) || 1;
    const curve = (values: Float64Array): Curve => ({
      colour,
      x: profile.positions.map((position) => position + origin),
      y: values.map((value) => value / scale),
    });
    const spans = cells
      .flatMap(({ along }) => along?.halfMaximum ?? [])
      .map(({ left, right, level }): Curve => ({
        colour,
        x: [left + origin, right + origin],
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
    markers: table.vials.map(({ position, label }) => ({ x: position + origin, label })),
  };
}
