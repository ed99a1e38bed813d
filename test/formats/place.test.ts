import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { EXPORT_FORMATS, exportNotices } from '../../src/core/export-formats.ts';
import { affineFrom, rotationOf, stepsOf } from '../../src/core/image/affine.ts';
import { sidesOf, withSpacing } from '../../src/core/image/place.ts';
import { extractPlane, transposeImage } from '../../src/core/image/planes.ts';
import { resampleLike } from '../../src/core/image/resample-like.ts';
import { times, unit } from '../../src/core/image/vector.ts';
import { groupSources } from '../../src/formats/group.ts';
import { readHdf5 } from '../../src/formats/hdf5/read.ts';
import { writeHdf5 } from '../../src/formats/hdf5/write.ts';
import { readSources } from '../../src/formats/io/disk.ts';
import { writeScan } from '../../src/formats/write.ts';
import { runBuilt, scratchFolder } from '../support/cli.ts';
import { python, runPython, runWithSimpleItk, simpleItkPython } from './outside/python.ts';
import { brightestLps, lpsOf, numbered, placePath, readPlaced, voxelsOf, worstMove } from './places.ts';
import { makeScan, readBytes } from './scans.ts';

const INDEX = JSON.parse(readFileSync(placePath('index.json'), 'utf8'));
const PLACED = Object.keys(INDEX).filter((name) => INDEX[name].lps);
const FORMATS = ['dicom', 'nifti', 'mdf'];
const near = (numbers, digits = 2) => numbers.map((value) => expect.closeTo(value, digits));
const through = async (scan, format) => readBytes(await writeScan(scan, format));
const changed = (scan, change) => ({ ...scan, frames: scan.frames.map(change) });

describe('reading', () => {
  it.each(PLACED)('%s has its brightest voxel where it was put', async (name) => {
    expect(brightestLps((await readPlaced(name)).frames[0])).toEqual(near(INDEX[name].lps));
  });

  it('orientations that differ in the sixth decimal make one series', async () => {
    expect(await groupSources(readSources(placePath('jitter')))).toHaveLength(1);
  });

  it('a missing slice is interpolated, and the others keep their spacing and place', async () => {
    const { frames, notices } = await readPlaced('missing-slice');
    expect(frames[0]).toMatchObject({ shape: [6, 20, 24], spacingMm: [2, 0.8, 0.5] });
    expect(brightestLps(frames[0])).toEqual(near(INDEX.axial.lps));
    expect(notices).toEqual([expect.stringContaining('1 slice had to be interpolated')]);
  });

  it('names the sides of the patient, and the axes of a scanner', async () => {
    const sides = async (name) => {
      const [image] = (await readPlaced(name)).frames;
      return [0, 1, 2].map((axis) => sidesOf(image, axis).join(''));
    };
    expect(await sides('coronal')).toEqual(['AP', 'HF', 'RL']);
    expect(await sides('ras.nii.gz')).toEqual(['FH', 'PA', 'LR']);
    expect(await sides('centred.mdf')).toEqual(['−z+z', '−y+y', '−x+x']);
  });
});

describe('every conversion keeps each voxel within 0.05 mm', () => {
  const number = (min, max) => fc.double({ min, max, noNaN: true });
  const quaternion = fc.oneof(
    fc.array(number(-1, 1), { minLength: 4, maxLength: 4 }),
    // Quarter and half turns, where a qform and MDF's order of axes are at their limits.
    fc.array(fc.constantFrom(-1, 0, 1), { minLength: 4, maxLength: 4 }),
  );
  const placed = fc.record({
    turn: quaternion.filter((parts) => Math.hypot(...parts) > 0.1),
    steps: fc.array(number(0.1, 5), { minLength: 3, maxLength: 3 }),
    origin: fc.array(number(-900, 900), { minLength: 3, maxLength: 3 }),
    shape: fc.array(fc.integer({ min: 2, max: 5 }), { minLength: 2, maxLength: 3 }),
    isMirrored: fc.boolean(),
    isTransposed: fc.boolean(),
    route: fc.array(fc.constantFrom(...FORMATS), { minLength: 1, maxLength: 3 }),
  });

  it('at any orientation, by any route', () =>
    fc.assert(
      fc.asyncProperty(placed, async ({ turn, steps, origin, shape, isMirrored, isTransposed, route }) => {
        const directions = stepsOf(rotationOf(unit(turn)));
        const affineLps = affineFrom(
          directions.map((step, axis) => times(step, steps[axis] * (isMirrored && axis === 0 ? -1 : 1))),
          origin,
        );
        const original = numbered(makeScan(shape, { spacingMm: steps.slice(-shape.length), affineLps }));
        let scan = isTransposed ? changed(original, transposeImage) : original;
        for (const format of route) scan = await through(scan, format);
        expect(worstMove(voxelsOf(original.frames[0]), voxelsOf(scan.frames[0]))).toBeLessThan(0.001);
        expect(scan.frames[0].spacingMm.toSorted()).toEqual(near(steps.slice(-shape.length).toSorted(), 4));
      }),
      { seed: 14, numRuns: 120 },
    ));

  async function exportAll(readersOf) {
    const folder = scratchFolder();
    const cases = [];
    for (const name of [
      'axial',
      'coronal',
      'oblique',
      'nm-negative.dcm',
      'las.nii.gz',
      'no-unit.nii.gz',
      'centred.mdf',
    ]) {
      const read = await readPlaced(name);
      const [volume, plane] = [read, changed(read, (image) => extractPlane(image, { axis: 0, index: 0 }))].map(
        numbered,
      );
      for (const [form, scan] of Object.entries({ volume, plane, transposed: changed(volume, transposeImage) })) {
        for (const [format, readers] of Object.entries(readersOf)) {
          const path = join(folder, `${name}.${form}.${EXPORT_FORMATS[format].extension}`);
          writeFileSync(path, await writeScan(scan, format));
          cases.push(
            ...readers.map((reader) => ({
              reader,
              path,
              voxels: voxelsOf((form === 'plane' ? plane : volume).frames[0]),
            })),
          );
        }
      }
    }
    return cases;
  }

  function judge(cases, run) {
    const found = JSON.parse(run('read_places.py', ...cases.flatMap(({ reader, path }) => [reader, path])));
    return cases.flatMap(({ reader, path, voxels }, i) =>
      worstMove(voxels, found[i] ?? []) < 0.005 ? [] : `${reader} ${path}`,
    );
  }

  it.skipIf(!python)('as pydicom, nibabel and h5py see it', async () => {
    expect(judge(await exportAll({ dicom: ['pydicom'], nifti: ['sform', 'qform'], mdf: ['h5py'] }), runPython)).toEqual(
      [],
    );
  });

  it.skipIf(!simpleItkPython)('as SimpleITK sees it', async () => {
    expect(judge(await exportAll({ dicom: ['simpleitk'], nifti: ['simpleitk'] }), runWithSimpleItk)).toEqual([]);
  });

  it('with the slices of a tilted gantry', async () => {
    const affineLps = affineFrom(
      [
        [0, 0.7, 2],
        [0, 1, 0],
        [1, 0, 0],
      ],
      [5, 6, 7],
    );
    const scan = numbered(makeScan([4, 3, 5], { spacingMm: [2, 1, 1], affineLps }));
    for (const format of FORMATS)
      expect(
        worstMove(voxelsOf(scan.frames[0]), voxelsOf((await through(scan, format)).frames[0])),
        format,
      ).toBeLessThan(1e-4);
  });

  it.each(['pocs', 'auto', 'wiener'])('of a result of %s', (method) => {
    const out = join(scratchFolder(), 'out.nii');
    const psf = method === 'wiener' ? ['--gradient', '3,3,3', '--diameter', '25'] : [];
    expect(
      runBuilt('deconvolve', placePath('oblique'), '-o', out, '--method', method, '--transpose', ...psf).status,
    ).toBe(0);
    const [before, after] = [placePath('oblique'), out].map(
      (path) => runBuilt('info', path, '--json').json().affineLps,
    );
    expect(after).toEqual(before.map(([slice, row, column, origin]) => near([slice, column, row, origin], 4)));
  });
});

describe('nothing is invented or lost in silence', () => {
  it.each(FORMATS)('%s gives a scan with no place none', async (format) => {
    const { frames } = await through(makeScan([3, 4, 5], { spacingMm: [2, 1, 0.5] }), format);
    expect(frames[0].spacingMm).toEqual([2, 1, 0.5]);
    expect(frames[0].affineLps).toBeUndefined();
  });

  it('a format that cannot hold the place says so', async () => {
    const [oblique] = (await readPlaced('oblique')).frames;
    const sheared = makeScan([9, 9], {
      affineLps: affineFrom(
        [
          [0, 0, 1],
          [0.3, 1, 0],
          [1, 0, 0],
        ],
        [0, 0, 0],
      ),
    });
    expect(exportNotices('tiff', oblique)).toEqual([expect.stringContaining('no position or orientation')]);
    expect(exportNotices('mdf', oblique)).toEqual([expect.stringContaining('tilted')]);
    expect(exportNotices('nifti', oblique)).toEqual([]);
    expect(exportNotices('dicom', sheared.frames[0])).toContainEqual(expect.stringContaining('sheared'));
    expect((await through(sheared, 'dicom')).frames[0].affineLps).toBeUndefined();
  });

  it('a spacing that the user gives keeps left and right', async () => {
    const [image] = (await readPlaced('no-unit.nii.gz')).frames;
    expect(lpsOf(withSpacing(image, [4, 1.6, 1]), 20 * 24 + 24 + 1)).toEqual(near([-19, -31.6, 54], 5));
  });

  it.each([...FORMATS, 'tiff'])('%s keeps the time step', async (format) => {
    const volumes = await readPlaced('timed.nii.gz');
    const planes = changed(volumes, (image) => extractPlane(image, { axis: 0, index: 1 }));
    for (const scan of [volumes, planes]) expect((await through(scan, format)).details.frameSeconds).toBe(2.5);
    expect((await through(makeScan([3, 4], { frames: 3 }), format)).details.frameSeconds).toBeUndefined();
  });
});

describe('a written MDF file', () => {
  const SLAB = {
    version: '2.1.0',
    'acquisition/gradient': { data: Float64Array.of(-1, 0, 0, 0, -1, 0, 0, 0, 2), shape: [1, 1, 3, 3] },
    'acquisition/numAverages': 10n,
    'acquisition/numPeriodsPerFrame': 1n,
    'acquisition/drivefield/cycle': 0.0215424,
    'acquisition/drivefield/strength': { data: Float64Array.of(0.012, 0.012, 0), shape: [1, 3, 1] },
    'acquisition/drivefield/divider': { data: BigInt64Array.of(102n, 96n, 99n), shape: [3, 1] },
    'acquisition/receiver/bandwidth': 1.25e6,
    'reconstruction/data': { data: Float32Array.from({ length: 24 }, (_, i) => i), shape: [2, 12, 1] },
    'reconstruction/size': BigInt64Array.of(4n, 3n, 1n),
    'reconstruction/fieldOfView': Float64Array.of(0.008, 0.006, 0.005),
    'reconstruction/fieldOfViewCenter': Float64Array.of(0.015, -0.004, 0.008),
  };
  const fieldsOf = (bytes, paths) =>
    readHdf5(bytes, (file) => paths.map((path) => file.strings(path) ?? [...(file.numbers(path) ?? [])]));

  it('keeps the signs of the gradients, a slab’s thickness, its centre and its sequence', async () => {
    const source = await writeHdf5(SLAB);
    const scan = await readBytes(source);
    expect(scan.details.frameSeconds).toBeCloseTo(0.215424, 9);
    const paths = Object.keys(SLAB).slice(1);
    expect(await fieldsOf(await writeScan(scan, 'mdf'), paths)).toEqual(
      (await fieldsOf(source, paths)).map((values) => near(values, 12)),
    );
  });

  it('has every field that the specification asks for, whatever it came from', async () => {
    const paths = [
      ...['numChannels', 'phase', 'strength', 'waveform', 'divider', 'baseFrequency', 'cycle'].map(
        (name) => `acquisition/drivefield/${name}`,
      ),
      ...['numChannels', 'bandwidth', 'numSamplingPoints', 'unit'].map((name) => `acquisition/receiver/${name}`),
      ...['size', 'fieldOfView', 'fieldOfViewCenter'].map((name) => `reconstruction/${name}`),
    ];
    const found = await fieldsOf(await writeScan(makeScan([3, 4], { spacingMm: [1, 1] }), 'mdf'), paths);
    expect(paths.filter((_, i) => found[i].length === 0)).toEqual([]);
  });
});

describe('convert --like', () => {
  it('lays the source on the marker of the CT', async () => {
    const out = join(scratchFolder(), 'out.nii');
    expect(runBuilt('convert', placePath('coronal'), out, '--like', placePath('ct.nii.gz')).status).toBe(0);
    const [image] = (await readBytes(readFileSync(out))).frames;
    const [ct] = (await readPlaced('ct.nii.gz')).frames;
    expect(image.shape).toEqual(ct.shape);
    expect(brightestLps(image)).toEqual(near(INDEX['ct.nii.gz'].lps));
  });

  it('is exact for values that are linear in space, onto finer and coarser voxels', async () => {
    const [ct] = (await readPlaced('ct.nii.gz')).frames;
    const field = ([x, y, z]) => 2 * x - y + 3 * z;
    const source = { ...ct, data: ct.data.map((_, i) => field(lpsOf(ct, i))) };
    for (const step of [0.15, 1]) {
      const steps = stepsOf(rotationOf(unit([1, 2, 3, 9]))).map((direction) => times(direction, step));
      const [like] = makeScan([3, 3, 3], { affineLps: affineFrom(steps, [-14, -29, 41]) }).frames;
      const { image, outside } = resampleLike(source, like);
      expect(outside).toBe(0);
      expect([...image.data]).toEqual(
        near(
          Array.from(image.data, (_, i) => field(lpsOf(like, i))),
          3,
        ),
      );
    }
  });

  it('refuses a scan with no place, and scans that do not meet', async () => {
    const [bare, out] = ['bare.nii', 'out.nii'].map((name) => join(scratchFolder(), name));
    writeFileSync(bare, await writeScan(makeScan([3, 4]), 'nifti'));
    expect(runBuilt('convert', bare, out, '--like', placePath('axial')).stderr).toContain(
      'bare.nii: it has no position',
    );
    expect(runBuilt('convert', placePath('centred.mdf'), out, '--like', placePath('axial')).stderr).toContain(
      'do not overlap',
    );
  });
});
