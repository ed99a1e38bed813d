import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { readInput } from '../../src/cli/input.ts';
import { statisticsOf } from '../../src/core/image/image.ts';
import { writeScan } from '../../src/formats/write.ts';
import { peaksOf, SHAPES, tableOf } from '../core/measure/scenes.ts';
import { range } from '../core/scanner/point-scan.ts';
import { scratchFolder } from '../support/cli.ts';
import { python, runPython } from './outside/python.ts';
import { readBytes } from './scans.ts';
const quietly = (path, options) => {
  const notes = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  return readInput(path, options).finally(() => notes.mockRestore());
};

describe.skipIf(!python)('files as labs have them', () => {
  it('read as the clean image does, with a notice of what was left out', async () => {
    const folder = scratchFolder();
    runPython('lab_files.py', folder);
    for (const [name, notice, variable] of [
      ['range.dcm', /as padding/],
      ['float.dcm', /as padding/],
      ['table.dcm', /real-world/],
      ['parts', /left out the phase/],
      ['mask.csv', /outside a mask/],
      ['mask.mat', /outside a mask/],
      ['sparse.mat', /^$/],
      ['sheets.xlsx', /1 line above/, 'Day 1'],
    ]) {
      const { frames, notices } = await quietly(join(folder, name), { variable });
      expect(frames, name).toHaveLength(1);
      expect(statisticsOf(frames[0].data), name).toMatchObject({ min: expect.closeTo(0), max: 1000 });
      expect(peaksOf(frames[0]), name).toMatchObject([{ position: expect.closeTo(20), fwhm: expect.closeTo(6, 1) }]);
      expect(notices.join(' '), name).toMatch(notice);
    }
    expect((await quietly(join(folder, 'parts'), { variable: 'phase' })).frames[0].data[1]).toBe(90);
    await expect(quietly(join(folder, 'sheets.xlsx'))).rejects.toThrow(/"Day 1" \(32 × 40\), "Day 2"/);
  });
});

describe('a table of position and signal', () => {
  const even = range(81).map((index) => index / 4 - 10);
  const uneven = even
    .map((at) => at + 0.09 * Math.sin(7 * at))
    .filter((at, index) => Math.abs(at) < 3 || index % 3 === 0);
  const table = (positions, header, { separator = ',', scale = 1 } = {}) =>
    Buffer.from(header + positions.map((at) => [at * scale, SHAPES.gaussian((at - 2) / 3)].join(separator)).join('\n'));

  it.each([
    ['no header', table(even, ''), 'a.u.'],
    ['ImageJ’s names', table(even, 'X,Y\n'), 'a.u.'],
    ['pixels', table(even, 'Distance_(pixels),Gray_Value\n'), 'px'],
    ['a coordinate with its unit', table(even, 'x (mm),signal\n'), 'mm'],
    ['centimetres', table(even, 'z [cm]\tS\n', { separator: '\t', scale: 0.1 }), 'mm'],
    ['a row of units', table(even, 'Field,Signal\nmT,V\n'), 'mT'],
    ['tesla over µ0', table(even, 'H (T/µ0);dM/dH\n', { separator: ';', scale: 1e-3 }), 'mT'],
    ['NumPy’s header', table(even, '# field (mT) signal (V)\n', { separator: ' ' }), 'mT'],
    ['full-width brackets', table(even, '位置（mm）,信号\n'), 'mm'],
    [
      'the signal first',
      Buffer.from(`S,x (mm)\n${even.map((at) => [SHAPES.gaussian((at - 2) / 3), at]).join('\n')}`),
      'mm',
    ],
    ['falling positions', table(even.toReversed(), 'B_mT,S\n'), 'mT'],
    ['uneven steps', table(uneven, 'Position (mm),Signal\n'), 'mm'],
  ])('with %s is a profile, and is written as one', async (_, bytes, unit) => {
    const scan = await readBytes(bytes);
    for (const { frames } of [scan, await readBytes(await writeScan(scan, 'csv'))]) {
      const { rows, origin, ...measured } = tableOf({ reconstruction: frames[0] });
      expect(measured).toMatchObject({ unit, isOneDimensional: true });
      expect(rows[0].cells).toHaveLength(1);
      expect(Math.abs(rows[0].cells[0].along.fwhm - 3)).toBeLessThan(0.015);
      expect(origin + rows[0].cells[0].along.position).toBeCloseTo(2, 1);
    }
  });

  it('offers several signals as variables, and refuses a sweep that turns back', async () => {
    const several = Buffer.from(`x (mm),wet,dry\n${even.map((at) => [at, 1, at * at]).join('\n')}`);
    await expect(readBytes(several)).rejects.toThrow(/"wet".*"dry"/);
    expect((await readBytes(several, { variable: 'dry' })).frames[0].data[0]).toBe(100);
    await expect(readBytes(table([...even, ...even.toReversed()], 'B (mT),S\n'))).rejects.toThrow(/turn back/);
  });

  it('refuses positions that are missing or carry their unit', async () => {
    await expect(readBytes(table(even.with(3, NaN), 'x (mm),S\n'))).rejects.toThrow(/row 4 .* no position/);
    const withUnits = Buffer.from(`x (mm),S\n${even.map((at) => `${at} mm,1`).join('\n')}`);
    await expect(readBytes(withUnits)).rejects.toThrow(/not plain numbers/);
  });
});
