import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/core/errors.ts';
import { EXPORT_FORMAT_IDS, EXPORT_FORMATS } from '../../src/core/export-formats.ts';
import { pixelCount } from '../../src/core/image/image.ts';
import { scanDetailsSchema } from '../../src/core/scan.ts';
import { writeScan } from '../../src/formats/write.ts';
import { fixture, READABLE_FIXTURES } from './fixtures.ts';
import { makeScan, readBytes, valuesOf } from './scans.ts';

// FORMAT_RUNS=2000 FORMAT_SEED=7 searches further.
const settings = { seed: Number(process.env.FORMAT_SEED ?? 4), numRuns: Number(process.env.FORMAT_RUNS ?? 40) };

const written = (format) => {
  const options = { spacingMm: [2, 0.5, 0.25], frames: 2, details: { subject: 'Ü', tracer: 'Resovist' } };
  return writeScan(EXPORT_FORMATS[format].onePlane ? makeScan([4, 5]) : makeScan([2, 4, 5], options), format);
};
const SOURCES = [
  ...READABLE_FIXTURES.map((name) => [name, async () => fixture(name)]),
  ...EXPORT_FORMAT_IDS.map((format) => [`an export as ${format}`, () => written(format)]),
];

/** Gives the scan, or null for a clear refusal. Anything else fails the test. */
async function readOrRefuse(bytes) {
  const result = await readBytes(bytes).catch((error) => error);
  if (result instanceof InputError) {
    expect(result.message).toMatch(/^[^\p{Cc}]{20,1500}\.$/u);
    return null;
  }
  if (!result.frames) throw result;
  const { shape, spacingMm, data } = result.frames[0];
  expect(data.length === pixelCount(shape) && data.every(Number.isFinite)).toBe(true);
  expect(spacingMm?.every((step) => step > 0 && Number.isFinite(step)) ?? true).toBe(true);
  scanDetailsSchema.parse(result.details);
  return result;
}

const byte = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(255));
const anywhere = (length) => fc.noBias(fc.nat(length - 1));

describe.each(SOURCES)('%s', (name, load) => {
  it('is refused when cut off, unless all its values are there', async () => {
    const bytes = await load();
    const whole = valuesOf(await readBytes(bytes));
    // Text has no length of its own, and nor has a file that is a list of variables.
    const mayBeShorter = /csv|tsv|version4/.test(name);
    const holds = fc.asyncProperty(anywhere(bytes.length), async (length) => {
      const scan = await readOrRefuse(bytes.slice(0, length));
      if (scan && !mayBeShorter) expect(valuesOf(scan)).toEqual(whole);
    });
    await fc.assert(holds, { ...settings, numRuns: settings.numRuns / 2, endOnFailure: true });
  });

  it('gives an image or a clear error when altered', async () => {
    const bytes = await load();
    const edit = fc.tuple(anywhere(bytes.length), byte, fc.constantFrom(1, 1, 2, 4));
    const holds = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 6 }), async (edits) => {
      const altered = new Uint8Array(bytes);
      for (const [at, value, count] of edits) altered.fill(value, at, at + count);
      await readOrRefuse(altered);
    });
    await fc.assert(holds, { ...settings, endOnFailure: true });
  });
});
