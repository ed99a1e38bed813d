import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { groupSources } from '../../src/formats/group.ts';
import { writeScan } from '../../src/formats/write.ts';
import { fixture } from '../formats/fixtures.ts';
import { makeScan, readBytes } from '../formats/scans.ts';
import { scratchFolder, zerophase } from '../support/cli.ts';

function fileWith(name, contents) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, contents);
  return path;
}

describe('info', () => {
  it('knows a file by its content, and prints one JSON object', () => {
    const { status, json } = zerophase('info', fileWith('scan.dcm', 'Title\n1;2,5\n-3;4\n'), '--json');
    expect(status).toBe(0);
    expect(json()).toMatchObject({
      format: 'text',
      shape: [2, 2],
      spacingMm: null,
      frames: 1,
      min: -3,
      max: 4,
      sum: 4.5,
    });
  });

  it('ends bad input with one line and code 1, and bad usage with code 2', () => {
    const path = fileWith('movie.tif', fixture('hyperstack.tif'));
    expect(zerophase('info', path, '--frame', 2)).toMatchObject({
      status: 1,
      stdout: '',
      stderr: `zerophase: ${path}: it has 2 frames, so there is no frame 2. Give a --frame from 0 to 1.\n`,
    });
    expect(zerophase('info', path, '--spacing', 'wide').status).toBe(2);
  });

  it('reads the series in a folder, and names what it leaves out', () => {
    const folder = join(scratchFolder(), 'series');
    mkdirSync(folder);
    writeFileSync(join(folder, 'IM1'), fixture('enhanced-big'));
    writeFileSync(join(folder, 'notes.txt'), 'Mouse 3');
    const { json, stderr } = zerophase('info', folder, '--json');
    expect(json()).toMatchObject({ shape: [4, 6, 10], frames: 3 });
    expect(stderr).toContain('"notes.txt"');
  });
});

describe('convert', () => {
  it('applies the transpose, then the spacing, and says what the format loses', async () => {
    const path = fileWith('scan.csv', '1,2,3\n4,5,7\n');
    const flags = ['--transpose', '--spacing', '0.5,0.25', '--drive-axis', 'row'];
    expect(zerophase('convert', path, `${path}.nii`, ...flags).stderr).toContain('--drive-axis row');
    const [image] = (await readBytes(readFileSync(`${path}.nii`))).frames;
    expect(image).toMatchObject({ shape: [3, 2], spacingMm: [0.5, 0.25], data: Float32Array.of(1, 4, 2, 5, 3, 7) });
  });

  it('writes nothing when the format cannot hold the scan', () => {
    const path = fileWith('movie.tif', fixture('hyperstack.tif'));
    expect(zerophase('convert', path, `${path}.csv`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/one plane/),
    });
    expect([existsSync(`${path}.csv`), readdirSync(join(path, '..'))]).toEqual([false, ['movie.tif']]);
  });
});

describe('a file that holds no scan', () => {
  const filled = (value) => {
    const scan = makeScan([3, 4]);
    scan.frames[0].data.fill(value);
    return writeScan(scan, 'npy');
  };
  it.each([
    ['the file is empty', () => Buffer.alloc(0)],
    ['its format is not recognised', () => Buffer.from(Array.from({ length: 900 }, (_, i) => (i * 7) % 251))],
    ['it is a JPEG picture', () => Buffer.from([0xff, 0xd8, 0xff, 0xe0, 0, 16])],
    ['it is a PDF document', () => Buffer.from('%PDF-1.7\n1 0 obj\n')],
    ['every pixel is NaN', () => filled(NaN)],
    ['12 infinite pixels', () => filled(Infinity)],
    ['every pixel is zero', () => filled(0)],
    ['the pixel data is cut short', async () => (await filled(1)).subarray(0, -1)],
  ])('is refused with "%s"', async (message, make) => {
    await expect(readBytes(await make())).rejects.toThrow(message);
  });
});

describe('grouping', () => {
  it('keeps a series and a pair together, and passes over clutter', async () => {
    const text = Buffer.from('1,2');
    const files = Object.entries({
      'day/run/IM1': fixture('lookup-table'),
      'day/run/.DS_Store': text,
      'day/scan.img': text,
      'day/run/IM2': fixture('lookup-table'),
      'day/scan.hdr': fixture('microns.nii'),
      'day/run/other-size': fixture('deflated-i2'),
      'day/run/broken': fixture('japanese').subarray(0, 300),
    }).map(([name, bytes]) => ({ name, bytes }));
    expect((await groupSources(files)).map(({ name, files }) => [name, files])).toEqual([
      ['run', [0, 3]],
      ['scan.hdr', [4, 2]],
      ['other-size', [5]],
      ['broken', [6]],
    ]);
  });
});
