import type { Plot } from '../../core/display/plot.ts';
import { windowLabels } from '../../core/display/window.ts';
import { InputError } from '../../core/errors.ts';
import { sharesColourBar } from '../../core/figure/grid.ts';
import type { FigureOptions } from '../../core/study/figure-options.ts';
import type { Pane } from '../blocks.ts';
import { keyText } from '../content/drawn-marks.ts';
import { listOf, type MeasuredScan, resultsAmong } from '../content/measured-scan.ts';
import { methodsParagraphs, referencesOf } from '../content/methods.ts';
import { drawnAlike, onOneScale, overlayText, textByPanel, whereText } from '../content/panes.ts';
import { cautionsOf } from '../content/summary.ts';
import { isSimulated, type ReportInput } from '../input.ts';
import { letterOf } from '../pdf/panel-parts.ts';
import { type Panel, panelsOf } from './panels.ts';
import { plotOf } from './plot.ts';
import { checkFigureSize } from './size.ts';

export interface FigureWords {
  readonly caption: string;
  readonly methods: string;
  readonly cautions: readonly string[];
}

export interface FigureContent extends FigureWords {
  readonly panes: readonly Pane[];
  readonly smooth: boolean;
  readonly plot: Plot | null;
}

const lettered = ({ hasLetters }: FigureOptions, nth: number, text: string): string =>
  hasLetters ? `(${letterOf(nth)}) ${text}` : text;

function scaleText(panes: readonly Pane[], options: FigureOptions, scanCount: number): string {
  const tracers = panes.filter(({ kind }) => kind === 'tracer');
  if (tracers.length === 0) return '';
  const isCut = tracers.some(({ plane: { data }, window }) => data.some((value) => value > window.high));
  const rest = `in the scan’s arbitrary units (a.u.)${isCut ? ', and values above it are drawn in its top colour' : ''}.`;
  if (tracers.length === 1) return `The colour scale is linear, ${rest}`;
  if (sharesColourBar(options, panes))
    return `All panels${tracers.length < panes.length ? ' of tracer' : ''} share one linear colour scale, ${rest}`;
  const caution =
    scanCount > 1 ? ' So neither the brightness nor the extent of a source can be compared between the scans.' : '';
  return `Each panel has its own linear colour scale, ${rest}${caution}`;
}

function imagesCaption(panels: readonly Panel[], options: FigureOptions): string[] {
  if (panels.length === 0) return [];
  const panes = panels.map(({ pane }) => pane);
  const scans = new Set(panels.map(({ scan }) => scan));
  const named = panels.map((panel, nth) => ({ ...panel, name: options.hasLetters ? letterOf(nth) : panel.pane.title }));
  const where = textByPanel(named.map(({ name, scan, plane }) => ({ name, text: whereText(scan, plane) })));
  const greys = named
    .filter(({ pane }) => pane.kind === 'anatomy')
    .map(({ name, pane }) => ({ name, text: `from ${windowLabels(pane.window).join(' to ')}` }));
  const kind = [...scans].some(isSimulated) ? 'Simulated magnetic' : 'Magnetic';
  return [
    `${kind} particle imaging (${where}): ${listOf(panes.map(({ title }, nth) => lettered(options, nth, title)))}.`,
    panes.some(({ firstPixel }) => firstPixel) ? 'Only a part of the field is shown.' : '',
    scaleText(panes, options, scans.size),
    panes.some(({ anatomy }) => anatomy)
      ? overlayText(named.filter(({ pane, image }) => image && pane.kind === 'tracer'))
      : '',
    greys.length > 0 ? `The anatomy by itself is in grey (${textByPanel(greys)}).` : '',
    keyText(panes),
  ];
}

/** What a figure shows, and the words that go with it. */
export function figureContent(
  input: ReportInput,
  given: readonly MeasuredScan[],
  options: FigureOptions,
): FigureContent {
  const scans = drawnAlike(given);
  const { panels: own, notices } = panelsOf(scans, options);
  const plot = plotOf(input, scans, options);
  if (own.length === 0 && !plot)
    throw new InputError(['the figure is empty. Choose a pane that shows an image, or a plot.', ...notices].join(' '));
  const ownPanes = own.map(({ pane }) => pane);
  checkFigureSize(options, ownPanes);
  const panes = sharesColourBar(options, ownPanes) ? onOneScale(ownPanes) : ownPanes;
  const panels = own.map((panel, nth) => ({ ...panel, pane: panes[nth] }));

  const used = panels.map(({ image }) => image);
  const shown = scans.map((scan) => ({
    ...scan,
    results: resultsAmong([...scan.compared, ...scan.pictures]).filter(
      (result) => used.includes(result) || plot?.results.includes(result),
    ),
    imported: scan.imported.filter((image) => used.includes(image)),
  }));
  const sentences = [...imagesCaption(panels, options), plot ? lettered(options, panes.length, plot.caption) : ''];
  return {
    panes,
    smooth: scans[0].view.smooth,
    plot: plot?.plot ?? null,
    caption: sentences
      .map((sentence) => sentence.trim())
      .filter(Boolean)
      .join(' '),
    methods: [[...new Set(shown.flatMap(methodsParagraphs))].join(' '), ...referencesOf(shown)].join('\n\n'),
    cautions: [...notices, ...cautionsOf(shown)],
  };
}
