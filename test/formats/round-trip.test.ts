import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { EXPORT_FORMAT_IDS, EXPORT_FORMATS, exportProblem } from '../../src/core/export-formats.ts';
import { createImage } from '../../src/core/image/image.ts';
import { writeScan } from '../../src/formats/write.ts';
import { fixture } from './fixtures.ts';
import { allowedError, makeScan, readBytes, valuesOf, worstError } from './scans.ts';

const roundTrip = async (scan, format, options) => readBytes(await writeScan(scan, format, options));
const plane = (values) => ({
  frames: [createImage(Float32Array.from(values), [2, values.length / 2])],
  details: {},
  notices: [],
});

const length = fc.integer({ min: 2, max: 5 });
const scans = fc
  .record({
    shape: fc.oneof(fc.tuple(length, length), fc.tuple(length, length, length), fc.tuple(fc.constant(1), length)),
    steps: fc.option(fc.array(fc.integer({ min: 1, max: 30000 }), { minLength: 3, maxLength: 3 }), { freq: 3 }),
    frames: fc.integer({ min: 1, max: 3 }),
    scale: fc.constantFrom(1e-30, 1e-12, 1, 300, 1e9, 1e30),
  })
  .map(({ shape, steps, ...options }) =>
    // Bare arrays drop axes of length one, so a series of single rows would come back as one plane.
    makeScan(shape, {
      ...options,
      ...(shape[0] === 1 && { frames: 1 }),
      spacingMm: steps && shape.map((_, axis) => steps[axis] / 3000),
    }),
  );

describe('a written scan reads back', () => {
  it.each(EXPORT_FORMAT_IDS)('as %s, whatever its shape, spacing and scale', async (format) => {
    const holds = fc.asyncProperty(scans, async (scan) => {
      const { shape, spacingMm } = scan.frames[0];
      const problem = exportProblem(format, scan.frames[0], scan.frames.length);
      if (problem) {
        await expect(writeScan(scan, format)).rejects.toThrow(problem);
        return;
      }
      const back = await roundTrip(scan, format);
      expect([back.frames.length, back.frames[0].shape]).toEqual([scan.frames.length, shape]);
      const steps = EXPORT_FORMATS[format].keepsSpacing ? spacingMm : null;
      const ratios = back.frames[0].spacingMm?.map((step, axis) => step / steps?.[axis]) ?? null;
      expect(ratios).toEqual(steps && steps.map(() => expect.closeTo(1, 5)));
      expect(worstError(valuesOf(back), valuesOf(scan))).toBeLessThanOrEqual(allowedError(format, valuesOf(scan)));
    });
    await fc.assert(holds, { seed: 4, numRuns: 60 });
  });

  it.each(['mdf', 'dicom', 'nifti', 'tiff'])('as simulated from %s', async (format) => {
    const scan = makeScan([3, 4], { details: { simulated: true } });
    expect((await roundTrip(scan, format, { description: 'POCS ℓ1\nunit=cm' })).details.simulated).toBe(true);
  });

  it('with its axes, drive axis and details from MDF', async () => {
    const details = {
      study: 'Ü',
      subject: 'a/b',
      date: '2024-02-29',
      tracer: 'Resovist',
      gradientTPerM: { x: 6, z: 3 },
    };
    const back = await roundTrip(makeScan([3, 4], { axes: ['z', 'x'], driveAxis: 0, details }), 'mdf');
    expect(back.frames[0]).toMatchObject({ axes: ['z', 'x'], driveAxis: 0 });
    expect(back.details).toMatchObject(details);
  });

  it('from CSV when its first row counts up like a header', async () => {
    expect(valuesOf(await roundTrip(plane([0, 1, 2, 9.5, 4.5, 7.5]), 'csv'))).toEqual([0, 1, 2, 9.5, 4.5, 7.5]);
  });

  it('from NIfTI where its source lay', async () => {
    const source = await readBytes(fixture('microns.nii'));
    const { affineLps } = (await roundTrip(source, 'nifti')).frames[0];
    expect(affineLps.flat()).toEqual(
      [0, 0, 0.25, 0, 0, -0.5, 0, 0, 1.5, 0, 0, 0, 0, 0, 0, 1].map((x) => expect.closeTo(x, 6)),
    );
  });
});

describe('a DICOM export', () => {
  it('keeps whole numbers and constants exact, and zero at zero', async () => {
    for (const values of [[-1024, 0, 3071, 5], [0, 65535, 1, 2], Array(4).fill(Math.fround(0.3))]) {
      expect(valuesOf(await roundTrip(plane(values), 'dicom'))).toEqual(values);
    }
    expect(Math.abs(valuesOf(await roundTrip(plane([-0.37, 0, 1.9, 0.2]), 'dicom'))[1])).toBeLessThan(1e-15);
  });

  it('is a new series in the same study and frame of reference', async () => {
    const source = await readBytes(fixture('enhanced-implicit'));
    const [before, after] = [source, await roundTrip(source, 'dicom')].map(({ details }) => details.source.dicom);
    expect(after.elements.StudyInstanceUID).toBe(before.elements.StudyInstanceUID);
    expect(after.elements.SeriesInstanceUID).toMatch(/^2\.25\.\d{20,}$/);
    expect(after.instances[0][1]).not.toBe(before.instances[0][1]);
    expect(after.elements.FrameOfReferenceUID).toMatch(before.elements.FrameOfReferenceUID || /^2\.25/);
  });

  it('keeps text as text, within the lengths that DICOM allows', async () => {
    const details = { subject: 'a\\b^c=d', study: '幻'.repeat(100), tracer: 'Resovist' };
    const back = await roundTrip(makeScan([2, 2], { details }), 'dicom');
    expect(back.details).toMatchObject({ subject: 'a/b c d', study: '幻'.repeat(21) });
  });

  it('holds more planes than one vector element can number', async () => {
    const back = await roundTrip(makeScan([2, 2], { frames: 14000 }), 'dicom');
    expect(back.frames).toHaveLength(14000);
  });
});
