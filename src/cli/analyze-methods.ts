import { InputError } from '../core/errors.ts';
import type { Image } from '../core/image/image.ts';
import { deconvolve } from '../core/methods/deconvolve.ts';
import { METHODS } from '../core/methods/table.ts';
import type { ScanDetails } from '../core/scan.ts';
import { geometryOf } from '../core/study/geometry.ts';
import { METHOD_IDS, type MethodId } from '../core/study/outcome.ts';
import type { Recipe } from '../core/study/records.ts';
import { runLabel, SERIES } from '../core/study/series.ts';
import { checkTrust } from '../core/trust/check.ts';
import { APP_VERSION } from '../core/version.ts';
import { checkMemory } from '../main/services/memory.ts';
import type { ReportImage, ReportScan } from '../report/input.ts';
import { loadEngine } from '../workers/engine.ts';
import { readMeasuredPsf, requestFor, scannerPsfFor, type MethodOptions } from './method-options.ts';
import { printNotice } from './output.ts';

export type Runs = Pick<ReportScan, 'images' | 'skipped'>;

/**
 * The scan, every method's result, and their residuals. A method that cannot take this scan is left out with its
 * reason. A parameter that is out of range stops the run before any work.
 */
export async function runMethods(
  path: string,
  scan: Image,
  details: ScanDetails,
  options: MethodOptions,
): Promise<Runs> {
  const requests = METHOD_IDS.map((method) => requestFor(method, options));
  const scanner = scannerPsfFor(options, scan, details);
  const measured = await readMeasuredPsf(options);
  const engine = await loadEngine({ threads: options.threads });

  function recipeOf(method: MethodId): Recipe {
    const { parameters, sliceBySlice = false } = requests[METHOD_IDS.indexOf(method)];
    const given = measured
      ? ({ kind: 'measured', scan: 0, geometry: geometryOf(measured.image, Boolean(options.transpose)) } as const)
      : scanner;
    const psf = METHODS[method].needsPsf(parameters)
      ? given
      : method === 'auto'
        ? { ...scanner, diameterNm: null }
        : null;
    return { method, parameters, sliceBySlice: sliceBySlice && scan.shape.length === 3, psf, support: [] };
  }

  function run(method: MethodId): ReportImage[] {
    const recipe = recipeOf(method);
    checkMemory(scan.shape, recipe);
    const context = { engine, psf: measured && recipe.psf?.kind === 'measured' ? measured : scanner };
    const { image, ...outcome } = deconvolve(scan, recipe, context);
    const { trust, residual } = checkTrust(scan, image, context);
    const label = runLabel(recipe);
    for (const notice of outcome.notices) printNotice(path, `${label}: ${notice}`);
    if (outcome.psf?.assumed)
      printNotice(path, `${label}: the PSF is assumed. Give --gradient and --diameter, or --psf.`);
    for (const { message } of trust.warnings) process.stderr.write(`${path}: warning: ${label}: ${message}\n`);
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
      { ...common, key: `residual:${method}`, label: `${label} residual`, image: residual },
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
  if (images.length === 1) throw new InputError(skipped[METHOD_IDS.indexOf('pocs')].reason);
  for (const { label, reason } of skipped) printNotice(path, `${label} is left out: ${reason}`);
  return { images, skipped };
}
