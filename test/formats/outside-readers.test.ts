import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { EXPORT_FORMAT_IDS, EXPORT_FORMATS, exportProblem } from '../../src/core/export-formats.ts';
import { writeScan } from '../../src/formats/write.ts';
import { scratchFolder } from '../support/cli.ts';
import { python, runPython } from './outside/python.ts';
import { allowedError, makeScan, readBytes, valuesOf, worstError } from './scans.ts';

const details = { subject: 'Ölçüğ 幻影', study: 'Vials', date: '2024-02-29' };
const SCANS = {
  plane: makeScan([6, 10], { spacingMm: [0.5, 1 / 3], scale: 1e-12, details }),
  unspaced: makeScan([5, 7], { details }),
  unspacedFilm: makeScan([5, 7], { frames: 3, details }),
  volume: makeScan([3, 6, 10], { spacingMm: [1.5, 0.5, 0.25], scale: 1e9, details }),
  movie: makeScan([3, 6, 10], { spacingMm: [1.5, 0.5, 0.25], frames: 2, details }),
};

async function exportAll(formats) {
  const folder = scratchFolder();
  const files = [];
  for (const [name, scan] of Object.entries(SCANS)) {
    for (const format of formats.filter((id) => !exportProblem(id, scan.frames[0], scan.frames.length))) {
      const path = join(folder, `${name}.${EXPORT_FORMATS[format].extension}`);
      writeFileSync(path, await writeScan(scan, format, { description: 'POCS, ℓ1 0.5' }));
      files.push({ path, scan, format });
    }
  }
  return files;
}

describe('exports in other programs', () => {
  it.skipIf(!python)('pydicom, nibabel, tifffile, SciPy, h5py and NumPy find the values and the spacing', async () => {
    const files = await exportAll(EXPORT_FORMAT_IDS);
    const found = JSON.parse(runPython('read_exports.py', ...files.map(({ path }) => path)));
    files.forEach(({ path, scan, format }, i) => {
      const { shape, spacingMm } = scan.frames[0];
      const spacing = (EXPORT_FORMATS[format].keepsSpacing && spacingMm) || [];
      expect(found[i], path).toMatchObject({
        plane: shape.slice(-2),
        spacing: spacing.map((step) => expect.closeTo(step, 7)),
        ...(format === 'dicom' && { PatientName: details.subject, SeriesDescription: 'POCS, ℓ1 0.5' }),
        ...(format === 'nifti' && { problems: '' }),
        ...(format === 'tiff' && { axes: (scan.frames.length > 1 ? 'T' : '') + 'ZYX'.slice(-shape.length) }),
      });
      expect(worstError(found[i].data, valuesOf(scan)), path).toBeLessThanOrEqual(allowedError(format, valuesOf(scan)));
    });
  });

  it.skipIf(spawnSync('dciodvfy', ['-version']).error)('dciodvfy finds no error', async () => {
    const files = (await exportAll(['dicom'])).map(({ path }) => path);
    const derived = files[0].replace('plane', 'derived');
    writeFileSync(derived, await writeScan(await readBytes(await writeScan(SCANS.volume, 'dicom')), 'dicom'));
    for (const path of [...files, derived]) {
      const { stderr } = spawnSync('dciodvfy', [path], { encoding: 'utf8' });
      expect(stderr, path).toContain('MultiframeGrayscaleWordSCImage');
      expect(stderr.match(/^Error.*/gm), path).toBeNull();
    }
  });
});
