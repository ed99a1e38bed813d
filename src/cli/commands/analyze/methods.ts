import { range } from 'd3-array';
import { RESAMPLE_COUNT } from '../../../core/analysis/resampling.ts';
import { runMethod } from '../../../core/analysis/run.ts';
import type { Engine } from '../../../core/engine/engine.ts';
import { InputError } from '../../../core/errors.ts';
import type { Image } from '../../../core/image/image.ts';
import { METHOD_IDS, METHODS, runLabel, type MethodId } from '../../../core/methods/table.ts';
import type { MeasuredPsf, PsfSource } from '../../../core/psf/source.ts';
import type { ScanDetails } from '../../../core/scan.ts';
import { geometryOf } from '../../../core/study/geometry.ts';
import { recipeOf } from '../../../core/study/recipe.ts';
import type { Recipe, ScanRecord, Settings } from '../../../core/study/records.ts';
import { SERIES } from '../../../core/study/series.ts';
import { APP_VERSION } from '../../../core/version.ts';
import { checkMemory } from '../../../main/services/memory.ts';
import { isResidual, type ReportImage, type ReportScan } from '../../../report/input.ts';
import { requestFor, scannerPsfFor, type MethodOptions } from '../../options/methods.ts';
import { printNotice, printWarning } from '../../output.ts';
import { FrameScheduler, mapConcurrently } from '../../scheduler.ts';

export type Runs = Pick<ReportScan, 'images' | 'skipped'>;

/** The flags as the window's forms would hold them. Refuses a value that is out of range. */
export function settingsFor(
  options: MethodOptions,
  scan: Image,
  details: ScanDetails,
  psf: MeasuredPsf | null,
): Settings {
  return {
    scanner: scannerPsfFor(options, scan, details),
    otherPsf: psf && { kind: 'measured', scan: 0, geometry: geometryOf(psf.image, Boolean(options.transpose)) },
    parameters: Object.fromEntries(METHOD_IDS.map((method) => [method, requestFor(method, options).parameters])),
    sliceBySlice: options.sliceBySlice ?? false,
  };
}

const psfOf = ({ psf }: Recipe, { scanner }: Settings, measured: MeasuredPsf | null): PsfSource =>
  measured && psf?.kind === 'measured' ? measured : scanner;

/** Gives each result its resamples, from which its widths take their uncertainty. */
export async function withResamples(
  { images, skipped }: Runs,
  settings: Settings,
  measured: MeasuredPsf | null,
  threads: number | undefined,
): Promise<Runs> {
  const scheduler = new FrameScheduler(threads, 1);
  const resampled: ReportImage[] = [];
  try {
    for (const each of images) {
      if (!each.result || isResidual(each)) {
        resampled.push(each);
        continue;
      }
      const { recipe } = each.result;
      const job = { image: images[0].image, request: recipe, psf: psfOf(recipe, settings, measured) };
      const runs = await mapConcurrently(range(RESAMPLE_COUNT), scheduler.cores, (resample) =>
        scheduler.run({ ...job, resample }, RESAMPLE_COUNT, () => undefined),
      );
      resampled.push({ ...each, resamples: runs.map(({ image }) => image) });
    }
  } finally {
    await scheduler.close();
  }
  return { images: resampled, skipped };
}

/** The scan, every method's result, and their residuals. A method that cannot take this scan is left out with its reason. */
export function runMethods(
  path: string,
  scan: Image,
  record: Pick<ScanRecord, 'settings' | 'review' | 'origin'>,
  measured: MeasuredPsf | null,
  engine: Engine,
): Runs {
  function run(method: MethodId): ReportImage[] {
    const recipe = recipeOf(record, method);
    checkMemory(scan, recipe);
    const { image, outcome, trust, warnings, residual } = runMethod(
      { image: scan, request: recipe, psf: psfOf(recipe, record.settings, measured), check: 'full' },
      engine,
    );
    const label = runLabel(recipe);
    for (const notice of outcome.notices) printNotice(path, `${label}: ${notice}`);
    if (outcome.psf?.assumed)
      printNotice(path, `${label}: the PSF is assumed. Give --gradient and --diameter, or --psf.`);
    for (const { message } of warnings) printWarning(path, `${label}: ${message}`);
    const common = {
      series: method,
      window: null,
      result: { recipe, outcome, psnr: null, trust, appVersion: APP_VERSION },
    };
    return [
      {
        ...common,
        key: method,
        label,
        image,
        psfFileName: recipe.psf?.kind === 'measured' ? measured?.name : undefined,
      },
      { ...common, key: `residual:${method}`, label: `${label} residual`, image: residual as Image },
    ];
  }

  const series = 'reconstruction';
  const images: ReportImage[] = [
    { key: series, label: SERIES[series].label, series, image: scan, window: null, result: null },
  ];
  const skipped: Runs['skipped'][number][] = [];
  for (const method of METHOD_IDS) {
    try {
      images.push(...run(method));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      skipped.push({ label: SERIES[method].label, reason: error.message });
    }
  }
  if (images.length === 1)
    throw new InputError(skipped[METHOD_IDS.findIndex((id) => !METHODS[id].needsPsf({}))].reason);
  for (const { label, reason } of skipped) printNotice(path, `${label} is left out: ${reason}`);
  return { images, skipped };
}
