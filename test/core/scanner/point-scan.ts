// A second model of the scanner that shares no code with the product: point sources, the Langevin magnetisation and
// its derivative in time. It never forms a PSF, a field-free point or a speed.
import { loadHdf5 } from '../../../src/formats/hdf5/read.ts';
import { readScan } from '../../../src/formats/read.ts';

export const SAMPLES = 64;
export const range = (count) => Array.from({ length: count }, (_, i) => i);

const DEFAULTS = {
  gradient: [-4.8, 2.4, 2.4],
  driveAxis: 2,
  lineAxis: 0,
  linesMm: [-1, 0, 1],
  /** Along the remaining axis. */
  slicesMm: [0],
  centresMm: range(25).map((i) => -30 + 2.5 * i),
  strengthT: 0.015,
  frequencyHz: 10_000,
  samples: SAMPLES,
  phaseOf: () => 0,
  saturationT: 0.004,
  /** Across the lines, along them, and the amount. */
  sources: [
    [0, -11, 1],
    [1, 9, 0.6],
  ],
  reorder: (patches) => patches,
};

function pointAt({ lineAxis, driveAxis }, acrossMm, alongMm, sliceMm = 0) {
  return range(3).map((axis) => 1e-3 * (axis === lineAxis ? acrossMm : axis === driveAxis ? alongMm : sliceMm));
}

/** The slope of the magnetisation along the drive axis, against the field along it. */
function susceptibility(model, uniformT) {
  const magnetisation = (extraT) =>
    model.sources.reduce((sum, [acrossMm, alongMm, amount]) => {
      const field = pointAt(model, acrossMm, alongMm).map(
        (metres, axis) => model.gradient[axis] * metres + uniformT[axis],
      );
      field[model.driveAxis] += extraT;
      const r = Math.hypot(...field) / model.saturationT;
      return sum + (amount * (1 / Math.tanh(r) - 1 / r) * field[model.driveAxis]) / Math.hypot(...field);
    }, 0);
  const stepT = 1.0123e-5;
  return (magnetisation(stepT) - magnetisation(-stepT)) / (2 * stepT);
}

const cancelling = (model, point) => point.map((metres, axis) => -model.gradient[axis] * metres);

/** A raw scan as plain arrays, with `signal` indexed by frame, period, channel and sample. */
export function pointScan(settings = {}) {
  const model = { ...DEFAULTS, ...settings };
  const { driveAxis, strengthT, samples, frequencyHz } = model;
  const places = model.slicesMm.flatMap((slice) =>
    model.linesMm.flatMap((line) => model.centresMm.map((centre) => pointAt(model, line, centre, slice))),
  );
  const offsets = model.reorder(places).map((place) => cancelling(model, place));
  const periods = offsets.map((offset, period) => [
    range(samples).map((n) => {
      const angle = (2 * Math.PI * n) / samples + model.phaseOf(period);
      const field = offset.map((tesla, axis) => tesla + (axis === driveAxis ? strengthT * Math.sin(angle) : 0));
      return -1e-4 * susceptibility(model, field) * strengthT * Math.cos(angle);
    }),
  ]);
  const onDriveAxis = (value) => range(3).map((axis) => [axis === driveAxis ? value : 0]);
  const matrix = model.gradient.map((value, row) => range(3).map((column) => (row === column ? value : 0)));
  const fields = {
    version: '2.1.0',
    'scanner/topology': 'FFP',
    'acquisition/gradient': offsets.map(() => [matrix]),
    'acquisition/offsetField': offsets.map((offset) => [offset]),
    'acquisition/drivefield/baseFrequency': frequencyHz * samples,
    'acquisition/drivefield/cycle': 1 / frequencyHz,
    'acquisition/drivefield/divider': range(3).map(() => [samples]),
    'acquisition/drivefield/waveform': range(3).map(() => ['sine']),
    'acquisition/drivefield/strength': offsets.map(() => onDriveAxis(strengthT)),
    'acquisition/drivefield/phase': offsets.map((_, period) => onDriveAxis(model.phaseOf(period))),
    'acquisition/receiver/bandwidth': (frequencyHz * samples) / 2,
    'acquisition/receiver/numSamplingPoints': samples,
  };
  return { model, fields, signal: [periods], dtype: '<f' };
}

/** The worst difference from the model's own image, as a share of its range, with scale and line offsets left free. */
export function errorOf({ data, shape, spacingMm }, model = DEFAULTS) {
  const columns = shape.at(-1);
  const centred = (line) => {
    const mean = line.reduce((a, b) => a + b) / columns;
    return line.map((value) => value - mean);
  };
  const lines = model.slicesMm.flatMap((slice) => model.linesMm.map((line) => [line, slice]));
  if (lines.length * columns !== data.length) return Infinity;
  const wanted = lines.flatMap(([line, slice]) =>
    centred(
      range(columns).map((i) =>
        susceptibility(
          model,
          cancelling(model, pointAt(model, line, (i - (columns - 1) / 2) * spacingMm.at(-1), slice)),
        ),
      ),
    ),
  );
  const found = lines.flatMap((_, row) => centred([...data.subarray(row * columns, (row + 1) * columns)]));
  const scale = Math.hypot(...wanted) / Math.hypot(...found);
  return (
    Math.max(...found.map((value, i) => Math.abs(scale * value - wanted[i]))) /
    (Math.max(...wanted) - Math.min(...wanted))
  );
}

const shapeOf = (value) => (Array.isArray(value) ? [value.length, ...shapeOf(value[0])] : []);

/** Nested arrays, or { data, shape }, become datasets. Their leaves are numbers, strings, or { r, i } for complex values. */
export async function mdfBytes({ fields, signal, dtype }) {
  const { h5, path } = await loadHdf5();
  const file = new h5.File(path, 'w');
  for (const [entry, value] of Object.entries({ 'measurement/data': signal, ...fields })) {
    if (value === undefined) continue;
    const parts = entry.split('/');
    const group = parts.slice(0, -1).reduce((parent, name) => parent.get(name) ?? parent.create_group(name), file);
    const values = [value].flat(Infinity);
    const dataset = { name: parts.at(-1), shape: shapeOf(value) };
    if (value.shape) {
      group.create_dataset({ ...dataset, ...value });
    } else if (typeof values[0] === 'object') {
      const data = new Map(['r', 'i'].map((part) => [part, Float32Array.from(values, (each) => each[part])]));
      group.create_dataset({ ...dataset, data });
    } else {
      const type = typeof values[0] === 'string' ? 'S' : value === signal ? dtype : '<d';
      group.create_dataset({ ...dataset, data: values, dtype: type });
    }
  }
  file.close();
  const bytes = h5.Module.FS.readFile(path);
  h5.Module.FS.unlink(path);
  return bytes;
}

export const readBytes = (bytes, options) => readScan([{ name: 'raw.mdf', bytes }], options);
export const readRaw = async (scan, options) => readBytes(await mdfBytes(scan), options);
