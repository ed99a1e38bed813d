// A cell is four complex numbers: a vector of real parts, then one of imaginary parts. Each lane belongs to another line,
// so a transform of cells does four lines at once with no shuffling.
export const CELL: usize = 32;

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

/** One instruction on x86, where `f32x4.max` takes eight to treat NaN as the standard asks. */
export function larger(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}

export function real(cell: usize): v128 {
  return v128.load(cell);
}

export function imaginary(cell: usize): v128 {
  return v128.load(cell, 16);
}

export function setCell(cell: usize, re: v128, im: v128): void {
  v128.store(cell, re);
  v128.store(cell, im, 16);
}

// Loops stand in for memory.fill and memory.copy, whose bounds lag behind when another thread has grown the memory.
export function clearCells(from: usize, to: usize): void {
  const zero = f32x4.splat(0);
  for (let cell = from; cell < to; cell += CELL) setCell(cell, zero, zero);
}

export function copyCells(target: usize, targetStep: usize, source: usize, sourceStep: usize, count: u32): void {
  for (; count > 0; count--, target += targetStep, source += sourceStep)
    setCell(target, real(source), imaginary(source));
}
