import type { Shape } from '../../core/display/drawing.ts';
import { layOutPlot } from '../../core/display/plot.ts';
import { InputError } from '../../core/errors.ts';
import { experimentOf } from '../../core/experiment/experiment.ts';
import { groupPlotCaption, groupPlots } from '../../core/experiment/plots.ts';
import { usualExperimentFigure } from '../../core/experiment/scan-grid.ts';
import { TRACER_PLOT_CAPTION, tracerPlot } from '../../core/experiment/tracers.ts';
import { TREND_QUANTITIES } from '../../core/measure/iron/rows.ts';
import {
  MARGIN_PT,
  PAGE_HEIGHT_PT,
  pixelCountProblem,
  POINTS_PER_MM,
  USUAL_HEIGHT_PT,
} from '../../core/figure/grid.ts';
import type { FigureOptions } from '../../core/study/figure-options.ts';
import { OTHER_SUBJECTS_ANATOMY } from '../../core/study/subject-doubts.ts';
import { experimentCautions, experimentMethods, paneGridOf } from '../content/experiment.ts';
import { distinctTexts, listOf, type MeasuredScan } from '../content/measured-scan.ts';
import { methodsParagraphs } from '../content/methods.ts';
import type { ReportInput } from '../input.ts';
import { layOutPaneGrid } from '../pdf/pane-grid.ts';
import { letter, LETTER_SIZE_PT, letterOf } from '../pdf/panel-parts.ts';
import { plotFrames } from '../pdf/plot.ts';
import type { Typeface } from '../pdf/typeface.ts';
import type { FigureWords } from './content.ts';
import type { FigureLayout } from './layout.ts';

/** Each plot has a letter, and the images have the first. */
const MOST_PLOTS = 12;

/** An experiment's scans by subject and time above its groups' plots, or for a dilution series its tracers' lines. */
export function experimentFigure(
  type: Typeface,
  input: ReportInput,
  scans: readonly MeasuredScan[],
  options: FigureOptions,
): { content: FigureWords; layout: FigureLayout } {
  const experiment = experimentOf(input.ironRows);
  const { quantity, ...chosen } = options.experiment ?? usualExperimentFigure(experiment);
  const isOfTracers = experiment.readings.length === 0 && input.tracers.length > 0;
  const grid = paneGridOf(experiment, scans, { ...options, ...chosen });
  const allPlots = isOfTracers ? [tracerPlot(input.tracers)] : groupPlots(experiment, quantity);
  const plots = allPlots.slice(0, MOST_PLOTS);
  if (!grid && plots.length === 0)
    throw new InputError(
      'the experiment has no readings with a time yet. Mark its regions, and give each scan its time.',
    );

  const width = options.widthMm * POINTS_PER_MM;
  const room = width - 2 * MARGIN_PT;
  const images =
    grid &&
    layOutPaneGrid(type, grid, { width: room, height: USUAL_HEIGHT_PT, mostHeight: PAGE_HEIGHT_PT }, options.dpi);
  const top = MARGIN_PT + (images?.height ?? 0);
  const frames = plotFrames(plots, room).map((frame) => ({
    ...frame,
    x: MARGIN_PT + frame.x,
    y: top + frame.y,
  }));
  const height = Math.max(top, ...frames.map((frame) => frame.y + frame.height)) + MARGIN_PT;
  const problem = pixelCountProblem(options, height);
  if (problem) throw new InputError(problem);

  const corners = [...(images ? [{ x: MARGIN_PT, y: MARGIN_PT }] : []), ...frames];
  const hasLetters = options.hasLetters && corners.length > 1;
  const shapes: Shape[] = [
    { kind: 'group', at: [MARGIN_PT, MARGIN_PT], shapes: images?.shapes ?? [] },
    ...frames.map(({ x, y, ...size }, nth): Shape => ({
      kind: 'group',
      at: [x, y],
      shapes: layOutPlot(plots[nth], size),
    })),
    ...(hasLetters ? corners.map(({ x, y }, nth) => letter(nth, [x, y + LETTER_SIZE_PT])) : []),
  ];
  const lettered = (nth: number, words: string): string => (hasLetters ? `(${letterOf(nth)}) ${words}` : words);
  const names = listOf(plots.map(({ title = '' }, nth) => lettered(nth + Number(grid !== null), title)));
  const ofPlots = isOfTracers
    ? TRACER_PLOT_CAPTION
    : `${TREND_QUANTITIES[quantity]} over time in ${names}. ${groupPlotCaption(experiment, plots)}`;
  const content = {
    caption: [grid && lettered(0, grid.caption), plots.length > 0 && ofPlots.trim()].filter(Boolean).join(' '),
    methods: [...new Set(scans.flatMap(methodsParagraphs)), ...experimentMethods(experiment, input)].join(' '),
    cautions: [
      ...experimentCautions(input),
      ...distinctTexts(
        scans,
        ({ anatomy }) => (options.hasOverlay && anatomy?.isOfOtherSubject ? [OTHER_SUBJECTS_ANATOMY] : []),
        ' – ',
      ),
      ...(allPlots.length > plots.length ? [`Only the first ${MOST_PLOTS} regions are plotted.`] : []),
    ],
  };
  return { content, layout: { width, height, shapes, labelsLeftOut: images?.labelsLeftOut ?? [], notices: [] } };
}
