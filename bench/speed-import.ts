// The peak memory of importing a CT and a photograph, by the built command and by an upload to the built server.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import jpeg from 'jpeg-js';
import { formatShape, pixelCount } from '../src/core/image/image.ts';
import { dicomOf, niftiOf } from '../test/formats/ct-files.ts';
import { clientOf } from '../test/support/client.ts';
import { startServing } from '../test/support/server.ts';
import { until } from '../test/support/until.ts';
import { medianOf, printTable } from './speed-scenes.ts';

const PROGRAM = process.env.ZEROPHASE_PROGRAM ?? join(import.meta.dirname, '../.vite/build/cli.cjs');
/**
 * Loaded first, it prints the process's peak resident memory in kilobytes as it ends. On Linux, `maxRSS` starts from the
 * size of the parent process, which has just held the inputs, so the kernel's own mark is read there.
 */
const PRINT_PEAK = `data:text/javascript,${encodeURIComponent(String.raw`
  import { readFileSync, writeSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  const peak = () => process.platform === 'linux'
    ? /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]
    : process.resourceUsage().maxRSS;
  if (isMainThread) process.on('exit', () => writeSync(2, 'peak ' + peak() + '\n'));`)}`;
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

/** Each gives what its process wrote to the standard error. */
type Importer = (path: string, library: string) => string | Promise<string>;

const byCommand: Importer = (path, library) => {
  const args = ['--import', PRINT_PEAK, PROGRAM, 'studies', 'import', path, '--anatomy', '--db', library];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  return stderr;
};

const byUpload: Importer = async (path, library) => {
  const server = await startServing(process.execPath, ['--import', PRINT_PEAK, PROGRAM, 'serve', '--db', library]);
  try {
    const { send, upload } = clientOf(server.fetch);
    const paths = statSync(path).isFile() ? [path] : readdirSync(path).map((name) => join(path, name));
    const [entry] = await send('POST', `/imports?as=anatomy&after=${await upload(paths)}`);
    if (entry.status !== 'imported') throw new Error(entry.message);
  } finally {
    await server.stop();
  }
  await until(() => /peak \d+\n/.test(server.stderr()), 'The server printed no peak.');
  return server.stderr();
};

export async function benchImport(folder: string, runs: number): Promise<void> {
  const own = join(folder, 'import');
  const rows: string[][] = [];
  for (const [name, path] of Object.entries(writeInputs(own))) {
    const cells = [name];
    for (const importer of [byCommand, byUpload]) {
      const megabytes: number[] = [];
      for (let run = 0; run < runs; run++) {
        const printed = await importer(path, join(own, 'library', 'studies.db'));
        megabytes.push((Number(/peak (\d+)/.exec(printed)?.[1]) * 1024) / 1e6);
        rmSync(join(own, 'library'), { recursive: true });
      }
      cells.push(`${medianOf(megabytes).toFixed(0)} MB`);
    }
    rows.push(cells);
  }
  rmSync(own, { recursive: true });
  printTable(['Peak memory of importing', '`studies import`', 'Upload to `serve`'], rows);
}
