// The peak memory of importing a CT and a photograph, by the built command and by an upload to the built server.
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import jpeg from 'jpeg-js';
import { formatShape, pixelCount } from '../src/core/image/image.ts';
import { dicomOf, niftiOf } from '../test/formats/ct-files.ts';
import { clientOf } from '../test/support/client.ts';
import { startServing } from '../test/support/server.ts';
import { until } from '../test/support/until.ts';
import { measureCommand, measuredArguments, peakMegabytes } from './speed-program.ts';
import { medianOf, printTable } from './speed-scenes.ts';

const CT_SHAPE = [400, 512, 512];
const PHOTOGRAPH = { width: 8688, height: 5792 };

function writeInputs(folder: string): Record<string, string> {
  function write(name: string, bytes: Uint8Array): string {
    writeFileSync(join(folder, name), bytes);
    return join(folder, name);
  }
  const [slices, ...plane] = CT_SHAPE;
  const size = pixelCount(plane);
  const pixels = new Int16Array(slices * size).map((_, i) => (i * 7919) % 2000);
  mkdirSync(join(folder, 'series'), { recursive: true });
  for (let slice = 0; slice < slices; slice++) {
    const own = pixels.subarray(slice * size, (slice + 1) * size);
    write(`series/${slice}.dcm`, dicomOf(own, [1, ...plane], { depthMm: slice / 10 }));
  }
  const nifti = niftiOf(pixels, CT_SHAPE);
  const data = new Uint8Array(4 * PHOTOGRAPH.width * PHOTOGRAPH.height).map((_, i) => (i >> 8) + 80 * (i % 4));
  const ct = `A CT of ${formatShape(CT_SHAPE)}`;
  return {
    [`${ct}, DICOM series`]: join(folder, 'series'),
    [`${ct}, multi-frame DICOM`]: write('ct.dcm', dicomOf(pixels, CT_SHAPE)),
    [`${ct}, .nii`]: write('ct.nii', nifti),
    [`${ct}, .nii.gz`]: write('ct.nii.gz', gzipSync(nifti, { level: 1 })),
    'A JPEG of 50 megapixels': write('photograph.jpg', jpeg.encode({ ...PHOTOGRAPH, data }, 90).data),
  };
}

/** Each gives its process's peak memory in megabytes. */
type Importer = (path: string, library: string) => number | Promise<number>;

const byCommand: Importer = (path, library) =>
  measureCommand(['studies', 'import', path, '--anatomy', '--db', library], 1).megabytes;

const byUpload: Importer = async (path, library) => {
  const server = await startServing(process.execPath, measuredArguments(['serve', '--db', library]));
  try {
    const { send, upload } = clientOf(server.fetch);
    const paths = statSync(path).isFile() ? [path] : readdirSync(path).map((name) => join(path, name));
    const [entry] = await send('POST', `/imports?as=anatomy&after=${await upload(paths)}`);
    if (entry.status !== 'imported') throw new Error(entry.message);
  } finally {
    await server.stop();
  }
  await until(() => /peak \d+\n/.test(server.stderr()), 'The server printed no peak.');
  return peakMegabytes(server.stderr());
};

export async function benchImport(folder: string, runs: number): Promise<void> {
  const own = join(folder, 'import');
  const rows: string[][] = [];
  for (const [name, path] of Object.entries(writeInputs(own))) {
    const cells = [name];
    for (const importer of [byCommand, byUpload]) {
      const megabytes: number[] = [];
      for (let run = 0; run < runs; run++) {
        megabytes.push(await importer(path, join(own, 'library', 'studies.db')));
        rmSync(join(own, 'library'), { recursive: true });
      }
      cells.push(`${medianOf(megabytes).toFixed(0)} MB`);
    }
    rows.push(cells);
  }
  rmSync(own, { recursive: true });
  printTable(['Peak memory of importing', '`studies import`', 'Upload to `serve`'], rows);
}
