import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { readInput } from '../../src/cli/input.ts';
import { transformPoint } from '../../src/core/image/affine.ts';
import { inThreeAxes } from '../../src/core/image/place.ts';
import { scratchFolder } from '../support/cli.ts';
import { python, runPython, runWithSimpleItk, simpleItkPython } from './outside/python.ts';

function check(name, { frames, details, notices }, expected) {
  const { shape, spacingMm, affineLps, abscissa = {} } = frames[0];
  const values = frames.flatMap(({ data }) => [...data]);
  const wrong = expected.data.filter((value, i) => !(Math.abs(values[i] - value) <= 3e-7 * Math.abs(value))).length;
  const spacing = expected.spacing === 'any' ? spacingMm : expected.spacing?.map((step) => expect.closeTo(step, 6));
  expect
    .soft(
      { shape, spacingMm, frames: frames.length, wrong, abscissa, details: { date: null, time: null, ...details } },
      name,
    )
    .toMatchObject({
      shape: expected.shape,
      spacingMm: spacing ?? null,
      frames: expected.frames,
      wrong: 0,
      abscissa: expected.abscissa ?? {},
      details: expected.details ?? {},
    });
  expect.soft(notices.join(' '), name).toContain(expected.notice ?? '');
  if (!expected.lastVoxelLps) return;
  const last = inThreeAxes(shape, 1).map((length) => length - 1);
  expect.soft(transformPoint(affineLps, last), name).toEqual(expected.lastVoxelLps.map((mm) => expect.closeTo(mm, 6)));
}

async function checkFilesOf(run, script) {
  const folder = scratchFolder();
  run(script, folder);
  const cases = Object.entries(JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8')));
  expect(cases.length).toBeGreaterThan(50);
  const notes = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  for (const [name, expected] of cases) {
    const [file, variable] = name.split('#');
    const result = await readInput(join(folder, file), { variable }).catch((error) => error);
    if (expected.refused) expect.soft(String(result.message), name).toContain(expected.refused);
    else if (result instanceof Error) expect.soft(result.message, name).toBe('read');
    else check(name, result, expected);
  }
  notes.mockRestore();
}

describe('files that Python libraries write', () => {
  const scripts = ['dicom_files.py', 'dicom_times.py', 'picture_files.py', 'array_files.py', 'table_files.py'];
  it.skipIf(!python).each(scripts)('%s', (script) => checkFilesOf(runPython, script));
  it.skipIf(!simpleItkPython)('raw_volumes.py', () => checkFilesOf(runWithSimpleItk, 'raw_volumes.py'));
});
