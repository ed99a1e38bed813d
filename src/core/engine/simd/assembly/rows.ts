import { cellsOf, lengthOf, transformLine } from './line';
import { add, CELL, clearCells, imaginary, real, sub } from './vector';

// A task is eight real rows, four as the real parts of a line of cells and four as its imaginary parts. Their transforms
// are the line's even and odd parts. These go to the halfway array, which has for each group of four frequencies one cell
// per row. `pairs` gives for each frequency k where bins k and n − k lie in the line.

/** Stores the transpose of four vectors, from the last to the first. */
function scatter(a: v128, b: v128, c: v128, d: v128, to0: usize, to1: usize, to2: usize, to3: usize): void {
  const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(to3, v128.shuffle<f64>(highAb, highCd, 1, 3));
  v128.store(to2, v128.shuffle<f64>(highAb, highCd, 0, 2));
  v128.store(to1, v128.shuffle<f64>(lowAb, lowCd, 1, 3));
  v128.store(to0, v128.shuffle<f64>(lowAb, lowCd, 0, 2));
}

function scatterToCells(a: v128, b: v128, c: v128, d: v128, to: usize): void {
  scatter(a, b, c, d, to, to + CELL, to + 2 * CELL, to + 3 * CELL);
}

/** Rows past the last one repeat it. */
function rowAt(image: usize, row: u32, rows: u32, columns: u32): usize {
  return image + min(row, rows - 1) * columns * 4;
}

function readRows(target: usize, image: usize, first: u32, rows: u32, columns: u32): void {
  const a = rowAt(image, first, rows, columns);
  const b = rowAt(image, first + 1, rows, columns);
  const c = rowAt(image, first + 2, rows, columns);
  const d = rowAt(image, first + 3, rows, columns);
  let at: usize = 0;
  for (; at + 16 <= columns * 4; at += 16, target += 4 * CELL) {
    scatterToCells(v128.load(a + at), v128.load(b + at), v128.load(c + at), v128.load(d + at), target);
  }
  for (; at < columns * 4; at += 4, target += CELL) {
    v128.store(target, f32x4(load<f32>(a + at), load<f32>(b + at), load<f32>(c + at), load<f32>(d + at)));
  }
}

/** Goes from the last row to the first, so that the real last row overwrites its repeats. */
function writeRows(source: usize, image: usize, first: u32, rows: u32, columns: u32): void {
  if (first >= rows) return;
  const a = rowAt(image, first, rows, columns);
  const b = rowAt(image, first + 1, rows, columns);
  const c = rowAt(image, first + 2, rows, columns);
  const d = rowAt(image, first + 3, rows, columns);
  let at: usize = 0;
  for (; at + 16 <= columns * 4; at += 16, source += 4 * CELL) {
    const v0 = v128.load(source);
    scatter(v0, v128.load(source, 32), v128.load(source, 64), v128.load(source, 96), a + at, b + at, c + at, d + at);
  }
  for (; at < columns * 4; at += 4, source += CELL) {
    store<f32>(d + at, load<f32>(source, 12));
    store<f32>(c + at, load<f32>(source, 8));
    store<f32>(b + at, load<f32>(source, 4));
    store<f32>(a + at, load<f32>(source));
  }
}

/** Writes twice the rows' transforms. */
export function forwardRows(
  from: u32,
  to: u32,
  line: usize,
  plan: usize,
  pairs: usize,
  halfway: usize,
  groupBytes: usize,
  image: usize,
  rows: u32,
  columns: u32,
): void {
  const length = lengthOf(plan);
  const pairsEnd = pairs + ((length >> 3) + 1) * 32;
  const spare = line + cellsOf(plan) * CELL;
  clearCells(spare, spare + CELL);
  for (let first = 8 * from; first < 8 * to; first += 8) {
    readRows(line, image, first, rows, columns);
    readRows(line + 16, image, first + 4, rows, columns);
    clearCells(line + columns * CELL, line + length * CELL);
    transformLine(plan, line, false);
    for (let pair = pairs, out = halfway + first * CELL; pair < pairsEnd; pair += 32, out += groupBytes) {
      const p0 = line + load<u32>(pair);
      const q0 = line + load<u32>(pair, 4);
      const p1 = line + load<u32>(pair, 8);
      const q1 = line + load<u32>(pair, 12);
      const p2 = line + load<u32>(pair, 16);
      const q2 = line + load<u32>(pair, 20);
      const p3 = line + load<u32>(pair, 24);
      const q3 = line + load<u32>(pair, 28);
      scatterToCells(sumOf(p0, q0), sumOf(p1, q1), sumOf(p2, q2), sumOf(p3, q3), out);
      scatterToCells(gapOf(q0, p0), gapOf(q1, p1), gapOf(q2, p2), gapOf(q3, p3), out + 4 * CELL + 16);
      scatterToCells(sumOfIm(p0, q0), sumOfIm(p1, q1), sumOfIm(p2, q2), sumOfIm(p3, q3), out + 4 * CELL);
      scatterToCells(gapOfIm(p0, q0), gapOfIm(p1, q1), gapOfIm(p2, q2), gapOfIm(p3, q3), out + 16);
    }
  }
}

function sumOf(p: usize, q: usize): v128 {
  return add(real(p), real(q));
}

function gapOf(p: usize, q: usize): v128 {
  return sub(real(p), real(q));
}

function sumOfIm(p: usize, q: usize): v128 {
  return add(imaginary(p), imaginary(q));
}

function gapOfIm(p: usize, q: usize): v128 {
  return sub(imaginary(p), imaginary(q));
}

/** Stores the transposes of a + b and a − b, where each is one vector of four cells in a row. */
function scatterSumAndGap(a: usize, b: usize, line: usize, sums: usize, gaps: usize): void {
  const a0 = v128.load(a);
  const a1 = v128.load(a, 32);
  const a2 = v128.load(a, 64);
  const a3 = v128.load(a, 96);
  const b0 = v128.load(b);
  const b1 = v128.load(b, 32);
  const b2 = v128.load(b, 64);
  const b3 = v128.load(b, 96);
  scatterToBins(add(a0, b0), add(a1, b1), add(a2, b2), add(a3, b3), line, sums);
  scatterToBins(sub(a0, b0), sub(a1, b1), sub(a2, b2), sub(a3, b3), line, gaps);
}

function scatterToBins(a: v128, b: v128, c: v128, d: v128, line: usize, places: usize): void {
  const to0 = line + load<u32>(places);
  scatter(a, b, c, d, to0, line + load<u32>(places, 8), line + load<u32>(places, 16), line + load<u32>(places, 24));
}

export function inverseRows(
  from: u32,
  to: u32,
  line: usize,
  plan: usize,
  pairs: usize,
  halfway: usize,
  groupBytes: usize,
  image: usize,
  rows: u32,
  columns: u32,
): void {
  const length = lengthOf(plan);
  const pairsEnd = pairs + ((length >> 3) + 1) * 32;
  for (let first = 8 * from; first < 8 * to; first += 8) {
    const start = halfway + first * CELL;
    // Frequencies 0 and n/2 come first. They are real, and any imaginary part would leak into another row.
    for (let cell = start; cell < start + 8 * CELL; cell += CELL) {
      store<f32>(cell, 0, 16);
      if (length % 2 == 0) store<f32>(cell, 0, 20);
    }
    for (let pair = pairs, cells = start; pair < pairsEnd; pair += 32, cells += groupBytes) {
      scatterSumAndGap(cells, cells + 4 * CELL + 16, line, pair + 4, pair);
      scatterSumAndGap(cells + 4 * CELL, cells + 16, line + 16, pair, pair + 4);
    }
    transformLine(plan, line, true);
    writeRows(line + 16, image, first + 4, rows, columns);
    writeRows(line, image, first, rows, columns);
  }
}
