import { constants, crc32, deflateRawSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { writeScan } from '../../src/formats/write.ts';
import { fixture } from './fixtures.ts';
import { makeScan } from './scans.ts';

const written = async (format) => Buffer.from(await writeScan(makeScan([4, 5]), format));
const flushed = (bytes) => deflateRawSync(bytes, { finishFlush: constants.Z_FULL_FLUSH });

/** A stream of `start` and then 2 GiB of zeros. Its checksum is never reached. */
function endless(wrapper, start = Buffer.alloc(0)) {
  const header = { raw: [], zlib: [0x78, 0x9c], gzip: [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3] }[wrapper];
  const zeros = Array(512).fill(flushed(Buffer.alloc(2 ** 22)));
  return Buffer.concat([Buffer.from(header), flushed(start), ...zeros, Buffer.from([3, 0, 0, 0, 0, 0, 0, 0, 0, 0])]);
}

function changed(bytes, change) {
  change(bytes);
  return bytes;
}

const replaced = (bytes, from, to) => Buffer.from(bytes.toString('latin1').replace(from, to), 'latin1');
const hugeNpy = async () => replaced(await written('npy'), '(4, 5), }        ', '(90000, 90000), }');
const hugeNifti = async () => changed(await written('nifti'), (bytes) => bytes.fill(0x7f, 42, 46));
const hugeMat = async () => changed(await written('mat'), (bytes) => bytes.fill(1, 160, 168));

/** An archive whose one entry is a deflate stream that was made elsewhere. */
function zipOf(stream) {
  const zip = Buffer.from(zipSync({ 'image.npy': stream }, { level: 0 }));
  return changed(zip, () => zip.writeUInt16LE(8, zip.lastIndexOf('PK\x01\x02') + 10));
}

function compressedMat(mat) {
  const stream = endless('zlib', mat.subarray(128));
  return Buffer.concat([mat.subarray(0, 128), Buffer.from(Uint32Array.of(15, stream.length).buffer), stream]);
}

function png(width, height, stream) {
  const chunk = (type, contents) => {
    const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), contents, Buffer.alloc(4)]);
    bytes.writeUInt32BE(contents.length);
    return changed(bytes, () => bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4));
  };
  const header = changed(Buffer.from([...Array(8).fill(0), 8, 0, 0, 0, 0]), (bytes) => {
    bytes.writeUInt32BE(width);
    bytes.writeUInt32BE(height, 4);
  });
  const signature = fixture('words.png').subarray(0, 8);
  return Buffer.concat([signature, chunk('IHDR', header), chunk('IDAT', stream), chunk('IEND', Buffer.alloc(0))]);
}

async function tiffWith(tagsFor, tail = Buffer.alloc(0)) {
  const tiff = await written('tiff');
  const start = tiff.readUInt32LE(4);
  const tags = tagsFor(tiff.length);
  for (let at = start + 2; at + 12 <= tiff.length; at += 12) {
    if (tiff.readUInt16LE(at) in tags) tiff.writeUInt32LE(tags[tiff.readUInt16LE(at)], at + 8);
  }
  return Buffer.concat([tiff, tail]);
}

async function hugeDicom() {
  const file = await written('dicom');
  for (const rowsOrColumns of [0x10, 0x11])
    file.writeUInt16LE(65535, file.indexOf(Buffer.from([0x28, 0, rowsOrColumns, 0, 85, 83])) + 8);
  return file;
}

function deflatedDicom() {
  const file = fixture('deflated-i2');
  return Buffer.concat([file.subarray(0, 144 + file.readUInt32LE(140)), endless('raw')]);
}

/** Points the first chunk of a dataset at another stream, after the file's end, and tells the superblock. */
function hdf5WithChunk(stream) {
  const file = fixture('gzip.h5');
  const tree = file.indexOf('TREE\x01');
  file.writeUInt32LE(stream.length, tree + 24);
  file.writeBigUInt64LE(BigInt(file.length), tree + 24 + 8 + 3 * 8);
  file.writeBigUInt64LE(BigInt(file.length + stream.length), 40);
  return Buffer.concat([file, stream]);
}

/** Small files that claim or inflate to gigabytes. */
export const OVERSIZED = {
  'NumPy header': hugeNpy,
  'NumPy archive header': async () => zipOf(endless('raw', await hugeNpy())),
  'NumPy archive stream': async () => zipOf(endless('raw', await written('npy'))),
  'NIfTI header': hugeNifti,
  'NIfTI gzip header': async () => endless('gzip', await hugeNifti()),
  'NIfTI gzip stream': async () => endless('gzip', await written('nifti')),
  'MAT header': hugeMat,
  'MAT compressed header': async () => compressedMat(await hugeMat()),
  'MAT compressed stream': async () => compressedMat(await written('mat')),
  'HDF5 header': () => fixture('claims-too-much.h5'),
  'HDF5 chunk': () => hdf5WithChunk(endless('zlib')),
  'DICOM header': hugeDicom,
  'DICOM deflated stream': deflatedDicom,
  'PNG header': () => png(60000, 60000, endless('zlib')),
  'PNG stream': () => png(8000, 8000, endless('zlib')),
  'TIFF header': () => tiffWith(() => ({ 256: 90000, 257: 90000 })),
  'TIFF stream': () => tiffWith((end) => ({ 259: 8, 273: end, 279: 2 ** 31 }), endless('zlib')),
  'gzip stream': () => endless('gzip', Buffer.from('1,2\n3,4\n')),
  'text, by its rows and columns': () => Buffer.from(`${'1,'.repeat(8192)}1\n`.repeat(8193)),
};
