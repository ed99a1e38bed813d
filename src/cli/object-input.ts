import type { AnalysisHost } from '../core/analysis/choose-psf.ts';
import { stepsOnEngine } from '../core/analysis/steps.ts';
import { withScan } from '../core/edits/scans.ts';
import { InputError } from '../core/errors.ts';
import { formatShape, type Grid, type Image, isInside } from '../core/image/image.ts';
import type { Study } from '../core/study/records.ts';
import { loadEngine } from '../workers/engine.ts';
import { FileStudy } from './file-study.ts';
import { type InputOptions, readInput } from './input.ts';
import { frameToMeasure } from './options/lines.ts';
import { type PointSourceOptions, readPointSource } from './options/methods.ts';
import { aboutFile } from './output.ts';

export interface ObjectOptions extends InputOptions, PointSourceOptions {
  readonly json?: boolean;
}

/** One frame of a file as a study, with its point source if one was given. */
export async function readForObjects(
  path: string,
  options: ObjectOptions,
  isReported = false,
): Promise<{ host: AnalysisHost; study: Study; scanId: string; image: Image }> {
  const input = await readInput(path, options);
  const image = await aboutFile(path, () => frameToMeasure(path, input));
  const files = new FileStudy('', input.details.scanner);
  const { timeAxis, scanAxis } = options;
  const { id, name, settings } = files.add(path, input, { timeAxis, scanAxis, isReported, isJudged: true });
  const pointSource = await readPointSource(options);
  const otherPsf = pointSource ? files.addPointSource(String(options.psf), pointSource) : settings.otherPsf;
  const study = {
    ...withScan(files.study, id, { settings: { ...settings, otherPsf } }),
    name: input.details.study ?? name,
  };
  return { host: { store: files.store, runStep: stepsOnEngine(await loadEngine()) }, study, scanId: id, image };
}

/** Refuses a place that is not in the scan. `what` names it in the message. */
export function checkPlaces(what: string, places: readonly (readonly number[])[], { shape }: Grid): void {
  const outside = places.find((place) => !isInside(place, shape));
  if (!outside) return;
  const form = shape.length === 3 ? 'SLICE,ROW,COL' : 'ROW,COL';
  throw new InputError(
    `${what} ${outside.join(',')} is not in its ${formatShape(shape)} pixels. Give ${form}, counted from 0.`,
  );
}
