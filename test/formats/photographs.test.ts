import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import jpeg from 'jpeg-js';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/cli.ts';
import { python, runPython } from './outside/python.ts';
import { readBytes, valuesOf, worstError } from './scans.ts';

const readPhotograph = (bytes) => readBytes(bytes, { asAnatomy: true });

it.skipIf(!python)('a JPEG of each kind is as bright as Pillow reads it, and is refused when cut short', async () => {
  const folder = scratchFolder();
  runPython('photographs.py', folder);
  for (const kind of ['baseline', 'progressive', 'grey', 'cmyk']) {
    const bytes = readFileSync(join(folder, `${kind}.jpg`));
    const expected = await readBytes(readFileSync(join(folder, `${kind}.npy`)));
    expect(worstError(valuesOf(await readPhotograph(bytes)), valuesOf(expected)), kind).toBeLessThan(2);
    const cut = bytes.subarray(0, -60);
    for (const damaged of [bytes.subarray(0, -2), cut, Buffer.concat([cut, bytes.subarray(-2)])]) {
      await expect(readPhotograph(damaged), kind).rejects.toThrow('cut short');
    }
  }
});

it.skipIf(!python)(
  'a TIFF or a PNG is as upright and as bright as Pillow shows it, whatever its compression',
  async () => {
    const folder = scratchFolder();
    runPython('photographs.py', folder);
    const names = readdirSync(folder).filter((name) => /\.(tif|png)$/.test(name));
    expect(names).toHaveLength(38);
    for (const name of names) {
      const found = await readPhotograph(readFileSync(join(folder, name)));
      const expected = await readBytes(readFileSync(join(folder, `${name}.npy`)));
      expect.soft(found.frames[0].shape, name).toEqual(expected.frames[0].shape);
      expect.soft(worstError(valuesOf(found), valuesOf(expected)), name).toBeLessThan(2);
    }
    for (const name of ['turned-6-L.png', 'turned-6-L.tif']) {
      const { frames, notices } = await readBytes(readFileSync(join(folder, name)));
      expect([frames[0].shape, notices]).toEqual([[37, 53], [expect.stringContaining('read as stored')]]);
    }
  },
);

it('a JPEG that is too large is refused with its size', async () => {
  const { data } = jpeg.encode({ width: 8, height: 8, data: new Uint8Array(256) });
  const frame = data.indexOf('\xff\xc0', 0, 'latin1');
  data.writeUInt16BE(6000, frame + 5);
  data.writeUInt16BE(9000, frame + 7);
  await expect(readPhotograph(data)).rejects.toThrow('6000 × 9000 is over the limit of 52 megapixels');
});
