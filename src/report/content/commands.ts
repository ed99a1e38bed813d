import { METHODS } from '../../core/methods/table.ts';
import { activeParameters } from '../../core/parameters.ts';
import { USUAL_RESOLVED_DIP } from '../../core/study/analysis-settings.ts';
import type { Block } from '../blocks.ts';
import type { MeasuredScan, ResultImage } from './measured-scan.ts';

/** One word for a POSIX shell, which no name can break out of, and which is never taken for an option. */
function word(text: string): string {
  return /^[\w./,:+-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
const fileWord = (name: string): string => word(name.startsWith('-') ? `./${name}` : name);

const flagOf = (key: string): string => key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

function parameterFlags({ result: { recipe } }: ResultImage): string[] {
  const { fields } = METHODS[recipe.method];
  return Object.entries(activeParameters(fields, recipe.parameters)).flatMap(([key, value]) => {
    const isDefault = value === fields[key]?.default;
    if (value === null || (isDefault && (fields[key].advanced || typeof value === 'boolean'))) return [];
    return typeof value === 'boolean'
      ? `--${value ? '' : 'no-'}${flagOf(key)}`
      : `--${flagOf(key)} ${word(String(value))}`;
  });
}

/** The flag is needed where a run did not use the grid that its method takes by itself. */
function workingGridFlags({ result: { recipe, outcome } }: ResultImage): string[] {
  const { choosesItsGrid, needsWorkingGrid } = METHODS[recipe.method];
  const isReduced = outcome.workingShape !== undefined;
  const isReducedUnasked = recipe.psf?.kind === 'blind' || (needsWorkingGrid?.(recipe.parameters) ?? false);
  if (choosesItsGrid || isReduced === isReducedUnasked) return [];
  return [`--working-grid ${isReduced ? 'auto' : 'off'}`];
}

/** Null for a result that takes more than the command line can be told. */
function methodFlags(image: ResultImage, transposed: boolean): string[] | null {
  const { method, psf, support, sliceBySlice } = image.result.recipe;
  const measured = psf?.kind === 'measured' ? psf.geometry : null;
  // --transpose turns the scan and its PSF together.
  if (measured && measured.transposed !== transposed) return null;
  if (psf?.kind === 'fitted' || support.length > 0 || image.ref.kind === 'result') return null;
  const scanner = psf?.kind === 'scanner' ? psf : null;
  const gradients = psf && 'gradientTPerM' in psf ? psf.gradientTPerM : null;
  return [
    `--method ${method}`,
    ...parameterFlags(image),
    ...(measured ? [`--psf ${fileWord(image.psfFileName || 'PSF-FILE')}`] : []),
    ...(measured?.spacingMm ? [`--psf-spacing ${measured.spacingMm.join(',')}`] : []),
    ...(psf?.kind === 'blind' ? ['--fit-psf'] : []),
    ...(gradients ? [`--gradient ${gradients.join(',')}`] : []),
    ...(scanner?.diameterNm ? [`--diameter ${scanner.diameterNm}`] : []),
    ...(sliceBySlice ? ['--slice-by-slice'] : []),
    ...workingGridFlags(image),
  ];
}

function geometryFlags({ grid }: MeasuredScan): string[] {
  return [
    ...(grid.spacingMm ? [`--spacing ${grid.spacingMm.join(',')}`] : []),
    ...(grid.driveAxis === grid.shape.length - 1 ? [] : [`--drive-axis ${grid.driveAxis}`]),
  ];
}

/** The scan's file and how to read it. A scan that ZeroPhase made itself is read from an export. */
function filePieces(scan: MeasuredScan): string[] {
  const { origin, geometry } = scan.record;
  if (origin.madeWith) return ['scan.npy', ...geometryFlags(scan)];
  return [
    fileWord(origin.fileName || 'FILE'),
    ...(origin.variable ? [`--variable ${word(origin.variable)}`] : []),
    ...(origin.splitAxis === undefined ? [] : [`--time-axis ${word(origin.splitAxis)}`]),
    ...(origin.frames > 1 || origin.splitIndex !== undefined ? [`--frame ${origin.splitIndex ?? scan.frame}`] : []),
    ...(geometry.transposed ? ['--transpose'] : []),
    ...geometryFlags(scan),
  ];
}

/** The commands that make each result again, and measure the lines. */
export function commandBlocks(scan: MeasuredScan): Block[] {
  const { grid, record, results, lines } = scan;
  const [file, ...reading] = filePieces(scan);
  const runs = results.map((image) => ({ image, flags: methodFlags(image, record.geometry.transposed) }));
  const deconvolving = runs.flatMap(({ image, flags }) =>
    flags ? [[`zerophase deconvolve ${file}`, ...reading, ...flags, `-o ${image.result.recipe.method}.npy`]] : [],
  );
  const measuring = lines.map(({ line: { from, to, plane }, baseline, fit, resolvedDip }) => [
    `zerophase fwhm ${file}`,
    ...reading,
    ...(grid.shape.length === 3 ? [`--slice ${plane.axis},${plane.index}`] : []),
    `--line ${[...from, ...to].map((place) => Number(place.toFixed(4))).join(',')}`,
    `--baseline ${baseline}`,
    ...(fit === 'none' ? [] : [`--fit ${fit}`]),
    ...(resolvedDip === USUAL_RESOLVED_DIP ? [] : [`--resolved-dip ${resolvedDip}`]),
  ]);
  const grading = scan.vessels
    .filter(({ psfOrigin }) => psfOrigin !== 'standards')
    .map(({ mark, psfOrigin }) => [
      `zerophase stenosis ${file}`,
      ...reading,
      `--path ${mark.points.flat().join(',')}`,
      ...(psfOrigin === 'point-source' ? ['--psf PSF-FILE'] : []),
    ]);
  const commands = [...deconvolving, ...measuring, ...grading];
  if (commands.length === 0) return [];
  const others = runs.filter(({ flags }) => !flags).map(({ image }) => `“${image.label}”`);
  const notes = [
    record.origin.madeWith && 'scan.npy is this scan, made with the settings above and exported as NumPy.',
    file === 'FILE' && 'FILE is the file with the checksum above.',
    grading.flat().includes('--psf PSF-FILE') && 'PSF-FILE is the scan of the point source.',
    measuring.length > 0 &&
      deconvolving.length > 0 &&
      'To measure a result, give fwhm its file, with the same spacing and line.',
    others.length > 0 && `${others.join(', ')}: redo in the window, with the settings above.`,
  ].filter(Boolean);
  return [{ kind: 'commands', note: notes.join(' '), commands }];
}
