import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { readInput } from '../../src/cli/input.ts';
import { scratchFolder } from '../support/cli.ts';
import { python, runPython } from './outside/python.ts';

function check(name, { frames, details, notices }, expected) {
  const { shape, spacingMm } = frames[0];
  const values = frames.flatMap(({ data }) => [...data]);
  const wrong = expected.data.filter((value, i) => !(Math.abs(values[i] - value) <= 3e-7 * Math.abs(value))).length;
  const spacing = expected.spacing === 'any' ? spacingMm : expected.spacing?.map((step) => expect.closeTo(step, 6));
  expect.soft({ shape, spacingMm, frames: frames.length, wrong, details }, name).toMatchObject({
    shape: expected.shape,
    spacingMm: spacing ?? null,
    frames: expected.frames,
    wrong: 0,
    details: expected.details ?? {},
  });
  expect.soft(notices.join(' '), name).toContain(expected.notice ?? '');
}

describe.skipIf(!python)('files that Python libraries write', () => {
  it.each(['dicom_files.py', 'picture_files.py', 'array_files.py'])('%s', async (script) => {
    const folder = scratchFolder();
    runPython(script, folder);
    const cases = Object.entries(JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8')));
    expect(cases.length).toBeGreaterThan(70);
    const notes = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    for (const [name, expected] of cases) {
      const [file, variable] = name.split('#');
      const result = await readInput(join(folder, file), { variable }).catch((error) => error);
      if (expected.refused) expect.soft(String(result.message), name).toContain(expected.refused);
      else if (result instanceof Error) expect.soft(result.message, name).toBe('read');
      else check(name, result, expected);
    }
    notes.mockRestore();
  });
});
