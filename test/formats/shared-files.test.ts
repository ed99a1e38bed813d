import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/core/errors.ts';
import { statisticsOf } from '../../src/core/image/image.ts';
import { readSources } from '../../src/formats/io/disk.ts';
import { readScan } from '../../src/formats/read.ts';
import { hasSharedData, sharedPath } from '../support/shared-data.ts';

const entries = ['written', 'public'].flatMap((folder) => {
  const index = hasSharedData ? JSON.parse(readFileSync(sharedPath('formats', folder, 'index.json'), 'utf8')) : {};
  return Object.entries(index).map(([name, expected]) => [`${folder}/${name}`, expected]);
});

describe.skipIf(!hasSharedData)('files written by other programs', () => {
  it.each(entries)('%s', async (name, expected) => {
    const reading = readScan(readSources(sharedPath('formats', name)), { variable: expected.variable });
    if (expected.refused) {
      await expect(reading).rejects.toThrow(InputError);
      await expect(reading).rejects.toThrow(expected.refused);
      return;
    }
    const { frames } = await reading;
    const { shape, spacingMm, data } = frames[0];
    expect(shape).toEqual(expected.shape);
    expect(frames).toHaveLength(expected.frames ?? 1);
    expect(spacingMm).toEqual(expected.spacingMm?.map((step) => expect.closeTo(step, 5)) ?? null);
    expect(statisticsOf(data).sum / expected.sum).toBeCloseTo(1, 6);
    expect(data[1] / expected.row0Column1).toBeCloseTo(1, 6);
    expect(data[shape.at(-1)] / expected.row1Column0).toBeCloseTo(1, 6);
  });

  it('keeps the rows and columns of a measured MATLAB 7.3 image', async () => {
    const { frames, variable } = await readScan(readSources(sharedPath('measured', 'data_29.mat')));
    const row = [...frames[0].data.subarray(41 * 64, 42 * 64)];
    expect(variable).toBe('reconstructed_full');
    expect(row.indexOf(Math.max(...row))).toBe(35);
  });
});
