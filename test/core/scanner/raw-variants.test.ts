import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { statisticsOf } from '../../../src/core/image/image.ts';
import { scannerPsfOf } from '../../../src/core/psf/source.ts';
import { brightestLps } from '../../formats/places.ts';
import { errorOf, mdfBytes, pointScan, range, readBytes, readRaw, SAMPLES } from './point-scan.ts';
import * as as from './raw-edits.ts';

const { edited } = as;
const base = pointScan();
const peakOf = (image) => statisticsOf(image.data).max;
const basePeak = peakOf((await readRaw(base)).frames[0]);
const shuffled = (patches) => patches.map((_, i) => patches[(i * 31) % patches.length]);
const feedthrough = as.eachRow((row) =>
  row.map((value, n) => value + 0.01 * Math.sin((2 * Math.PI * n) / SAMPLES + 1)),
);
const notch = (k) => (k < 2 ? { r: 0, i: 0 } : { r: -50 * Math.cos(0.2 * k), i: 50 * Math.sin(0.2 * k) });

describe('one scan, however it is stored, gives the same image on the same scale', () => {
  test.each([
    ['time data', []],
    ['the fundamental removed', [as.filtered((k) => ({ r: Number(k !== 1), i: 0 }))]],
    ['feedthrough far above the signal', [feedthrough]],
    ['the other polarity', [as.scaled(-1)]],
    ['frequency data', [as.asSpectrum]],
    [
      'frequencies selected, counted from 1',
      [
        as.selecting(
          range(26).map((k) => k + 2),
          1,
        ),
      ],
    ],
    [
      'frequencies selected, counted from 0',
      [
        as.selecting(
          range(26).map((k) => k + 2),
          0,
        ),
      ],
    ],
    [
      'frequencies selected, in any order',
      [
        as.selecting(
          range(29).map((k) => 2 + ((k * 7) % 29)),
          1,
        ),
      ],
    ],
    ['Int16 with a conversion factor', [as.asIntegers('<h', 500)]],
    ['UInt16 with an offset', [as.asIntegers('<H', 32768)]],
    ['Int32', [as.asIntegers('<i', 0)]],
    ['background frames on both sides', [as.withFrames([null, 1, null])]],
    ['the frame axis last', [as.withFrames([null, 1]), as.framesLast]],
    ['frequency data with the frame axis last', [as.withFrames([1, null]), as.asSpectrum, as.framesLast]],
    ['a transfer function from the magnetic moment', [as.fromMoment(as.lowPass(6))]],
    ['a low-pass receiver', [as.throughReceiver(as.lowPass(6))]],
    ['a receiver that inverts, delays and blocks the fundamental', [as.throughReceiver(notch)]],
    [
      'a receiver and a selection',
      [
        as.throughReceiver(as.lowPass(6)),
        as.selecting(
          range(26).map((k) => k + 2),
          1,
        ),
      ],
    ],
    [
      'a transfer function that is already corrected',
      [
        as.withFields({
          'acquisition/receiver/transferFunction': [range(33).map(notch)],
          'measurement/isTransferFunctionCorrected': 1,
        }),
      ],
    ],
    ['three coils', [as.amongChannels(3, 2, 2)]],
    ['three coils, z first', [as.amongChannels(3, 0, 0.1)]],
    ['two coils', [as.amongChannels(2, 1, 0.01)]],
    ['one drive channel', [as.oneDriveChannel]],
    ['three drive periods in a cycle', [as.periodsInCycle(3)]],
    ['no cycle', [as.withFields({ 'acquisition/drivefield/cycle': undefined })]],
    [
      'the gradient stored once',
      [as.withFields({ 'acquisition/gradient': base.fields['acquisition/gradient'].slice(0, 1) })],
    ],
    ['the gradient as its diagonal', [as.mapField('acquisition/gradient', () => base.model.gradient)]],
  ])('%s', async (_, edits) => {
    const { frames, notices } = await readRaw(edited(base, ...edits));
    expect(frames).toHaveLength(1);
    expect(frames[0]).toMatchObject({ shape: [3, 301], axes: ['x', 'z'], driveAxis: 1, spacingMm: [1, 0.2] });
    expect(errorOf(frames[0])).toBeLessThan(1e-3);
    expect(peakOf(frames[0]) / basePeak).toBeCloseTo(1, 3);
    expect(notices.join()).not.toMatch(/disagree|not clear|too wide|ahead/);
  });
});

describe('other sequences', () => {
  const alongX = { driveAxis: 0, lineAxis: 1, strengthT: 0.03, saturationT: 0.008 };
  test.each([
    ...[Math.PI / 2, -Math.PI, 0.7, -2].map((phase) => [`a drive phase of ${phase}`, { phaseOf: () => phase }, 'xz']),
    ['a phase for each patch', { phaseOf: (period) => 3 * Math.sin(period) }, 'xz'],
    ['patches in any order', { reorder: shuffled }, 'xz'],
    ['each patch twice', { reorder: (patches) => [...patches, ...patches.toReversed()] }, 'xz'],
    ['gradients of the other sign', { gradient: [4.8, -2.4, -2.4] }, 'xz'],
    ['a negative strength', { strengthT: -0.015 }, 'xz'],
    ['an odd number of samples', { samples: 63 }, 'xz'],
    ['20 % overlap', { centresMm: range(7).map((i) => 10 * i - 30) }, 'xz'],
    ['one patch for each line', { centresMm: [0], strengthT: 0.06, samples: 256 }, 'xz'],
    ['one line', { linesMm: [0] }, 'xz'],
    ['lines 0.05 mm apart', { linesMm: [-0.05, 0, 0.05] }, 'xz'],
    ['lines across y', { lineAxis: 1 }, 'yz'],
    ['the drive along x', alongX, 'yx'],
    ['a volume', { slicesMm: [0, 2] }, 'yxz'],
  ])('%s', async (_, settings, axes) => {
    const scan = pointScan(settings);
    for (const each of [scan, edited(scan, as.oneDriveChannel, as.scaled(-1), as.asSpectrum)]) {
      const [image] = (await readRaw(each)).frames;
      expect(image.axes.join('')).toBe(axes);
      expect(errorOf(image, scan.model)).toBeLessThan(2e-3);
    }
  });

  test('one drive channel is found to lie along z in heavy noise too', async () => {
    const { frames, notices } = await readRaw(edited(base, as.oneDriveChannel, as.noisy(0.3)));
    expect(frames[0].shape).toEqual([3, 301]);
    expect(notices.join()).toMatch(/taken to be along z/);
  });

  test('measured offset fields may scatter', async () => {
    const random = as.randomFrom(2);
    const scatter = as.mapField('acquisition/offsetField', ([field]) => [
      field.map((tesla) => tesla + 1e-4 * (random() - 0.5)),
    ]);
    const { frames, notices } = await readRaw(scatter(base));
    expect(errorOf(frames[0])).toBeLessThan(0.01);
    expect(notices.join()).toMatch(/taken as one line/);
  });

  test('a missing line is interpolated, and reported', async () => {
    const { frames, notices } = await readRaw(pointScan({ linesMm: [-2, -1, 0, 2] }));
    const row = (index) => frames[0].data.subarray(301 * index, 301 * (index + 1));
    expect(frames[0].shape).toEqual([5, 301]);
    expect(row(3)[100] / (row(2)[100] + row(4)[100])).toBeCloseTo(0.5, 5);
    expect(notices.join()).toMatch(/unevenly spaced along x/);
  });

  test('tracer at the edge keeps the overscan and its sign', async () => {
    const scan = pointScan({ sources: [[0, 29, 1]] });
    for (const sign of [1, -1]) {
      const { frames, madeWith } = await readRaw(as.scaled(sign)(scan));
      expect(madeWith.overscan).toBe('keep');
      expect(errorOf(frames[0], scan.model)).toBeLessThan(2e-3);
    }
  });

  test('a line with no empty end keeps its sign', async () => {
    const scan = pointScan({ sources: [[9, -17, 1]], linesMm: [0] });
    for (const sign of [1, -1])
      expect(errorOf((await readRaw(as.scaled(sign)(scan))).frames[0], scan.model)).toBeLessThan(2e-3);
  });
});

describe('frames', () => {
  const amountsIn = ({ frames }) => frames.map((frame) => +(peakOf(frame) / basePeak).toFixed(3));
  const series = as.withFrames([1, null, 3, 0.5])(base);

  test('each becomes an image, in either axis order', async () => {
    expect(amountsIn(await readRaw(series))).toEqual([1, 3, 0.5]);
    expect(amountsIn(await readRaw(as.framesLast(series)))).toEqual([1, 3, 0.5]);
  });

  test('they can be averaged', async () => {
    expect(amountsIn(await readRaw(series, { averageFrames: true }))).toEqual([1.5]);
  });

  test('a permutation puts them back in order', async () => {
    const permuted = as.withFields({
      'measurement/isFramePermutation': 1,
      'measurement/framePermutation': [4, 2, 1, 3],
    });
    expect(amountsIn(await readRaw(permuted(series)))).toEqual([3, 0.5, 1]);
  });

  test('a background that is already subtracted is not subtracted again', async () => {
    const flags = { 'measurement/isBackgroundFrame': [0, 1], 'measurement/isBackgroundCorrected': 1 };
    expect(amountsIn(await readRaw(edited(base, as.withFrames([1, 0.5]), as.withFields(flags))))).toEqual([1]);
  });
});

describe('relaxation', () => {
  test.each([0.5, 2, 8])('%s µs is estimated from a noisy signal', async (us) => {
    const { madeWith } = await readRaw(edited(base, as.relaxed(us), as.noisy(0.01)));
    expect(Math.abs(madeWith.relaxationUs / us - 1)).toBeLessThan(0.05);
  });

  test('noise alone shows none', async () => {
    expect((await readRaw(as.noisy(0.1)(base))).madeWith.relaxationUs).toBe(0);
  });

  test('the delay by half of it brings the image nearer to the one without', async () => {
    const scan = as.relaxed(3)(base);
    const [delayed, plain] = await Promise.all([3, 0].map((relaxationUs) => readRaw(scan, { relaxationUs })));
    expect(errorOf(delayed.frames[0])).toBeLessThan(0.7 * errorOf(plain.frames[0]));
  });
});

describe('what a file gets wrong is reported', () => {
  const phaseOff = (rad) =>
    as.mapField('acquisition/drivefield/phase', (channels) => channels.map(([phase]) => [phase + rad]));
  const shortCycle = as.withFields({ 'acquisition/drivefield/cycle': 1 / base.model.frequencyHz });
  test.each([
    [/agree only if the drive's phase is -90°/, [phaseOff(Math.PI / 2)], 1e-3],
    [/agree only if each patch holds 3 drive periods/, [as.periodsInCycle(3), shortCycle], 1e-3],
    [/runs 11° of the drive period ahead/, [phaseOff(-0.2)], 0.2],
    [/ends at harmonic 4.*too wide/, [as.selecting([2, 3, 4], 1)], 0.2],
    [/lacks 1 harmonic between 2 and 9/, [as.selecting([2, 3, 4, 5, 6, 8, 9], 1)], 0.2],
    [/patches disagree/, [as.noisy(100)], 2],
  ])('%s', async (notice, edits, mostError) => {
    const { frames, notices } = await readRaw(edited(base, ...edits));
    expect(notices.join('\n')).toMatch(notice);
    expect(errorOf(frames[0])).toBeLessThan(mostError);
  });
});

test('the settings that were found give the same image again, with nothing left to assume', async () => {
  const scan = edited(base, as.relaxed(2), as.amongChannels(3, 0, 0.1), as.oneDriveChannel, as.scaled(-1));
  const first = await readRaw(scan);
  const again = await readRaw(scan, first.madeWith);
  expect(first.madeWith).toMatchObject({ sweepAxis: 'z', receiveChannel: 1, polarity: 'reverse', relaxationUs: 2 });
  expect(again.frames).toEqual(first.frames);
  expect(again.notices).toEqual([]);
});

test('the pixel size is the one asked for', async () => {
  for (const pixelMm of [0.03, 0.75]) {
    const [image] = (await readRaw(base, { pixelMm })).frames;
    expect(image).toMatchObject({ shape: [3, 60 / pixelMm + 1], spacingMm: [1, pixelMm] });
    expect(errorOf(image)).toBeLessThan(2e-3);
  }
});

test("the file's gradients become the default PSF", async () => {
  const { frames, details } = await readRaw(base);
  expect(scannerPsfOf(frames[0], details).gradientTPerM).toEqual([4.8, 2.4]);
});

test.each(['integers', 'spectra'])('a file of %s that NumPy simulated and h5py wrote', async (name) => {
  const { frames, madeWith } = await readBytes(readFileSync(join(import.meta.dirname, 'h5py', `${name}.mdf`)));
  expect(madeWith.relaxationUs).toBe(0);
  expect(errorOf(frames[0])).toBeLessThan(1e-3);
});

describe('a transfer function', () => {
  const receivers = { voltage: as.throughReceiver(as.lowPass(6)), moment: as.fromMoment(as.lowPass(6)) };
  const scans = { overlapping: base, 'one patch a line': pointScan({ centresMm: [-9] }) };
  const cases = Object.keys(receivers).flatMap((from) =>
    Object.keys(scans).flatMap((name) => [0, 4].map((us) => [from, name, us])),
  );

  test.each(cases)('from the %s is recognised: %s, relaxation %i µs', async (from, name, us) => {
    const scan = edited(scans[name], as.relaxed(us || 1e-9), receivers[from], as.noisy(0.03));
    expect((await readRaw(scan)).madeWith.transferFunction).toBe(from);
  });

  test('is taken as the user says', async () => {
    const { frames } = await readRaw(edited(base, receivers.moment), { transferFunction: 'voltage' });
    expect(errorOf(frames[0])).toBeGreaterThan(0.1);
  });
});

test('the image lies where the patches did, and its frames are timed', async () => {
  const scan = pointScan({ slicesMm: [0.5], sources: [[1, 9, 1]] });
  const { frames, details } = await readRaw(edited(scan, as.withFrames([1, 2])));
  const [x, y, z] = brightestLps(frames[0]);
  expect([x, y]).toEqual([1, 0.5]);
  expect(frames[0].affineLps[2][3]).toBe(-30);
  expect(Math.abs(z - 9)).toBeLessThan(0.5);
  expect(details.frameSeconds).toBeCloseTo(75 / 10_000, 9);
});

describe('a signal that is too large to hold', () => {
  const small = pointScan({ linesMm: [0, 1], centresMm: [-12, -9] });

  /** Int16, with each patch repeated, and frames of twice and no tracer in turn after one of background. */
  async function large(frames, repeats, fields = {}) {
    const { signal, fields: own } = edited(small, as.asIntegers('<h', 0));
    const frame = Int16Array.from(signal[0].flatMap(([row]) => range(repeats).flatMap(() => row)));
    const data = new Int16Array(frames * frame.length);
    for (let nth = 1; nth < frames; nth += 2) data.set(frame, nth * frame.length);
    const repeated = (path) => ({ [path]: own[path].flatMap((value) => Array(repeats).fill(value)) });
    const perPeriod = ['gradient', 'offsetField', 'drivefield/strength', 'drivefield/phase'].map((name) =>
      repeated(`acquisition/${name}`),
    );
    const roles = { 'measurement/isBackgroundFrame': range(frames).map((nth) => Number(nth === 0)) };
    const shape = [frames, 4 * repeats, 1, SAMPLES];
    return mdfBytes({ fields: Object.assign(own, ...perPeriod, roles, fields), signal: { data, shape } });
  }

  test.each([
    ['its 262144 frames', 2 ** 18 + 1, 1, 1, 0.5],
    ['the 1000 periods of each patch', 263, 1000, 262, 1],
  ])('is averaged over %s', async (over, frameCount, repeats, left, share) => {
    const { frames, notices } = await readBytes(await large(frameCount, repeats));
    const [expected] = (await readRaw(small)).frames;
    expect(notices[0]).toContain(over);
    expect(frames).toHaveLength(left);
    expect([...frames[0].data]).toEqual(
      Array.from(expected.data, (value) => expect.closeTo(share * value, 3 - Math.log10(peakOf(expected)))),
    );
  });

  test('is refused for its trajectory and not its size, if that is a Lissajous figure', async () => {
    const fields = {
      'acquisition/drivefield/strength': [[[0.012], [0.012], [0]]],
      'acquisition/drivefield/divider': [[102], [96], [99]],
    };
    await expect(readBytes(await large(2 ** 18 + 1, 1, fields))).rejects.toThrow('needs a system matrix');
  });
});
