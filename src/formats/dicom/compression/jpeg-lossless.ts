import { cutShort, damaged } from '../../io/messages.ts';
import { MARKER, readSegments, type Segment } from './jpeg-markers.ts';

// Process 14 of ITU-T T.81, annex H, for one component.

const broken = (): Error => damaged('its lossless JPEG data cannot be decoded');

/** From the neighbours to the left, above and above left, by selection value. */
const PREDICTORS: readonly ((a: number, b: number, c: number) => number)[] = [
  (a) => a,
  (_, b) => b,
  (_, __, c) => c,
  (a, b, c) => a + b - c,
  (a, b, c) => a + ((b - c) >> 1),
  (a, b, c) => b + ((a - c) >> 1),
  (a, b) => (a + b) >> 1,
];

/** For every 16 bits that could come next: the length of their code times 256, plus its symbol. Zero if there is none. */
function huffmanLookup(segments: readonly Segment[], wanted: number): Uint16Array {
  const lookup = new Uint16Array(2 ** 16);
  for (const { contents } of segments.filter(({ marker }) => marker === MARKER.huffman)) {
    for (let at = 0; at + 17 <= contents.length;) {
      const isWanted = contents[at] === wanted;
      const counts = contents.subarray(at + 1, (at += 17));
      let filled = 0;
      counts.forEach((count, index) => {
        for (let i = 0; i < count; i++, at++) {
          if (isWanted) lookup.fill((index + 1) * 256 + contents[at], filled, (filled += 2 ** (15 - index)));
        }
      });
    }
  }
  return lookup;
}

class BitReader {
  readonly #bytes: Uint8Array;
  #at = 0;
  #bits = 0;
  #count = 0;
  /** How many of the last bits are made up, because a marker or the end was reached. */
  #madeUp = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  peek16(): number {
    for (; this.#count < 16; this.#count += 8) {
      const byte = this.#bytes[this.#at];
      const isData = this.#at < this.#bytes.length && (byte !== 0xff || this.#bytes[this.#at + 1] === 0);
      if (isData) this.#at += byte === 0xff ? 2 : 1;
      else this.#madeUp += 8;
      this.#bits = (this.#bits << 8) | (isData ? byte : 0);
    }
    return (this.#bits >>> (this.#count - 16)) & 0xffff;
  }

  take(count: number): number {
    const value = this.peek16() >>> (16 - count);
    this.#count -= count;
    if (this.#count < this.#madeUp) throw cutShort('the pixel data');
    return value;
  }

  restart(): void {
    while (this.#bytes[this.#at] === 0xff) this.#at++;
    if ((this.#bytes[this.#at++] & 0xf8) !== 0xd0) throw broken();
    this.#count = this.#madeUp = 0;
  }
}

function readDifference(reader: BitReader, lookup: Uint16Array): number {
  const entry = lookup[reader.peek16()];
  const size = entry & 255;
  if (entry === 0 || size > 16) throw broken();
  reader.take(entry >> 8);
  if (size === 0 || size === 16) return size && 32768;
  const bits = reader.take(size);
  return bits < 1 << (size - 1) ? bits - (1 << size) + 1 : bits;
}

export function decodeLosslessJpeg(stream: Uint8Array): Uint16Array {
  const { segments, coded } = readSegments(stream);
  const find = (wanted: number): Buffer | undefined => segments.find(({ marker }) => marker === wanted)?.contents;
  const frame = find(MARKER.lossless);
  const scan = find(MARKER.scan);
  const predict = scan && PREDICTORS[scan[3] - 1];
  if (!frame || !scan || !predict) throw broken();
  const precision = frame[0];
  const rows = frame.readUInt16BE(1);
  const columns = frame.readUInt16BE(3);
  const shift = scan[5] & 15;
  const rowsPerRestart = (find(MARKER.restartInterval)?.readUInt16BE(0) ?? 0) / columns || rows;
  if (!Number.isInteger(rowsPerRestart)) throw broken();

  const lookup = huffmanLookup(segments, scan[2] >> 4);
  const reader = new BitReader(coded);
  const samples = new Uint16Array(rows * columns);
  for (let row = 0, i = 0; row < rows; row++) {
    const isFresh = row % rowsPerRestart === 0;
    if (isFresh && row > 0) reader.restart();
    samples[i] = (isFresh ? 1 << (precision - shift - 1) : samples[i - columns]) + readDifference(reader, lookup);
    for (const end = i++ + columns; i < end; i++) {
      const left = samples[i - 1];
      const expected = isFresh ? left : predict(left, samples[i - columns], samples[i - columns - 1]);
      samples[i] = expected + readDifference(reader, lookup);
    }
  }
  return shift ? samples.map((sample) => sample << shift) : samples;
}
