import type { Grid } from '../image/image.ts';
import { isOfEmptyFrame } from '../methods/empty-frame.ts';
import { METHOD_IDS, type MethodId, METHODS, runLabel, type RunRequest } from '../methods/table.ts';
import { activeFields, formatParameter, type Parameters, resolveParameters } from '../parameters.ts';
import { isSameData } from '../plain-data.ts';
import { scannerPsfOf } from '../psf/source.ts';
import type { ScanDetails } from '../scan.ts';
import type { PsfChoice, Recipe, ResultRecord, ScanRecord, Settings } from './records.ts';
import { isRegion, type Mark, type RegionShape, shapeOf } from './annotations.ts';

export function chosenPsf({ scanner, otherPsf }: Settings): PsfChoice {
  return otherPsf?.kind === 'blind' ? { kind: 'blind', gradientTPerM: scanner.gradientTPerM } : (otherPsf ?? scanner);
}

/** The settings of a new scan. Its PSF is fitted unless the file describes its own. */
export function firstSettings(grid: Grid, details: ScanDetails): Settings {
  const scanner = scannerPsfOf(grid, details);
  const otherPsf = scanner.gradientTPerM && scanner.diameterNm ? null : ({ kind: 'blind' } as const);
  const parameters = Object.fromEntries(METHOD_IDS.map((id) => [id, METHODS[id].firstParameters ?? {}]));
  return { scanner, otherPsf, parameters, sliceBySlice: false };
}

/** The supports, with the background regions if one of them takes its level from those. */
function supportRegions(marks: readonly Mark[]): RegionShape[] {
  const regions = marks.filter(isRegion);
  const usesBackground = regions.some(
    (region) => region.role === 'support' && region.kind === 'threshold' && region.rule.kind === 'background-sd',
  );
  return regions.filter(({ role }) => role === 'support' || (usesBackground && role === 'background'));
}

/** What a method would run with now. It holds only what can change the result, so two recipes can be compared. */
export function recipeOf(
  { settings, marks, origin }: Pick<ScanRecord, 'settings' | 'marks' | 'origin'>,
  method: MethodId,
): Recipe {
  const { fields, needsPsf, fitsPsf, takesSupport } = METHODS[method];
  const parameters: Parameters = resolveParameters(fields, settings.parameters[method] ?? {});
  // To be given the PSF that it would fit is its usual run.
  if (fitsPsf && settings.otherPsf?.kind === 'blind') parameters.usePsf = false;
  const own = fitsPsf ? { ...settings.scanner, diameterNm: null } : null;
  return {
    method,
    parameters,
    sliceBySlice: settings.sliceBySlice && origin.grid.shape.length === 3,
    psf: needsPsf(parameters) ? chosenPsf(settings) : own,
    support: takesSupport ? supportRegions(marks).map(shapeOf) : [],
  };
}

/** A recipe that an earlier release stored lacks the parameters that have been added since. */
function withDefaults(recipe: Recipe): Recipe {
  const defaults = resolveParameters(METHODS[recipe.method].fields, {});
  return { ...recipe, parameters: { ...defaults, ...recipe.parameters } };
}

export function sameRecipe(a: Recipe, b: Recipe): boolean {
  return isSameData(withDefaults(a), withDefaults(b));
}

/** The scanner's PSF is in millimetres, so a method that blurs with it cannot run on bare pixels. */
export function needsSpacing({ method, parameters, psf }: Recipe, { geometry }: ScanRecord): boolean {
  return METHODS[method].needsPsf(parameters) && psf?.kind === 'scanner' && !geometry.spacingMm;
}

/** The method, and the parameters that a reader of an exported file needs to repeat the run. */
export function describeRun({ method, parameters, sliceBySlice }: RunRequest): string {
  const settings = activeFields(METHODS[method].fields, parameters)
    .filter(
      ([key, field]) => !field.isInName && key in parameters && (!field.advanced || parameters[key] !== field.default),
    )
    .map(([key, field]) => `${field.label} ${formatParameter(field, parameters[key])}`);
  return [runLabel({ method, parameters }), ...settings, ...(sliceBySlice ? ['slice by slice'] : [])].join(', ');
}

export function needsTrustCheck({ trust, outcome }: ResultRecord): boolean {
  return !trust && !isOfEmptyFrame(outcome);
}
