import { gridOf, statisticsOf } from '../../src/core/image/image.ts';
import { METHODS } from '../../src/core/methods/table.ts';
import { resolveParameters } from '../../src/core/parameters.ts';
import { geometryOf } from '../../src/core/study/geometry.ts';
import { DEFAULT_REPORT_OPTIONS } from '../../src/core/study/report-options.ts';
import { firstView } from '../../src/core/study/view.ts';
import { lineOf, reviewOf, sourcesOf, spots } from '../core/measure/scenes.ts';

export const CHECKSUM = '0123456789abcdef'.repeat(4);
export const NO_WARNINGS = {
  residualOverNoise: 1.07,
  noise: 0.01,
  psf: { family: 'gaussian', driveAxis: 1, scalePx: [2, 2] },
  warnings: [],
};

export function resultOf(method, { parameters = {}, psf = null, support = [], ...more } = {}, outcome = {}) {
  return {
    recipe: {
      method,
      parameters: resolveParameters(METHODS[method].fields, parameters),
      sliceBySlice: false,
      psf,
      support,
    },
    outcome: { notices: [], facts: [], psf: null, fit: null, ...outcome },
    psnr: null,
    trust: NO_WARNINGS,
    appVersion: '0.9.8',
    ...more,
  };
}

/** A scan as the report takes it. `images` are by series, and `results` say how some of them were made. */
export function scanOf(
  images,
  { review = reviewOf([]), results = {}, origin = {}, view = {}, name = 'scan', more = [] } = {},
) {
  const scan = images.reconstruction;
  const read = {
    fileName: 'scan.npy',
    format: 'npy',
    variable: null,
    frames: 1,
    details: {},
    notices: [],
    madeWith: null,
  };
  return {
    record: {
      name,
      sourceSha256: CHECKSUM,
      origin: { ...read, grid: gridOf(scan), range: statisticsOf(scan.data), hasTruth: false, ...origin },
      geometry: geometryOf(scan),
      review,
      view: { ...firstView(scan.shape, false), ...view },
    },
    images: [
      ...sourcesOf(images).map((source) => ({
        ...source,
        window: null,
        result: results[source.key] ?? (source.key in METHODS ? resultOf(source.key) : null),
      })),
      ...more,
    ],
    skipped: [],
  };
}

export function inputOf(scans, { study = {}, ...options } = {}) {
  return {
    options: {
      ...DEFAULT_REPORT_OPTIONS,
      ...options,
      sections: { ...DEFAULT_REPORT_OPTIONS.sections, ...options.sections },
    },
    createdAt: '2024-03-04T05:06:07.000Z',
    study: { name: 'A study', subject: '', date: '', tracer: '', scanner: '', tags: [], notes: '', ...study },
    scans: [scans].flat(),
  };
}

/** Vials in a row on 0.5 mm pixels, 10 mm apart: 4 mm wide in the scan and 2 mm after POCS. */
export function vialRow(count) {
  const shape = [25, 20 * count + 21];
  const row = (fwhm) =>
    spots(
      shape,
      Array.from({ length: count }, (_, nth) => ({ at: [12, 20 + 20 * nth], fwhm })),
      { spacingMm: [0.5, 0.5] },
    );
  return { images: { reconstruction: row(4), pocs: row(2) }, line: lineOf([12, 0], [12, shape[1] - 1]) };
}
