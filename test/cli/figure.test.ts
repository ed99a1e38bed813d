import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { fromArrayBuffer } from 'geotiff';
import { expect, it } from 'vitest';
import { readPdf } from '../report/pdf-pages.ts';
import { writeBlob } from '../support/blob.ts';
import { runBuilt, scratchFolder } from '../support/cli.ts';

/** 127 mm at 100 dpi are 500 dots, and 360 points. */
function figure(extension) {
  const folder = scratchFolder();
  const path = join(folder, `figure.${extension}`);
  const scan = [writeBlob(folder, 1), '--spacing', '0.5,0.5', '--no-resampling'];
  const size = ['--figure-width', 127, '--figure-dpi', 100, '--figure-panes', 'reconstruction,wiener'];
  const { status, stdout, stderr } = runBuilt('analyze', ...scan, '--figure', path, ...size, '--figure-plot');
  expect(status, stderr).toBe(0);
  return { bytes: readFileSync(path), stdout };
}

it('a PNG has the width that was asked for, records its resolution, and comes with a caption and the methods of what is drawn', () => {
  const { bytes, stdout } = figure('png');
  const { width, resolution } = decode(bytes);
  expect([width, resolution]).toEqual([500, { x: 3937, y: 3937, unit: 1 }]);
  const [, methods] = stdout.split('\nMethods\n');
  expect(stdout).toMatch(/Wiener[^]*ZeroPhase \d+\.\d+\.\d+/);
  expect(methods).toContain('Wiener');
  expect(methods).not.toMatch(/Lucy|POCS/);
});

it('a TIFF records its resolution', async () => {
  const image = await (await fromArrayBuffer(new Uint8Array(figure('tif').bytes).buffer)).getImage();
  const [[dots, per], unit] = await Promise.all(
    ['XResolution', 'ResolutionUnit'].map((tag) => image.fileDirectory.loadValue(tag)),
  );
  expect([image.getWidth(), dots / per, unit]).toEqual([500, 100, 2]);
});

it('an SVG and a PDF have their printed width, and their letters, titles and scale bar as text', async () => {
  const svg = figure('svg').bytes.toString();
  const { pages } = await readPdf(figure('pdf').bytes);
  expect(svg).toMatch(/<svg[^>]* width="360pt"/);
  expect(pages.map(({ size }) => size[0])).toEqual([expect.closeTo(360, 1)]);
  const svgTexts = [...svg.matchAll(/>([^<]+)<\/text>/g)].map(([, words]) => words);
  for (const texts of [svgTexts, pages[0].items.map(({ str }) => str)]) {
    expect(texts.filter((words) => /^[A-Z]$/.test(words))).toEqual(['A', 'B', 'C']);
    expect(texts.filter((words) => /^\d+ mm$/.test(words))).toHaveLength(1);
    expect(texts).toEqual(expect.arrayContaining(['Reconstruction', 'Wiener']));
    expect(texts).not.toContain('Lucy-Richardson');
  }
});

it('refuses a name of no figure format before any work', () => {
  const { status, stderr } = runBuilt('analyze', 'none.npy', '--figure', 'figure.jpg');
  expect([status, stderr]).toEqual([1, expect.stringContaining('ends in .png, .tif, .svg or .pdf')]);
});
