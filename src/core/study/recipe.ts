import type { RunRequest } from '../methods/deconvolve.ts';
import { isOfEmptyFrame } from '../methods/empty-frame.ts';
import { METHODS } from '../methods/table.ts';
import { formatParameter, resolveParameters } from '../parameters.ts';
import type { MethodId } from './outcome.ts';
import type { PsfChoice, Recipe, ResultRecord, ScanRecord, Settings } from './records.ts';
import { isRegion, type Region, type Review } from './review.ts';
import { SERIES } from './series.ts';

export function chosenPsf({ scanner, otherPsf }: Settings): PsfChoice {
  return otherPsf ?? scanner;
}

/** The supports, with the background regions if one of them takes its level from those. */
function supportRegions({ annotations }: Review): Region[] {
  const regions = annotations.filter(isRegion);
  const usesBackground = regions.some(
    (region) => region.role === 'support' && region.kind === 'threshold' && region.rule.kind === 'background-sd',
  );
  return regions.filter(({ role }) => role === 'support' || (usesBackground && role === 'background'));
}

/** What a method would run with now. It holds only what can change the result, so two recipes can be compared. */
export function recipeOf({ settings, review, origin }: ScanRecord, method: MethodId): Recipe {
  const parameters = resolveParameters(METHODS[method].fields, settings.parameters[method] ?? {});
  const given = METHODS[method].needsPsf(parameters) ? chosenPsf(settings) : null;
  return {
    method,
    parameters,
    sliceBySlice: settings.sliceBySlice && origin.grid.shape.length === 3,
    psf: method === 'auto' ? { ...settings.scanner, diameterNm: null } : given,
    support: method === 'pocs' ? supportRegions(review).map((region) => ({ ...region, name: '' })) : [],
  };
}

function canonical(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) =>
    part && typeof part === 'object' && !Array.isArray(part)
      ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)))
      : part,
  );
}

export function sameRecipe(a: Recipe, b: Recipe): boolean {
  return canonical(a) === canonical(b);
}

/** The scanner's PSF is in millimetres, so a method that blurs with it cannot run on bare pixels. */
export function needsSpacing({ method, psf }: Recipe, { geometry }: ScanRecord): boolean {
  return method !== 'auto' && psf?.kind === 'scanner' && !geometry.spacingMm;
}

/** The method, and the parameters that a reader of an exported file needs to repeat the run. */
export function describeRun({ method, parameters, sliceBySlice }: RunRequest): string {
  const settings = Object.entries(METHODS[method].fields)
    .filter(([key, field]) => key in parameters && (!field.advanced || parameters[key] !== field.default))
    .map(([key, field]) => `${field.label} ${formatParameter(field, parameters[key])}`);
  return [SERIES[method].label, ...settings, ...(sliceBySlice ? ['slice by slice'] : [])].join(', ');
}

export function needsTrustCheck({ trust, outcome }: ResultRecord): boolean {
  return !trust && !isOfEmptyFrame(outcome);
}
