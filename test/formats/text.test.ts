import { describe, expect, it } from 'vitest';
import { ChoiceNeededError } from '../../src/formats/scan/choice.ts';
import { readBytes, valuesOf } from './scans.ts';

const VALUES = [1234.5, -0.25, 3, 0.001, 22.75, -4100.125].map(Math.fround);
const PLAIN = '1234.5,-0.25,3\n0.001,22.75,-4100.125\n';
const read = (text, options) => readBytes(Buffer.from(text), options);

async function expectValues(reading, notice) {
  const scan = await reading;
  expect(scan.frames[0].shape).toEqual([2, 3]);
  expect(valuesOf(scan)).toEqual(VALUES);
  expect(scan.notices.join(' ')).toMatch(notice ?? /^$/);
}

describe('text', () => {
  it.each([
    ['commas', PLAIN],
    ...['\t', ';', '|', ' ', '   ', ', ', ' ; ', ':'].map((mark) => [`"${mark}"`, PLAIN.replaceAll(',', mark)]),
    ...['\t', ';', ' '].map((mark) => [
      `decimal commas and "${mark}"`,
      PLAIN.replaceAll(',', mark).replaceAll('.', ','),
    ]),
    ...['\r\n', '\r', '\r\r\n', '\n\n', '\n,,\n'].map((end) => [JSON.stringify(end), PLAIN.replaceAll('\n', end)]),
    ['quoted decimal commas', '"1234,5","-0,25",3\n"0,001","22,75","-4100,125"'],
    ['thousands commas', '"1,234.5",-0.25,3\n0.001,22.75,"-4,100.125"'],
    ['thousands points', '1.234,5;-0,25;3\n0,001;22,75;-4.100,125'],
    ['thousands spaces', '1\u202f234,5;-0,25;3\n0,001;22,75;-4\u00a0100,125'],
    ['other minus signs', '1234.5,−0.25,+3\n.001,22.75,(4100.125)'],
    ['exponents', '1.2345E+03 -2.5e-1 3.\n1.0D-03 2.275e1 -4100.125'],
    ['comments', `# 2 x 3\n% MATLAB\n${PLAIN}`],
    ['an empty first column', PLAIN.replace(/^(?=.)/gm, ',')],
    ['a hint for Excel', `sep=;\n${PLAIN.replaceAll(',', ';')}`, /1 line above/],
    ['titles', `Scan 7, 2024\nGradient,6\n\nz1,z2,z3\n${PLAIN}`, /3 lines above/],
    ['a title in a line of its own width', `3 vials,,\n${PLAIN}`, /above/],
    ['a footer', `${PLAIN}\nExported 2024-02-29`, /1 line below/],
    ['column numbers', `0,1,2\n${PLAIN.replace(',3\n', ',3.0\n')}`, /above/],
    ['a pandas index', ',0,1,2\n0,1234.5,-0.25,3\n1,0.001,22.75,-4100.125', /first column/],
    ['an ImageJ table', ' \tX1\tX2\tX3\n1\t1234.5\t-0.25\t3\n2\t0.001\t22.75\t-4100.125', /first column/],
    ['an R table', '"V1" "V2" "V3"\n"1" 1234.5 -0.25 3\n"2" 0.001 22.75 -4100.125', /first column/],
    ['coordinates', 'x/z,-0.5,0,0.5\n-1,1234.5,-0.25,3\n1,0.001,22.75,-4100.125', /first column/],
    ['row labels', ',1,2,3\nA,1234.5,-0.25,3\nB,0.001,22.75,-4100.125', /first column/],
    ['a separator at the end', PLAIN.replaceAll('\n', ',\n'), /empty last column/],
    ['remarks', PLAIN.replace('\n', ',checked\n'), /"checked"/],
  ])('reads %s', (_, text, notice) => expectValues(read(text), notice));

  const titled = `Größe\n${PLAIN}`;
  it.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${titled}`)],
    ['Latin-1', Buffer.from(titled, 'latin1')],
    ['UTF-16', Buffer.from(`\ufeff${titled}`, 'utf16le')],
    ['UTF-16 without a mark', Buffer.from(titled, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(titled, 'utf16le').swap16()],
    ['UTF-32', Buffer.from(Uint32Array.from(`\ufeff${titled}`, (character) => character.charCodeAt(0)).buffer)],
  ])('decodes %s', (_, bytes) => expectValues(readBytes(bytes), /Größe/));

  it.each([
    ['a ramp, which has no header', '0,1,2\n3,4,5', [2, 3], [0, 1, 2, 3, 4, 5]],
    ['a small matrix that starts 1, 2, 3', '1,2,3\n4,5,7', [2, 3], [1, 2, 3, 4, 5, 7]],
    ['a column', 'signal\n1.5\n2.5\n4', [1, 3], [1.5, 2.5, 4]],
    ['a column with decimal commas', '1,5\n2,5\n4\n0,25', [1, 4], [1.5, 2.5, 4, 0.25]],
    ['a row', '0,1,2,3', [1, 4], [0, 1, 2, 3]],
    ['hundreds between spaces', '100 200\n300 400', [2, 2], [100, 200, 300, 400]],
    ['hundreds between commas', '100,200,300\n400,500,600', [2, 3], [100, 200, 300, 400, 500, 600]],
    ['names above a first column of values', 'x1,x2\n1,7\n2,9\n3,4', [3, 2], [1, 7, 2, 9, 3, 4]],
  ])('keeps every value of %s', async (_, text, shape, values) => {
    const scan = await read(text);
    expect([scan.frames[0].shape, valuesOf(scan)]).toEqual([shape, values]);
  });

  it.each([
    ['n/a,3400,7\n1500,0,22\n9,81,100', 'line 1, column 1 holds "n/a"'],
    [',3400,7\n1500,0,22\n9,81,100', 'line 1, column 1 is empty'],
    ['5,3400,x\n1500,0,22\n9,81,100', 'line 1, column 3 holds "x"'],
    ['5,x\n1500,0\n9,81', 'line 1, column 2 holds "x"'],
    ['5,3400,7\n1500,0,22\nx,81,100', 'line 3, column 1 holds "x"'],
    ['5,3400,7\n1500,NaN,22\n9,81,100', '1 NaN pixel, out of 9'],
    ['5,3400,7\n1500,-inf,22\n9,81,100', 'line 2, column 2 holds "-inf"'],
    ['5,3400,7\n1500,0,22\n9,81', 'line 3 has 2 values where other rows have 3'],
    ['5,3400,7\n1500,0,22\n9', 'line 3 has 1 value'],
    ['5\n1500,0,22\n9,81,100', 'line 1 has 1 value'],
    ['5,3400,7\n1500,0,22,4\n9,81,100', 'line 2 has 4 values'],
    ['5,3400,7\nSlice two\n9,81,100', 'line 2, column 1'],
    ['1,5;2,5\n3.5;4,5\n5,5;6,5', 'line 2, column 1 holds "3.5"'],
    ['0x10,5,6\n1,2,3\n4,5,6', 'line 1, column 1'],
    ['[[1,2,3,4,5],\n[6,7,8,9,1]]', 'line 1, column 1 holds "[[1"'],
    ['1 2 3;\n4 5 6;', 'line 1, column 3 holds "3;"'],
    [',5,2,7\n9,4,8,6\n,3,1,2\n,7,7,1', 'line 2 has 4 values'],
    ['Notes on the scan of 3 vials\nand its 2 repeats', 'no table of numbers'],
    ['\n \n', 'empty'],
  ])('refuses %j', (text, message) => expect(read(text)).rejects.toThrow(message));

  it('asks whether 1,500 is one and a half or fifteen hundred', async () => {
    const text = '12;1,500\n7;2,250';
    await expect(read(text)).rejects.toThrow(ChoiceNeededError);
    expect(valuesOf(await read(text, { variable: 'decimals' }))).toEqual([12, 1.5, 7, 2.25]);
    expect(valuesOf(await read(text, { variable: 'thousands' }))).toEqual([12, 1500, 7, 2250]);
  });
});
