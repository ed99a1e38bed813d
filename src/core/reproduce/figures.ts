import { plotSvg } from '../display/svg.ts';
import type { Curve, Plot } from '../display/plot.ts';
import { statisticsOf } from '../image/image.ts';
import { SERIES } from '../study/series.ts';
import type { Reproduction, StenosisExperiment } from './experiments.ts';
import { panelsSvg } from './panels-svg.ts';
import { NOISE_LEVELS_DB, PAPER_STENOSIS_DB } from './paper.ts';
import { STENOSIS_TITLES } from './tables.ts';
import { labelOf, type Variant } from './variants.ts';

const SIZE = { width: 560, height: 360 };
/** Where the scan without noise stands on the SNR axis. */
const NO_NOISE_AT_DB = 50;
const STYLES = { none: 'line', paper: 'dashed', default: 'line', strong: 'line-points', robust: 'points' } as const;

function curveOf(variant: Variant, x: ArrayLike<number>, y: ArrayLike<number>): Curve {
  return { label: labelOf(variant), colour: SERIES[variant.series].printColour, style: STYLES[variant.settings], x, y };
}

/** What does not iterate is a level line, as in the paper. */
function iterationPlot({ results }: Reproduction['vein']): Plot {
  const last = Math.max(...results.map(({ psnrDbByIteration }) => psnrDbByIteration.length));
  const curves = results.map(({ psnrDb, psnrDbByIteration: trace, ...variant }) => {
    if (trace.length === 0) return curveOf(variant, [1, last], [psnrDb, psnrDb]);
    // Dots at every iteration would run together.
    const shown = [...trace.keys()].filter((i) => !STYLES[variant.settings].endsWith('points') || i < 4 || i % 5 === 4);
    return curveOf(
      variant,
      shown.map((i) => i + 1),
      shown.map((i) => trace[i]),
    );
  });
  return { title: 'Vein, blurred only', xLabel: 'Iteration', yLabel: 'PSNR (dB)', curves };
}

function noisePlot({ phantom, results }: StenosisExperiment): Plot {
  const x = NOISE_LEVELS_DB.map((snrDb) => snrDb ?? NO_NOISE_AT_DB);
  const y = PAPER_STENOSIS_DB[phantom].map((db) => db ?? NaN);
  return {
    title: STENOSIS_TITLES[phantom],
    xLabel: `SNR (dB), with no noise drawn at ${NO_NOISE_AT_DB}`,
    yLabel: 'PSNR (dB)',
    curves: [
      ...results.map((result) => curveOf(result, x, result.psnrDb)),
      { label: 'Paper: POCS, on its own phantom', colour: SERIES.truth.printColour, style: 'points', x, y },
    ],
  };
}

function vialPlot({ pictures }: Reproduction['vials']): Plot {
  const shown = pictures.images.filter(({ settings }) => !STYLES[settings].endsWith('points'));
  const curves = shown.map(({ image: { data, shape, spacingMm }, ...variant }) => {
    const line = data.subarray((shape[0] >> 1) * shape[1]).subarray(0, shape[1]);
    const { max } = statisticsOf(line);
    const zMm = line.map((_, column) => (column - (shape[1] - 1) / 2) * (spacingMm?.[1] ?? 1));
    return curveOf(
      variant,
      zMm,
      line.map((value) => value / max),
    );
  });
  return { title: 'Three vials, along the middle line', xLabel: 'z (mm)', yLabel: 'Share of the peak', curves };
}

/** SVG files by name. */
export function reproductionFigures({ vein, stenoses, vials }: Reproduction): Record<string, string> {
  const figures = [
    { name: 'vein', plotName: 'iterations', plot: iterationPlot(vein), pictures: vein.pictures },
    ...stenoses.map((each) => ({
      name: each.phantom,
      plotName: 'noise',
      plot: noisePlot(each),
      pictures: each.pictures,
    })),
    { name: 'vials', plotName: 'profiles', plot: vialPlot(vials), pictures: vials.pictures },
  ];
  return Object.fromEntries(
    figures.flatMap(({ name, plotName, plot, pictures }) => [
      [`${name}-${plotName}.svg`, plotSvg(plot, SIZE)],
      [`${name}-images.svg`, panelsSvg(pictures)],
    ]),
  );
}
