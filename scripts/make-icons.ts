// node scripts/make-icons.ts   Derives assets/icon.{png,ico,icns} from assets/icon.svg. It needs a Chromium.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { findChromium, OFFLINE_FLAGS } from '../test/support/hosts.ts';

const ICO_SIDES = [16, 24, 32, 48, 256];
const ICNS_TYPES = { ic11: 32, ic12: 64, ic07: 128, ic08: 256, ic09: 512 };
const asset = (extension: string): string => join(import.meta.dirname, `../assets/icon.${extension}`);

const browser = await chromium.launch({ executablePath: findChromium(), args: OFFLINE_FLAGS });
const page = await browser.newPage();
await page.setContent(`<body style="margin: 0">${readFileSync(asset('svg'), 'utf8')}`);
const pngs: Record<number, Buffer> = {};
for (const side of [...ICO_SIDES, ...Object.values(ICNS_TYPES)]) {
  await page.setViewportSize({ width: side, height: side });
  pngs[side] = await page.screenshot({ omitBackground: true });
}
await browser.close();

function ico(): Buffer {
  const directory = Buffer.alloc(6 + 16 * ICO_SIDES.length);
  directory.set([0, 0, 1, 0, ICO_SIDES.length]);
  let offset = directory.length;
  ICO_SIDES.forEach((side, index) => {
    const at = 6 + 16 * index;
    directory.set([side % 256, side % 256, 0, 0, 1, 0, 32, 0], at);
    directory.writeUInt32LE(pngs[side].length, at + 8);
    directory.writeUInt32LE(offset, at + 12);
    offset += pngs[side].length;
  });
  return Buffer.concat([directory, ...ICO_SIDES.map((side) => pngs[side])]);
}

function icnsBlock(type: string, body: Buffer): Buffer {
  const block = Buffer.concat([Buffer.from(type.padEnd(8)), body]);
  block.writeUInt32BE(block.length, 4);
  return block;
}

const icnsImages = Object.entries(ICNS_TYPES).map(([type, side]) => icnsBlock(type, pngs[side]));
writeFileSync(asset('png'), pngs[512]);
writeFileSync(asset('ico'), ico());
writeFileSync(asset('icns'), icnsBlock('icns', Buffer.concat(icnsImages)));
