import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../core/errors.ts';
import type { Grid } from '../../core/image/image.ts';
import { METHOD_IDS } from '../../core/methods/table.ts';
import {
  DEFAULT_FIGURE_OPTIONS,
  FIGURE_DPI,
  FIGURE_FORMATS,
  FIGURE_WIDTH_MM,
  type FigureFormat,
  type FigureOptions,
  MOST_FIGURE_COLUMNS,
} from '../../core/study/figure-options.ts';
import { imageKey, type ImageRef, methodRef, THE_SCAN } from '../../core/study/image-ref.ts';
import { checkFigureSize } from '../../report/figure/size.ts';
import { parseNumber } from './fields.ts';

export interface FigureFlags {
  readonly figure?: string;
  readonly figurePanes?: ImageRef[];
  readonly figureColumns?: number;
  readonly figureWidth?: number;
  readonly figureDpi?: number;
  readonly figureColourBar?: FigureOptions['colourBar'];
  readonly figurePlot?: boolean;
  readonly figureAnnotations: boolean;
}

const PANES: readonly ImageRef[] = [THE_SCAN, ...METHOD_IDS.map(methodRef)];
const PANE_NAMES = PANES.map(imageKey);

function between({ min, max }: { min: number; max: number }, isWhole: boolean): (text: string) => number {
  return (text) => {
    const value = parseNumber(text);
    if (value >= min && value <= max && (!isWhole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${isWhole ? 'whole ' : ''}number from ${min} to ${max}.`);
  };
}

function parsePanes(text: string): ImageRef[] {
  const names = [...new Set(text.split(',').map((key) => key.trim()))];
  if (names.every((name) => PANE_NAMES.includes(name))) return names.map((name) => PANES[PANE_NAMES.indexOf(name)]);
  throw new InvalidArgumentError(`Give some of ${PANE_NAMES.join(',')}.`);
}

/** The options of every figure. */
export function addFigureFileOptions(command: Command): Command {
  const { widthMm, dpi } = DEFAULT_FIGURE_OPTIONS;
  return command
    .option('--figure <out>', 'write a figure for a journal: .png, .tif, .svg or .pdf')
    .option('--figure-width <mm>', `its printed width (default: ${widthMm})`, between(FIGURE_WIDTH_MM, false))
    .option('--figure-dpi <n>', `its resolution (default: ${dpi})`, between(FIGURE_DPI, true))
    .option('--no-figure-annotations', 'leave the lines, regions and numbers out');
}

/** The options of a figure of one scan and its results. */
export function addFigureOptions(command: Command): Command {
  return addFigureFileOptions(command)
    .option('--figure-panes <list>', `only some of ${PANE_NAMES.join(',')}`, parsePanes)
    .option(
      '--figure-columns <n>',
      'images in a row (default: by their shape)',
      between({ min: 1, max: MOST_FIGURE_COLUMNS }, true),
    )
    .addOption(
      new Option('--figure-colour-bar <kind>', 'one for each image, or one for all').choices(['separate', 'shared']),
    )
    .option('--figure-plot', 'add the profile plot');
}

/** The extension of a figure's name, and the format that it asks for. */
export function figureFormatOf(path: string): { extension: string; format: FigureFormat } {
  const extension = /\.\w+$/.exec(path)?.[0].toLowerCase() ?? '';
  const format = extension.slice(1).replace('tiff', 'tif');
  if (Object.hasOwn(FIGURE_FORMATS, format)) return { extension, format: format as FigureFormat };
  throw new InputError(`${path}: give a name that ends in .png, .tif, .svg or .pdf.`);
}

export function figureOptionsFor(path: string, flags: FigureFlags): FigureOptions {
  const usual = DEFAULT_FIGURE_OPTIONS;
  return {
    ...usual,
    panes: flags.figurePanes ?? [...PANES],
    columns: flags.figureColumns ?? usual.columns,
    widthMm: flags.figureWidth ?? usual.widthMm,
    dpi: flags.figureDpi ?? usual.dpi,
    colourBar: flags.figureColourBar ?? usual.colourBar,
    plot: flags.figurePlot ? 'profile' : 'none',
    hasAnnotations: flags.figureAnnotations,
    format: figureFormatOf(path).format,
  };
}

/** Refuses a figure that would be too large, before any method has run. */
export function checkFigurePanes(options: FigureOptions, plane: Grid): void {
  checkFigureSize(
    options,
    options.panes.map(() => ({ plane, kind: 'tracer' })),
  );
}
