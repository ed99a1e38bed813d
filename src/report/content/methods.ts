import { sort } from 'd3-array';
import { formatShape } from '../../core/image/image.ts';
import { DETECTION_FACTOR } from '../../core/measure/iron/calibration.ts';
import { ironPerCellText } from '../../core/measure/iron/region-text.ts';
import { METHODS } from '../../core/methods/table.ts';
import { activeParameters, formatParameter, type Fields, type Parameters } from '../../core/parameters.ts';
import { APP_VERSION } from '../../core/version.ts';
import type { Block } from '../blocks.ts';
import { distinctTexts, lacksFit, usersByPsf, type MeasuredScan, type ResultImage } from './measured-scan.ts';
import { objectSentences } from './objects.ts';

const lowerFirst = (text: string): string =>
  text.replace(/^(?!Gaussian|Langevin)\p{Lu}(?=\p{Ll})/u, (letter) => letter.toLowerCase());

/** Each value under its label. One that this version has no field for keeps its key. */
export function parameterTexts(fields: Fields, parameters: Parameters): string[] {
  return Object.entries(parameters).map(([key, value]) =>
    key in fields
      ? `${lowerFirst(fields[key].label)}: ${lowerFirst(formatParameter(fields[key], value))}`
      : `${key}: ${value}`,
  );
}

function resultSentence(image: ResultImage): string {
  const {
    ref,
    label,
    result: { recipe, outcome },
  } = image;
  const fields = METHODS[recipe.method].fields;
  const telling = Object.entries(activeParameters(fields, recipe.parameters)).filter(
    ([key, value]) =>
      value !== null && !fields[key]?.isInName && (!fields[key]?.advanced || value !== fields[key].default),
  );
  const settings = [
    ...parameterTexts(fields, Object.fromEntries(telling)),
    ...outcome.facts.map((fact) => `${lowerFirst(fact.label)}: ${fact.value}`),
    ...(recipe.sliceBySlice ? ['slice by slice'] : []),
    ...(recipe.support.length > 0 ? ['within a support that the user marked'] : []),
  ];
  const sentence = lacksFit(image)
    ? [`The ${METHODS[recipe.method].label} method was run.`, ...outcome.notices].join(' ')
    : `${METHODS[recipe.method].sentence(recipe.parameters)}${settings.length > 0 ? ` (${settings.join('; ')})` : ''}.`;
  return ref.kind === 'method' ? sentence : `For “${label}”: ${sentence}`;
}

function psfSentences(results: readonly ResultImage[]): string[] {
  return usersByPsf(results).map(
    ([{ description }, users]) => `${users} took this point spread function: ${lowerFirst(description)}.`,
  );
}

function scanSentence({ grid, record }: MeasuredScan): string {
  const steps = grid.spacingMm?.map((step) => Number(step.toPrecision(6)));
  const size = `${formatShape(grid.shape)} pixels ${steps ? `of ${formatShape(steps)} mm` : 'of unknown size, so lengths are in pixels'}`;
  const scan = `${record.origin.details.simulated ? 'simulated ' : ''}magnetic particle imaging scan`;
  return `The ${scan} (${size}) was analysed with ZeroPhase ${APP_VERSION}.`;
}

function widthSentences({ lines, widthRatio, input, results }: MeasuredScan): (string | false)[] {
  if (lines.length === 0) return [];
  const { baseline, fit } = input.widthSettings;
  const counts = sort(new Set(results.flatMap(({ resamples }) => resamples?.length || [])));
  const shape = fit === 'gaussian' ? 'Gaussians' : 'Lorentzians';
  return [
    'Profiles were sampled bilinearly, and peaks were found by their prominence above the noise.',
    `The full width at half maximum (FWHM) is the distance between the interpolated crossings at half of a peak's height above ${baseline === 'zero' ? 'zero' : "the profile's minimum"}; a noisy peak was first smoothed with a filter that preserves parabolas.`,
    'Its uncertainty is one standard deviation, from the noise and the slope at the crossings.',
    counts.length > 0 &&
      `For a deconvolved image it is the standard deviation over ${counts.join(' or ')} runs on the scan with noise added from its own noise model (a parametric bootstrap); any given point spread function was held fixed.`,
    'A peak that left the line, or rose into a neighbour, before it fell to half was given no width.',
    fit !== 'none' && `Fitted widths are from a least-squares fit of a sum of ${shape} to the whole profile.`,
    widthRatio !== null && 'The FWHM on a line across the narrowest place was compared with that on a reference line.',
  ];
}

function regionSentences({ quantification }: MeasuredScan): (string | false)[] {
  if (!quantification) return [];
  const { label, calibration } = quantification;
  const kinds = new Set(quantification.regions.map(({ region }) => region.kind === 'source'));
  const regions = [
    kinds.has(true) &&
      'Each source’s signal is the sum of its tracer, from a non-negative least-squares fit of all sources at once, with a point spread function fitted to the standards or the narrowest sources, and a free background.',
    kinds.has(false) && `Regions were measured on “${label}”, with no background subtracted.`,
  ];
  if (!calibration) return regions;
  const { standards, throughZero, detectionLimitUg } = calibration;
  const ironPerCell = ironPerCellText(quantification);
  const count = standards.length === 1 ? 'one standard' : `${standards.length} standards`;
  return [
    ...regions,
    `Iron mass was read from a straight line${throughZero ? ' through zero' : ''} fitted to the signal of ${count}. Its uncertainty is one standard deviation, and includes that of the line.`,
    (detectionLimitUg !== null || kinds.has(true)) &&
      `The detection limit is ${DETECTION_FACTOR} σ over that line's slope.`,
    ironPerCell !== '' && `Cell counts take ${ironPerCell} of iron to a cell.`,
  ];
}

/** Prose that can go into a paper as it is. */
export function methodsParagraphs(scan: MeasuredScan): string[] {
  const isChecked = scan.results.length > 0 && scan.results.every(({ result }) => result.trust);
  const check = 'Each result was blurred again with the best-fitting point spread function and compared with the scan.';
  const paragraphs = [
    [
      scanSentence(scan),
      ...scan.results.map(resultSentence),
      ...psfSentences(scan.results),
      ...scan.imported.map(({ label }) => `“${label}” was made with other software, and imported.`),
      isChecked && check,
    ],
    [...widthSentences(scan), ...objectSentences(scan), ...regionSentences(scan)],
  ];
  return paragraphs.map((sentences) => sentences.filter(Boolean).join(' ')).filter(Boolean);
}

/** The papers of the methods that were run. */
export function referencesOf(scans: readonly MeasuredScan[]): string[] {
  return [
    ...new Set(
      scans.flatMap(({ results }) => results.flatMap(({ result }) => METHODS[result.recipe.method].references ?? [])),
    ),
  ];
}

/** What several scans have in common is said once. */
export function methodsBlocks(scans: readonly MeasuredScan[]): Block[] {
  return [
    ...distinctTexts(scans, methodsParagraphs, ': ').map((text): Block => ({ kind: 'paragraph', text })),
    ...referencesOf(scans).map((text): Block => ({ kind: 'note', text })),
  ];
}
