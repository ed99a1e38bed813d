import { measureScan } from '../../src/core/analysis/measure.ts';
import { fullWindow } from '../../src/core/display/window.ts';
import { gridOf, statisticsOf } from '../../src/core/image/image.ts';
import { FIRST_PLANE } from '../../src/core/image/planes.ts';
import { METHODS } from '../../src/core/methods/table.ts';
import { resolveParameters } from '../../src/core/parameters.ts';
import { geometryOf } from '../../src/core/study/geometry.ts';
import { methodRef, THE_SCAN } from '../../src/core/study/image-ref.ts';
import { DEFAULT_REPORT_OPTIONS } from '../../src/core/study/report-options.ts';
import { colourOf } from '../../src/core/study/series.ts';
import { lineOf, measurementInputOf, sourcesOf, spots } from '../core/measure/scenes.ts';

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

const drawable = (source) => ({
  ...source,
  colour: colourOf(source),
  window: source.window ?? fullWindow(source.image),
});

/** A scan as the report takes it. `images` are by series, and `results` say how some of them were made. */
export function scanOf(
  images,
  {
    annotations = [],
    results = {},
    origin = {},
    view = {},
    identity = {},
    name = 'scan',
    more = [],
    pictures = [],
  } = {},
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
  const own = sourcesOf(images).map((source) => ({
    ...drawable(source),
    ref: source.key in METHODS ? methodRef(source.key) : THE_SCAN,
    result: results[source.key] ?? (source.key in METHODS ? resultOf(source.key) : null),
  }));
  const input = measurementInputOf([...own, ...more.map(drawable)], annotations);
  return {
    record: {
      id: name,
      subjectId: null,
      givenHours: null,
      name,
      sourceSha256: CHECKSUM,
      origin: { ...read, grid: gridOf(scan), range: statisticsOf(scan.data), hasTruth: false, ...origin },
      geometry: geometryOf(scan),
    },
    identity: { subject: '', date: '', time: '', tracer: '', ...identity },
    frame: 0,
    annotations,
    view: { plane: FIRST_PLANE, colourMap: 'grey', smooth: true, lineId: null, ...view },
    input,
    measurements: measureScan(input),
    pictures: pictures.map(drawable),
    beside: [],
    missing: [],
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
    study: {
      name: 'A study',
      scanner: '',
      tags: [],
      notes: '',
      subjects: [scans].flat().map(({ identity }) => ({ id: identity.subject, name: identity.subject })),
      scans: [scans].flat().map(({ record, identity }) => ({ ...record, date: identity.date })),
      ...study,
    },
    scans: [scans].flat(),
    ironRows: [],
    tracers: [],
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
