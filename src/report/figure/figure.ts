import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import { drawingSvg } from '../../core/display/svg.ts';
import { countSteps, type OnProgress } from '../../core/progress.ts';
import { POINTS_PER_MM } from '../../core/figure/grid.ts';
import { type FigureOptions, pixelsOf } from '../../core/study/figure-options.ts';
import { APP_VERSION } from '../../core/version.ts';
import { writePng } from '../../formats/png/write.ts';
import { writeTiffPicture } from '../../formats/tiff/write.ts';
import { listOf, type MeasuredScan, measuredScanOf } from '../content/measured-scan.ts';
import type { ReportInput } from '../input.ts';
import { drawShapes } from '../pdf/shapes.ts';
import { fontPath, fontWarning, Typeface } from '../pdf/typeface.ts';
import { figureContent, type FigureWords } from './content.ts';
import { experimentFigure } from './experiment.ts';
import { type FigureLayout, layOutFigure } from './layout.ts';
import { rasterise } from './raster.ts';

/** The figure is laid out, set as a PDF, and written in its format. */
const DRAWING_STEPS = 3;
const MOST_NAMED_LABELS = 5;

export interface Figure {
  readonly bytes: Uint8Array;
  readonly heightMm: number;
  readonly caption: string;
  /** A paragraph, and then its references. */
  readonly methods: string;
  /** For whoever makes it: what the figure does not say of its images, and what it could not draw. */
  readonly warnings: string[];
}

function leftOutText(labels: readonly string[]): string {
  const named = labels.slice(0, MOST_NAMED_LABELS).map((label) => `“${label}”`);
  const which = listOf(labels.length > named.length ? [...named, 'others'] : named);
  return `There is no room off the tracer for ${which}. Make the figure wider, show fewer images, or shorten the names.`;
}

function paneFigure(
  type: Typeface,
  input: ReportInput,
  scans: readonly MeasuredScan[],
  options: FigureOptions,
): { content: FigureWords; layout: FigureLayout } {
  const content = figureContent(input, scans, options);
  return { content, layout: layOutFigure(type, content, options) };
}

/** A figure for a journal, of the panes and the plot that `options` choose. */
export async function buildFigure(
  input: ReportInput,
  options: FigureOptions,
  onProgress?: OnProgress,
): Promise<Figure> {
  const { format, widthMm, dpi } = options;
  const onStep = countSteps(onProgress, DRAWING_STEPS);
  const scans = input.scans.map(measuredScanOf);
  const columns = pixelsOf(widthMm, dpi);
  const document = new PDFDocument({
    autoFirstPage: false,
    font: fontPath('regular'),
    info: { Creator: `ZeroPhase ${APP_VERSION}` },
  });
  const type = new Typeface(document);
  const { content, layout } = (options.experiment ? experimentFigure : paneFigure)(type, input, scans, options);
  const { shapes, labelsLeftOut, notices, ...size } = layout;
  const heightMm = size.height / POINTS_PER_MM;
  onStep();
  // Setting the PDF also finds what the font lacks, in every format.
  document.addPage({ size: [size.width, size.height], margin: 0 });
  drawShapes({ document, type }, shapes);
  document.end();
  const pdf = await buffer(document);
  onStep();

  const svg = (): string => drawingSvg(shapes, size, content.caption);
  const write = { png: writePng, tif: writeTiffPicture };
  const bytes =
    format === 'pdf'
      ? pdf
      : format === 'svg'
        ? new TextEncoder().encode(svg())
        : write[format](await rasterise(svg(), columns), columns, dpi);
  onStep();
  const warnings = [
    ...content.cautions,
    ...notices,
    ...(labelsLeftOut.length > 0 ? [leftOutText(labelsLeftOut)] : []),
    ...(type.missing.size > 0 ? [fontWarning([...type.missing])] : []),
  ];
  return { bytes, heightMm, caption: content.caption, methods: content.methods, warnings };
}
