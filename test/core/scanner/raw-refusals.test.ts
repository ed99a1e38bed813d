import { expect, test } from 'vitest';
import { InputError } from '../../../src/core/errors.ts';
import { mdfBytes, pointScan, range, readBytes, readRaw } from './point-scan.ts';
import * as as from './raw-edits.ts';

const base = pointScan();
const { mapField, withFields } = as;
const drive = (name) => `acquisition/drivefield/${name}`;
const allDriven = mapField(drive('strength'), () => [[0.012], [0.012], [0.012]]);
const diagonal = (x, y, z) => [
  [
    [x, 0, 0],
    [0, y, 0],
    [0, 0, z],
  ],
];
const zigzag = (places) => places.map(([, y, z], i) => [i * 1e-4, y, z]);

test.each([
  [/a Lissajous scan/, as.edited(base, allDriven, withFields({ [drive('divider')]: [[102], [96], [99]] }))],
  [/several axes at one frequency/, allDriven(base)],
  [/field-free line/, withFields({ 'scanner/topology': 'FFL' })(base)],
  [/field-free line/, mapField('acquisition/gradient', () => diagonal(-2.4, 0, 2.4))(base)],
  [
    /gradient changes or rotates/,
    mapField('acquisition/gradient', (each, i) => (i < 9 ? each : diagonal(2, -4, 2)))(base),
  ],
  [/calibration scan/, withFields({ 'calibration/size': [3, 3, 1] })(base)],
  [/spectrometer/, withFields({ 'scanner/topology': 'MPS' })(base)],
  [/"triangle" waveform/, mapField(drive('waveform'), () => ['triangle'])(base)],
  [/sparsity transform/, withFields({ 'measurement/isSparsityTransformed': 1 })(base)],
  [/do not form a raster/, pointScan({ reorder: zigzag })],
  [/no overlap.*patch overlap/, pointScan({ centresMm: [-25, -12.5, 0, 12.5, 25] })],
  [/sampling rate gives 6 samples/, pointScan({ samples: 6 })],
  [/leaves out harmonic 2/, as.selecting([4, 5, 6], 1)(base)],
  [/all of its frames are background/, as.withFrames([null])(base)],
  [/signal is zero/, as.scaled(0)(base)],
  [/NaN or infinity/, as.eachRow((row, _, period) => (period === 7 ? row.with(3, NaN) : row))(base)],
  [/too large for single precision/, as.scaled(1e42)({ ...base, dtype: '<d' })],
  [/contradicts isFourierTransformed/, withFields({ 'measurement/isFourierTransformed': 1 })(base)],
  [/does not match the 75 periods/, withFields({ 'acquisition/offsetField': range(9).map(() => [[0, 0, 0]]) })(base)],
  [/dataConversionFactor/, withFields({ 'acquisition/receiver/dataConversionFactor': [[0, 0]] })(base)],
  [/transferFunction does not match/, withFields({ 'acquisition/receiver/transferFunction': [[1, 1, 1]] })(base)],
  ...['acquisition/gradient', 'acquisition/offsetField', drive('phase'), drive('strength')].map((path) => [
    new RegExp(`lacks /${path}`),
    withFields({ [path]: undefined })(base),
  ]),
])('refuses: %s', async (message, scan) => {
  const error = await readRaw(scan).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.each([
  [{ pixelMm: 0 }, /Pixel size must be/],
  [{ relaxationUs: -1 }, /Relaxation time must be/],
  [{ receiveChannel: 2 }, /Receive channel: the file has 1 channel/],
])('refuses the setting %j by name', async (options, message) => {
  await expect(readRaw(base, options)).rejects.toThrow(message);
});

/** Either a finite image, or one line that was written for this case and is no library's exception passed on. */
async function expectImageOrRefusal(reading, what) {
  const outcome = await reading.catch((error) => error);
  if (outcome instanceof Error) {
    expect(outcome, what).toBeInstanceOf(InputError);
    expect(outcome.cause, what).toBeUndefined();
    expect(outcome.message, what).toMatch(/^[^\n]+\.$/);
  } else {
    expect(
      outcome.frames.every(({ data }) => data.every(Number.isFinite)),
      what,
    ).toBe(true);
  }
}

const small = pointScan({ linesMm: [0, 1], centresMm: [-15, -10, -5, 0, 5, 10, 15], samples: 32 });

test('a file that is cut off anywhere is refused as cut short or damaged', async () => {
  const bytes = await mdfBytes(small);
  const random = as.randomFrom(3);
  for (const length of range(40).map(() => 8 + Math.floor(random() * (bytes.length - 8)))) {
    await expect(readBytes(bytes.slice(0, length)), `${length} bytes`).rejects.toThrow(/cut short|damaged/);
  }
});

test('altered bytes give an image or a clear refusal', async () => {
  const bytes = await mdfBytes(small);
  const random = as.randomFrom(4);
  for (const trial of range(150)) {
    const altered = bytes.slice();
    for (let i = 0; i < 4; i++) altered[Math.floor(random() * bytes.length)] = 256 * random();
    await expectImageOrRefusal(readBytes(altered), `trial ${trial}`);
  }
});

test('an absurd value or shape in any field gives an image or a clear refusal', async () => {
  const full = as.edited(small, as.throughReceiver(as.lowPass(6)), as.withFrames([1, null]), as.asIntegers('<h', 0));
  const deep = (value, change) => (Array.isArray(value) ? value.map((each) => deep(each, change)) : change(value));
  for (const [path, value] of Object.entries(full.fields)) {
    const times = [0, -1, 1e-300, 1e-6, 1e6, 1e300, NaN].map((factor) =>
      deep(value, (each) => factor * (each.r ?? each)),
    );
    for (const [i, other] of [...times, 'text', 1, [1, 2], [value, value]].entries()) {
      await expectImageOrRefusal(readRaw(withFields({ [path]: other })(full)), `${path}, case ${i}`);
    }
  }
});
