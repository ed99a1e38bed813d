import { least } from 'd3-array';
import { METHODS, runLabel } from '../methods/table.ts';
import { activeFields, formatParameter, type Parameters, resolveParameters } from '../parameters.ts';
import { MAX_NAME_LENGTH } from './annotations.ts';
import type { PsfChoice, Recipe, ResultRecord, Study } from './records.ts';

const PSF_NAMES: Readonly<Record<PsfChoice['kind'], string>> = {
  scanner: 'scanner model',
  measured: 'measured PSF',
  blind: 'fitted PSF',
  fitted: 'chosen PSF',
};

function differencesFrom(preset: Parameters, { method, parameters }: Recipe): string[] {
  const { fields } = METHODS[method];
  const usual: Parameters = resolveParameters(fields, preset);
  return activeFields(fields, parameters)
    .filter(([key]) => key in parameters && parameters[key] !== usual[key])
    .map(([key, field]) => (field.isInName ? '' : `${field.label} ${formatParameter(field, parameters[key])}`));
}

/** A run's preset or else the settings in which it differs from the nearest one, and all else that it was given. */
export function settingsText(recipe: Recipe): string {
  const { presets, needsPsf } = METHODS[recipe.method];
  const candidates = Object.entries({ ...presets, Defaults: {} }).map(([name, preset]) => ({
    name,
    differences: differencesFrom(preset, recipe),
  }));
  const nearest = least(candidates, ({ differences }) => differences.length) ?? candidates[0];
  const changed = nearest.differences.filter(Boolean);
  const presetName = runLabel(recipe).includes(nearest.name) ? 'Defaults' : nearest.name;
  const given = [
    ...(recipe.psf && needsPsf(recipe.parameters) ? [PSF_NAMES[recipe.psf.kind]] : []),
    ...(recipe.sliceBySlice ? ['slice by slice'] : []),
    ...(recipe.support.length > 0 ? ['with a support'] : []),
  ];
  const settings = changed.length > 0 ? changed : [presetName].filter((name) => name !== 'Defaults');
  return [...settings, ...given].join(', ').replace(/^[a-z]/, (letter) => letter.toUpperCase()) || 'Defaults';
}

/** A name for a run that is being kept. No other kept run of its method on its scan has it. */
export function keptRunName({ results }: Study, { scan, recipe }: ResultRecord): string {
  const taken = results
    .filter((run) => run.scan === scan && runLabel(run.recipe) === runLabel(recipe))
    .map(({ keptAs }) => keptAs);
  const name = settingsText(recipe).slice(0, MAX_NAME_LENGTH - 8);
  for (let count = 1; ; count++) {
    // The number comes first, since a table or a pane may cut the end off.
    const numbered = count === 1 ? name : `(${count}) ${name}`;
    if (!taken.includes(numbered)) return numbered;
  }
}
