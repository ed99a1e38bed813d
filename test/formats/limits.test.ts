import { describe, expect, it } from 'vitest';
import { checkShape, checkVolumeShape } from '../../src/formats/io/limits.ts';
import { fixture } from './fixtures.ts';
import { OVERSIZED } from './oversized.ts';
import { readBytes } from './scans.ts';

describe('limits', () => {
  it('lie above real use, even for complex doubles', () => {
    expect(checkShape([4001, 4001], 16)).toBe(4001 ** 2);
    expect(checkShape([256, 256, 256], 16)).toBe(256 ** 3);
    expect(checkShape([8192, 8192])).toBe(2 ** 26);
    expect(() => checkShape([8192, 8193])).toThrow('over the limit');
    expect(checkVolumeShape([400, 512, 512])).toBe(400 * 512 ** 2);
  });

  it.each(Object.keys(OVERSIZED))('refuse an oversized %s', async (name) => {
    await expect(readBytes(await OVERSIZED[name]())).rejects.toThrow(/(over|past) the (size )?limit/);
  });

  it('leave the HDF5 library able to read the next file', async () => {
    await expect(readBytes(OVERSIZED['HDF5 chunk']())).rejects.toThrow();
    expect((await readBytes(fixture('gzip.h5'))).frames[0].shape).toEqual([6, 10]);
  });
});
