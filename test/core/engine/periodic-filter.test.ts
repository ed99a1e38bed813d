import { describe, expect, test, vi } from 'vitest';
import { withWorkspace } from '../../../src/core/engine/engine.ts';
import { periodicFilterOf } from '../../../src/core/engine/periodic-filter.ts';
import { transferOf } from '../../../src/core/engine/transfer.ts';
import { pixelCount } from '../../../src/core/image/image.ts';
import { scaleBy } from '../../../src/core/image/scale.ts';
import { spots } from '../measure/scenes.ts';
import { ENGINES, randomValues, relativeError } from './engines.ts';

/** A kernel off its centre, so that convolving and correlating differ. */
function kernelOf(shape, fwhm) {
  const { data } = spots(shape, [{ at: shape.map((length) => 0.45 * length), fwhm, height: 1 }]);
  return scaleBy(data, 1 / data.reduce((sum, value) => sum + value));
}

describe.each(ENGINES)('$name', (engine) => {
  test.each([
    [[6, 800], 100, true],
    [[3, 4, 720], 90, true],
    [[6, 800], 5, false],
    [[6, 810], 100, false],
  ])('filters %j under a blur of %d px as the whole transform does (decimated: %s)', (shape, fwhm, isDecimated) => {
    withWorkspace(engine, (workspace) => {
      const decimating = vi.spyOn(workspace, 'decimateRows');
      const transferFor = () => transferOf(workspace, kernelOf(shape, fwhm), shape, shape);
      const filter = periodicFilterOf(workspace, transferFor());
      for (const rule of ['convolve', 'correlate']) {
        const values = workspace.array(pixelCount(shape));
        values.set(randomValues(values.length, 2).map(Math.abs));
        const expected = values.slice();
        workspace.filter(rule, transferFor(), shape, expected, expected);
        filter(rule, values, values);
        expect(relativeError(values, expected)).toBeLessThan(3e-6);
      }
      expect(decimating.mock.calls.length > 0).toBe(isDecimated);
    });
  });
});
