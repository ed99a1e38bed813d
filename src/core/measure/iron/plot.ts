import type { Curve, Plot } from '../../display/plot.ts';
import { FIT_RULE } from './calibration.ts';
import type { Quantification } from './quantification.ts';

/** Null without a calibration. */
export function calibrationPlot({ calibration, regions }: Quantification): Plot | null {
  if (!calibration) return null;
  const { standards, slopePerUg, intercept, rSquared } = calibration;
  const samples = regions.flatMap(({ region, ironUg, signal }) =>
    region.role === 'sample' && ironUg !== null && signal !== null ? [{ ironUg, signal }] : [],
  );
  const dots = (label: string, colour: string, points: readonly { ironUg: number; signal: number }[]): Curve[] =>
    points.length > 0
      ? [
          {
            label,
            colour,
            style: 'points',
            x: points.map(({ ironUg }) => ironUg),
            y: points.map(({ signal }) => signal),
          },
        ]
      : [];
  const x = [0, Math.max(...[...standards, ...samples].map(({ ironUg }) => ironUg))];
  const label = rSquared === null ? 'Calibration' : `Calibration, R² = ${rSquared.toFixed(4)}`;
  return {
    xLabel: 'Iron (µg)',
    yLabel: calibration.rule === FIT_RULE ? 'Fitted signal' : 'Total signal',
    curves: [
      { label, colour: '#555555', x, y: x.map((iron) => slopePerUg * iron + intercept) },
      ...dots('Standards', '#0072b2', standards),
      ...dots('Samples', '#d55e00', samples),
    ],
  };
}
