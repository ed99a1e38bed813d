import { extent, group, sort } from 'd3-array';
import { formatFixed, formatValue } from '../display/numbers.ts';
import { nthColour } from '../display/palette.ts';
import type { Curve, Plot } from '../display/plot.ts';
import { type Calibration, DETECTION_FACTOR, ironUgOf } from '../measure/iron/calibration.ts';
import { intervalCell } from '../measure/iron/half-life-text.ts';
import { DETECTION_BASES } from '../measure/iron/region-text.ts';
import { EMPTY_CELL, numberCell, numberColumns, textColumns, type TextTable } from '../measure/text-table.ts';
import { summarise } from '../numerics/statistics.ts';

/** What a tracer's standards look like in their scans. Each is null where no standard shows it. */
export interface TracerPeak {
  readonly peakPerUg: number | null;
  /** Along the drive axis, and across it. */
  readonly fwhmMm: number | null;
  readonly fwhmAcrossMm: number | null;
}

/** One tracer's dilution series. */
export interface Tracer extends TracerPeak {
  readonly line: Calibration;
}

/** The replicates of one mass. */
export interface DilutionLevel {
  readonly ironUg: number;
  readonly n: number;
  /** What the line reads them as, on average. */
  readonly readUg: number;
  readonly cvPercent: number | null;
}

export const tracerName = ({ line }: Tracer): string => line.tracer || 'Unnamed tracer';

export function levelsOf({ line }: Tracer): DilutionLevel[] {
  return sort(
    group(line.standards, ({ ironUg }) => ironUg),
    ([ironUg]) => ironUg,
  ).map(([ironUg, own]) => {
    const { count, mean, sd } = summarise(own.map(({ signal }) => signal));
    const cvPercent = ironUg > 0 && sd !== null && mean ? (100 * sd) / mean : null;
    return { ironUg, n: count, readUg: ironUgOf(line, Number(mean)), cvPercent };
  });
}

export function tracerTable(tracers: readonly Tracer[]): TextTable {
  const short = (value: number): string => formatValue(value, 3);
  const rows = tracers.map((tracer) => {
    const { line, peakPerUg, fwhmMm, fwhmAcrossMm } = tracer;
    const widths = [fwhmMm, fwhmAcrossMm].flatMap((width) => (width === null ? [] : short(width)));
    return {
      cells: [
        { text: tracerName(tracer) },
        intervalCell(line.slopePerUg, line.slopeInterval),
        numberCell(line.rSquared, (value) => value.toFixed(4)),
        numberCell(line.detectionLimitUg, (value) => formatValue(value, 2)),
        numberCell(peakPerUg, short),
        fwhmMm === null ? EMPTY_CELL : { text: widths.join(' × '), value: fwhmMm },
      ],
    };
  });
  const bases = new Set(tracers.flatMap(({ line }) => line.detectionBasis ?? []));
  return {
    title: 'Tracers',
    columns: [
      ...textColumns('Tracer'),
      ...numberColumns('Slope (per µg)', 'R²', 'Limit (µg)', 'Peak (per µg)', 'FWHM (mm)'),
    ],
    rows,
    notes: [
      'The slope is that of a weighted line through zero, with its 95 % interval in brackets.',
      ...[...bases].map(
        (basis) => `The detection limit is ${DETECTION_FACTOR} σ / slope, where σ is ${DETECTION_BASES[basis]}.`,
      ),
      'The peak and the FWHM are those of the brightest standards’ images, so they include the vial’s size. The FWHM is along the drive axis, and then across it.',
    ],
  };
}

export function levelTable(tracers: readonly Tracer[]): TextTable {
  const rows = tracers.flatMap((tracer) =>
    levelsOf(tracer).map(({ ironUg, n, readUg, cvPercent }) => ({
      cells: [
        { text: tracerName(tracer) },
        numberCell(ironUg),
        numberCell(n),
        numberCell(readUg, (value) => (ironUg > 0 ? formatValue(value, 3) : formatFixed(value, 3))),
        numberCell(cvPercent, (value) => formatFixed(value, 1)),
      ],
    })),
  );
  return {
    title: 'Replicates',
    columns: [...textColumns('Tracer'), ...numberColumns('Known (µg)', 'n', 'Reads as (µg)', 'CV (%)')],
    rows,
    notes: ['CV is the replicates’ SD over their mean.'],
  };
}

export const TRACER_PLOT_CAPTION =
  'Fitted signal against known iron, on logarithmic axes, with each tracer’s weighted line through zero. An open triangle is a standard below the detection limit, drawn at half of that. Blanks are not drawn.';

export function tracerPlot(tracers: readonly Tracer[]): Plot {
  const curves = tracers.flatMap((tracer, nth): Curve[] => {
    const { standards, slopePerUg, intercept, detectionLimitUg } = tracer.line;
    const limit = slopePerUg * (detectionLimitUg ?? 0);
    const filled = standards.filter(({ ironUg }) => ironUg > 0);
    const ends = extent(filled, ({ ironUg }) => ironUg).map(Number);
    const colour = nthColour(nth);
    return [
      {
        label: tracerName(tracer),
        colour,
        x: ends.map(Math.log10),
        y: ends.map((ironUg) => Math.log10(slopePerUg * ironUg + intercept)),
      },
      {
        colour,
        style: 'points',
        x: filled.map(({ ironUg }) => Math.log10(ironUg)),
        y: filled.map(({ signal }) => Math.log10(signal < limit ? limit / 2 : signal)),
        isBelowLimit: filled.map(({ signal }) => signal < limit),
      },
    ];
  });
  return { xLabel: 'Known iron (µg)', yLabel: 'Fitted signal', curves, isLogarithmic: true };
}
