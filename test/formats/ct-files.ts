function element(tag, value) {
  const text = typeof value === 'string' && value.padEnd(value.length + (value.length % 2));
  const numbers = typeof value === 'number' ? Int16Array.of(value) : value;
  const bytes = text ? Buffer.from(text) : Buffer.from(numbers.buffer, numbers.byteOffset, numbers.byteLength);
  const head = Buffer.alloc(8);
  head.writeUInt16LE(tag >>> 16);
  head.writeUInt16LE(tag & 0xffff, 2);
  head.writeUInt32LE(bytes.length, 4);
  return Buffer.concat([head, bytes]);
}

/** A DICOM file of axial planes of 16 bits, the first of which lies at (10, 20, `depthMm`). */
export function dicomOf(pixels, [frames, rows, columns], options = {}) {
  const { depthMm = 0, stepMm = 0.1, modality = 'CT', padding, privateBytes = 0 } = options;
  const elements = [
    [0x00080018, `1.2.3.${Math.round(1000 * depthMm)}`],
    [0x00080060, modality],
    [0x00091001, new Uint8Array(privateBytes)],
    [0x00180088, String(stepMm)],
    [0x0020000e, '1.2.3'],
    [0x00200032, `10\\20\\${depthMm.toFixed(3)}`],
    [0x00200037, '1\\0\\0\\0\\1\\0'],
    [0x00280008, String(frames)],
    [0x00280010, rows],
    [0x00280011, columns],
    [0x00280030, '0.1\\0.1'],
    [0x00280100, 16],
    [0x00280103, 1],
    [0x00280120, padding],
    [0x00281052, '-1024'],
    [0x7fe00010, pixels],
  ];
  return Buffer.concat(elements.filter(([, value]) => value !== undefined).map(([tag, value]) => element(tag, value)));
}

/** A NIfTI file of 16-bit voxels of 0.1 mm, with no place. */
export function niftiOf(pixels, shape) {
  const header = Buffer.alloc(352);
  header.writeInt32LE(348);
  [shape.length, ...shape.toReversed()].forEach((length, i) => header.writeInt16LE(length, 40 + 2 * i));
  header.writeInt16LE(4, 70);
  header.writeInt16LE(16, 72);
  [1, 0.1, 0.1, 0.1, 1, 1, 1, 1, 352, 1, -1024].forEach((value, i) => header.writeFloatLE(value, 76 + 4 * i));
  header.writeUInt8(2, 123);
  header.write('n+1', 344);
  return Buffer.concat([header, Buffer.from(pixels.buffer, pixels.byteOffset, pixels.byteLength)]);
}
