import { chirpOf, chirpResponse } from '../fft.ts';
import { fastSize, isFastSize } from '../sizes.ts';
import type { Arena } from './heap.ts';

/** Four complex numbers, one from each of four lines. */
export const CELL_BYTES = 32;

/** The tables for transforming lines of one length, as assembly/line.ts reads them. */
export interface LinePlan {
  readonly address: number;
  readonly length: number;
  /** How many cells a line takes up. */
  readonly cells: number;
  /** For each frequency, the cell in which the transform leaves it. */
  readonly cellOf: Uint32Array;
}

/** The last stage needs no twiddles, so the largest radix, which has most of them, goes there. */
function radicesOf(length: number): number[] {
  const radices: number[] = [];
  let rest = length;
  for (const radix of [5, 4, 3, 2]) {
    for (; rest % radix === 0; rest /= radix) radices.unshift(radix);
  }
  return radices;
}

function digitReversal(length: number, radices: readonly number[]): Uint32Array {
  const cells = new Uint32Array(length);
  for (let frequency = 0; frequency < length; frequency++) {
    let rest = frequency;
    for (const radix of radices) {
      cells[frequency] = cells[frequency] * radix + (rest % radix);
      rest = Math.floor(rest / radix);
    }
  }
  return cells;
}

function twiddlesOf(radix: number, span: number): Float32Array {
  const twiddles = new Float32Array(2 * (radix - 1) * span);
  for (let j = 0, index = 0; j < span; j++) {
    for (let leg = 1; leg < radix; leg++) {
      const angle = (-2 * Math.PI * j * leg) / (radix * span);
      twiddles[index++] = Math.cos(angle);
      twiddles[index++] = Math.sin(angle);
    }
  }
  return twiddles;
}

function storeChirp(arena: Arena, length: number, cellOf: Uint32Array): [number, number] {
  const chirp = chirpOf(length);
  const natural = chirpResponse(chirp, cellOf.length);
  const response = new Float32Array(natural.length);
  cellOf.forEach((cell, k) => response.set(natural.subarray(2 * k, 2 * k + 2), 2 * cell));
  return [arena.store(Float32Array.from(chirp)), arena.store(response)];
}

export function planLine(arena: Arena, length: number): LinePlan {
  const cells = isFastSize(length) ? length : fastSize(2 * length - 1);
  const radices = radicesOf(cells);
  const reversed = digitReversal(cells, radices);
  const words = [length, cells, ...(cells === length ? [0, 0] : storeChirp(arena, length, reversed))];
  let span = cells;
  for (const radix of radices) {
    span /= radix;
    words.push(radix, span, arena.store(twiddlesOf(radix, span)));
  }
  const cellOf = cells === length ? reversed : Uint32Array.from({ length }, (_, k) => k);
  return { address: arena.store(Uint32Array.from(words)), length, cells, cellOf };
}

/** How a line of eight real rows is split into groups of four frequencies. */
export interface RowSplit {
  /** The address of the table that assembly/rows.ts calls `pairs`. */
  readonly pairs: number;
  readonly groups: number;
  /** For each frequency up to n/2, four times its group plus its lane. */
  readonly slotOf: Uint32Array;
}

/** Frequencies 0 and n/2 come first, and the rest in the order in which they lie in the line, which suits the cache. */
export function planRowSplit(arena: Arena, { length, cells, cellOf }: LinePlan): RowSplit {
  const rank = (k: number): number => (k === 0 ? -2 : 2 * k === length ? -1 : cellOf[k]);
  const order = Array.from({ length: (length >> 1) + 1 }, (_, k) => k).sort((a, b) => rank(a) - rank(b));
  const groups = Math.ceil(order.length / 4);
  // The lanes that fill up the last group use a spare cell after the line.
  const pairs = new Uint32Array(8 * groups).fill(cells * CELL_BYTES);
  const slotOf = new Uint32Array(order.length);
  order.forEach((k, slot) => {
    slotOf[k] = slot;
    pairs[2 * slot] = cellOf[k] * CELL_BYTES;
    pairs[2 * slot + 1] = cellOf[(length - k) % length] * CELL_BYTES;
  });
  return { pairs: arena.store(pairs), groups, slotOf };
}
