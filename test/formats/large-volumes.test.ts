import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { mean, range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { affineFrom, transformPoint } from '../../src/core/image/affine.ts';
import { pixelCount, positionOf } from '../../src/core/image/image.ts';
import { isLeftOut } from '../../src/core/image/left-out.ts';
import { middleIndex } from '../../src/core/image/place.ts';
import { readSources } from '../../src/formats/io/disk.ts';
import { readScan } from '../../src/formats/read.ts';
import { writeScan } from '../../src/formats/write.ts';
import { scratchFolder } from '../support/cli.ts';
import { dicomOf, niftiOf } from './ct-files.ts';
import { makeScan, readBytes, valuesOf, worstError } from './scans.ts';

const LIMITS = { keptValues: 1000, anatomyValues: 8000 };
const NO_PIXELS = new Int16Array();
const named = (files) => files.map((bytes, index) => ({ name: `${index}.dcm`, bytes }));
const readSmall = (files, options) => readScan(named(files), options, LIMITS);

/** A file for each depth. `valueAt` takes a depth, a row and a column. */
function seriesOf(depthsMm, plane, valueAt, options = {}) {
  return depthsMm.map((depthMm) => {
    const pixels = new Int16Array(pixelCount(plane)).map((_, i) => valueAt(depthMm, ...positionOf(i, plane)));
    return dicomOf(pixels, [1, ...plane], { depthMm, ...options });
  });
}

function onDisk(name, bytes, size = bytes.length) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, bytes);
  truncateSync(path, size);
  return readSources(path);
}

describe('anatomy that is too large to keep', () => {
  it.each(['dicom', 'nifti', 'nifti-gz', 'tiff'])('becomes the means of its blocks, from %s', async (format) => {
    const bytes = await writeScan(makeScan([10, 12, 14], { frames: 2, spacingMm: [0.1, 0.1, 0.1] }), format);
    const whole = await readBytes(bytes);
    const reduced = await readScan(onDisk('scan', bytes), { asAnatomy: true }, LIMITS);
    const corners = range(8).map((corner) => positionOf(corner, [2, 2, 2]));
    const expected = whole.frames.flatMap(({ data }) =>
      range(5 * 6 * 7).map((index) => {
        const [z, y, x] = positionOf(index, [5, 6, 7]);
        return mean(corners, ([k, j, i]) => data[((2 * z + k) * 12 + 2 * y + j) * 14 + 2 * x + i]);
      }),
    );
    expect(worstError(valuesOf(reduced), expected)).toBeLessThan(1e-6);
    expect(worstError(reduced.frames[0].spacingMm, [0.2, 0.2, 0.2])).toBeLessThan(1e-6);
    expect(reduced.notices.join()).toContain(
      'from 10 × 12 × 14 voxels of 0.1 × 0.1 × 0.1 mm to 5 × 6 × 7 voxels of 0.2 × 0.2 × 0.2 mm',
    );
  });

  it('keeps its middle, its extent and its mean, when it is tilted and of odd sizes', async () => {
    const steps = [
      [0, 0.06, 0.08],
      [0, 0.08, -0.06],
      [0.1, 0, 0],
    ];
    const shape = [11, 13, 15];
    const affineLps = affineFrom(steps, [3, -4, 5]);
    const scan = makeScan(shape, { spacingMm: [0.1, 0.1, 0.1], affineLps });
    const [image] = (await readSmall([await writeScan(scan, 'nifti')], { asAnatomy: true })).frames;
    expect(image.shape).toEqual([6, 7, 8]);
    expect(mean(image.data)).toBeCloseTo(mean(scan.frames[0].data), 6);
    const extentMm = image.spacingMm.map((step, axis) => step * image.shape[axis]);
    expect(worstError(extentMm, [1.1, 1.3, 1.5])).toBeLessThan(1e-6);
    for (const indexIn of [middleIndex, () => [-0.5, -0.5, -0.5]]) {
      const place = transformPoint(image.affineLps, indexIn(image.shape));
      expect(worstError(place, transformPoint(affineLps, indexIn(shape)))).toBeLessThan(1e-5);
    }
  });

  it('has each value where it belongs, when slices are missing', async () => {
    const depthsMm = range(15).flatMap((slice) => ([4, 9].includes(slice) ? [] : slice / 10));
    const valueAt = (depthMm, row, column) => 1024 + Math.round(1000 * depthMm) + 100 * row + 100 * column;
    const [image] = (await readSmall(seriesOf(depthsMm, [13, 11], valueAt))).frames;
    expect(image.shape).toEqual([8, 7, 6]);
    const expected = range(image.data.length).map((index) => {
      const [x, y, z] = transformPoint(image.affineLps, positionOf(index, image.shape));
      return 1000 * (x - 10 + y - 20 + z);
    });
    // A voxel that two blocks share counts at its own middle, which moves a mean by up to 0.07 voxels along each axis.
    expect(worstError([...image.data], expected)).toBeLessThan(3 * 7);
  });

  it('is reduced along its finest axes first', async () => {
    const bytes = dicomOf(new Int16Array(8 * 20 * 20), [8, 20, 20], { stepMm: 0.5 });
    expect((await readSmall([bytes])).frames[0]).toMatchObject({ shape: [8, 10, 10], spacingMm: [0.5, 0.2, 0.2] });
  });

  it('keeps padding out of its means, and as padding', async () => {
    const valueAt = (_, row, column) => (column < 2 || (column === 2 && row % 2 === 0) ? -2000 : 1124);
    const depthsMm = range(12).map((slice) => slice / 10);
    const [{ data }] = (await readSmall(seriesOf(depthsMm, [12, 12], valueAt, { padding: -2000 }))).frames;
    expect([...data].map(isLeftOut)).toEqual(range(6 ** 3).map((index) => index % 6 === 0));
    expect(new Set(data.filter((value) => !isLeftOut(value)))).toEqual(new Set([100]));
  });

  it('is not what a scan at the limit is', async () => {
    const { frames, notices } = await readSmall([dicomOf(new Int16Array(1000), [10, 10, 10])]);
    expect(frames[0].shape).toEqual([10, 10, 10]);
    expect(notices).toEqual([]);
  });
});

describe('a refusal gives the true size', () => {
  const emptySeries = (count, side, modality) =>
    named(range(count).map((slice) => dicomOf(NO_PIXELS, [1, side, side], { depthMm: slice / 10, modality })));

  it('of a tracer series, before any pixel is read', async () => {
    await expect(readScan(emptySeries(512, 512, 'OT'))).rejects.toThrow(/: 512 × 512 × 512 is over .* --anatomy/);
  });

  it('of anatomy past 1024³, with no advice to import it as anatomy', async () => {
    await expect(readScan(emptySeries(1100, 1024, 'CT'))).rejects.toThrow(
      /: 1100 × 1024 × 1024 is over the limit of 1,073,741,824 values. Crop it, or save fewer frames.$/,
    );
    await expect(readScan(emptySeries(1024, 1024, 'CT'))).rejects.toThrow('pixel data is cut short');
  });

  it('of a tracer series that is too large only once its gaps are filled', async () => {
    const depthsMm = range(11).flatMap((slice) => (slice === 4 ? [] : slice / 10));
    await expect(readSmall(seriesOf(depthsMm, [10, 10], () => 1, { modality: 'OT' }))).rejects.toThrow(
      '10 × 10 × 10, or 11 × 10 × 10 with its missing slices filled in,',
    );
  });

  it('of a TIFF stack', async () => {
    await expect(readSmall([await writeScan(makeScan([30, 10, 12]), 'tiff')])).rejects.toThrow(
      ': 30 × 10 × 12 is over',
    );
  });

  it('of a NIfTI file that no buffer could hold, and names the way to read it', async () => {
    const files = onDisk('ct.nii', niftiOf(NO_PIXELS, [1000, 1024, 1020]), 2 ** 31);
    await expect(readScan(files)).rejects.toThrow(/: 1000 × 1024 × 1020 is over .* --anatomy/);
  });
});

describe('a file that is read in parts', () => {
  const pixels = Int16Array.from(range(3 * 500 * 501), (index) => index % 3001);
  const shape = [3, 500, 501];
  const isRead = ({ frames }) => pixels.every((value, index) => frames[0].data[index] === value - 1024);

  it('may have a DICOM header of any length', async () => {
    for (const privateBytes of [...range(16160, 16400, 12), 200_000]) {
      const bytes = dicomOf(pixels.subarray(0, 200), [1, 10, 20], { privateBytes });
      expect(valuesOf(await readScan(onDisk('ct.dcm', bytes)))).toEqual(range(-1024, -824));
    }
  });

  it('may have planes that cross its chunks, and several gzip members', async () => {
    const plain = niftiOf(pixels, shape);
    const members = Buffer.concat([gzipSync(plain.subarray(0, 9999)), gzipSync(plain.subarray(9999))]);
    for (const bytes of [plain, members]) expect(isRead(await readScan(onDisk('ct.nii', bytes)))).toBe(true);
  });

  it('is refused if its gzip checksum is wrong', async () => {
    const bytes = gzipSync(niftiOf(pixels, shape));
    bytes[bytes.length - 6] ^= 1;
    await expect(readBytes(bytes)).rejects.toThrow('cannot be unpacked');
  });

  it('is refused if it shrinks after it was listed', async () => {
    const files = onDisk('ct.nii', niftiOf(pixels, shape));
    truncateSync(files[0].bytes.file, 2 ** 20 + 9);
    await expect(readScan(files)).rejects.toThrow('became shorter');
  });
});
