import { cellsOf, lengthOf, transformLine } from './line';
import { add, CELL, clearCells, copyCells, imaginary, larger, mul, real, setCell, sub } from './vector';

// The filter rules in the order of ../../engine.ts, and then the two halves of a plain transform.
const CONVOLVE = 0;
const CORRELATE = 1;
const REPLACE_PHASE = 2;
const STORE = 4;
const LOAD = 5;

function applyRule(rule: i32, line: usize, end: usize, re: usize, im: usize, factor: f32): void {
  const scale = f32x4.splat(factor);
  const zero = f32x4.splat(0);
  for (; line < end; line += CELL, re += 16, im += 16) {
    const xRe = real(line);
    const xIm = imaginary(line);
    const sRe = v128.load(re);
    const sIm = v128.load(im);
    if (rule == CONVOLVE) {
      setCell(line, mul(sub(mul(xRe, sRe), mul(xIm, sIm)), scale), mul(add(mul(xRe, sIm), mul(xIm, sRe)), scale));
    } else if (rule == CORRELATE) {
      setCell(line, mul(add(mul(xRe, sRe), mul(xIm, sIm)), scale), mul(sub(mul(xIm, sRe), mul(xRe, sIm)), scale));
    } else if (rule == STORE) {
      v128.store(re, mul(xRe, scale));
      v128.store(im, mul(xIm, scale));
    } else if (rule == LOAD) {
      setCell(line, mul(sRe, scale), mul(sIm, scale));
    } else {
      const size =
        rule == REPLACE_PHASE
          ? f32x4.sqrt(add(mul(xRe, xRe), mul(xIm, xIm)))
          : larger(add(mul(xRe, sRe), mul(xIm, sIm)), zero);
      const scaled = mul(size, scale);
      setCell(line, mul(scaled, sRe), mul(scaled, sIm));
    }
  }
}

/** Takes `count` cells through the transform, the rule and the way back while they are in the first-level cache. */
function filterLine(
  plan: usize,
  line: usize,
  cells: usize,
  step: usize,
  count: u32,
  rule: i32,
  re: usize,
  im: usize,
  scale: f32,
): void {
  const end = line + lengthOf(plan) * CELL;
  if (rule != LOAD) {
    copyCells(line, CELL, cells, step, count);
    clearCells(line + count * CELL, end);
    transformLine(plan, line, false);
  }
  applyRule(rule, line, end, re, im, scale);
  if (rule == STORE) return;
  transformLine(plan, line, true);
  copyCells(cells, step, line, CELL, count);
}

/**
 * A task is one group of four frequencies of the halfway array, along all remaining axes: `outer` alone for an image,
 * whose `middle` has a length of one. Lines that hold only padding are neither transformed nor brought back.
 */
export function filterColumns(
  from: u32,
  to: u32,
  line: usize,
  outerPlan: usize,
  outerCount: u32,
  middlePlan: usize,
  middleCount: u32,
  halfway: usize,
  groupBytes: usize,
  rule: i32,
  re: usize,
  im: usize,
  scale: f32,
): void {
  const middleLength = lengthOf(middlePlan);
  const lineBytes = lengthOf(outerPlan) * 16;
  const plane = line + cellsOf(outerPlan) * CELL;
  // An odd stride keeps a column of the plane from falling into one set of the cache.
  const stride = (cellsOf(middlePlan) | 1) * CELL;
  const rows = outerCount * middleCount;
  for (let group = from; group < to; group++) {
    const cells = halfway + group * groupBytes;
    let bin = group * middleLength * lineBytes;
    if (middleLength == 1) filterLine(outerPlan, line, cells, CELL, outerCount, rule, re + bin, im + bin, scale);
    else {
      for (let k: u32 = 0; k < outerCount && rule != LOAD; k++) {
        const row = plane + k * stride;
        copyCells(row, CELL, cells + k * middleCount * CELL, CELL, middleCount);
        clearCells(row + middleCount * CELL, row + middleLength * CELL);
        transformLine(middlePlan, row, false);
      }
      for (let j: u32 = 0; j < middleLength; j++, bin += lineBytes) {
        filterLine(outerPlan, line, plane + j * CELL, stride, outerCount, rule, re + bin, im + bin, scale);
      }
      for (let k: u32 = 0; k < outerCount && rule != STORE; k++) {
        transformLine(middlePlan, plane + k * stride, true);
        copyCells(cells + k * middleCount * CELL, CELL, plane + k * stride, CELL, middleCount);
      }
    }
    // The rows that fill up the last eight share a transform with real ones, and must not add to their rounding.
    clearCells(cells + rows * CELL, cells + ((rows + 7) & ~7) * CELL);
  }
}
