import { add, imaginary, mul, real, setCell, sub } from './vector';

// The forward transform decimates in frequency, with twiddles after each butterfly, and leaves its bins in digit-reversed
// order. The inverse decimates in time and starts from that order, so nothing is ever sorted. Exchanging real and
// imaginary parts makes one set of butterflies serve both. `back` and `twiddled` are constants once inlined.

function getRe(cell: usize, twiddle: usize, back: bool, twiddled: bool): v128 {
  if (!back) return real(cell);
  if (!twiddled) return imaginary(cell);
  return sub(mul(imaginary(cell), v128.load32_splat(twiddle)), mul(real(cell), v128.load32_splat(twiddle, 4)));
}

function getIm(cell: usize, twiddle: usize, back: bool, twiddled: bool): v128 {
  if (!back) return imaginary(cell);
  if (!twiddled) return real(cell);
  return add(mul(imaginary(cell), v128.load32_splat(twiddle, 4)), mul(real(cell), v128.load32_splat(twiddle)));
}

function put(cell: usize, re: v128, im: v128, twiddle: usize, back: bool, twiddled: bool): void {
  if (back) setCell(cell, im, re);
  else if (!twiddled) setCell(cell, re, im);
  else {
    const c = v128.load32_splat(twiddle);
    const s = v128.load32_splat(twiddle, 4);
    setCell(cell, sub(mul(re, c), mul(im, s)), add(mul(re, s), mul(im, c)));
  }
}

export function radix2(p: usize, step: usize, w: usize, back: bool, twiddled: bool): void {
  const p1 = p + step;
  const r0 = getRe(p, w, back, false);
  const i0 = getIm(p, w, back, false);
  const r1 = getRe(p1, w, back, twiddled);
  const i1 = getIm(p1, w, back, twiddled);
  put(p, add(r0, r1), add(i0, i1), w, back, false);
  put(p1, sub(r0, r1), sub(i0, i1), w, back, twiddled);
}

export function radix3(p: usize, step: usize, w: usize, back: bool, twiddled: bool, half: v128, sin: v128): void {
  const p1 = p + step;
  const p2 = p1 + step;
  const r1 = getRe(p1, w, back, twiddled);
  const i1 = getIm(p1, w, back, twiddled);
  const r2 = getRe(p2, w + 8, back, twiddled);
  const i2 = getIm(p2, w + 8, back, twiddled);
  const sumRe = add(r1, r2);
  const sumIm = add(i1, i2);
  const oddRe = mul(sub(i1, i2), sin);
  const oddIm = mul(sub(r1, r2), sin);
  const r0 = getRe(p, w, back, false);
  const i0 = getIm(p, w, back, false);
  put(p, add(r0, sumRe), add(i0, sumIm), w, back, false);
  const evenRe = sub(r0, mul(sumRe, half));
  const evenIm = sub(i0, mul(sumIm, half));
  put(p1, add(evenRe, oddRe), sub(evenIm, oddIm), w, back, twiddled);
  put(p2, sub(evenRe, oddRe), add(evenIm, oddIm), w + 8, back, twiddled);
}

export function radix4(p: usize, step: usize, w: usize, back: bool, twiddled: bool): void {
  const p1 = p + step;
  const p2 = p1 + step;
  const p3 = p2 + step;
  const r0 = getRe(p, w, back, false);
  const i0 = getIm(p, w, back, false);
  const r2 = getRe(p2, w + 8, back, twiddled);
  const i2 = getIm(p2, w + 8, back, twiddled);
  const sumRe0 = add(r0, r2);
  const sumIm0 = add(i0, i2);
  const diffRe0 = sub(r0, r2);
  const diffIm0 = sub(i0, i2);
  const r1 = getRe(p1, w, back, twiddled);
  const i1 = getIm(p1, w, back, twiddled);
  const r3 = getRe(p3, w + 16, back, twiddled);
  const i3 = getIm(p3, w + 16, back, twiddled);
  const sumRe1 = add(r1, r3);
  const sumIm1 = add(i1, i3);
  const diffRe1 = sub(r1, r3);
  const diffIm1 = sub(i1, i3);
  put(p, add(sumRe0, sumRe1), add(sumIm0, sumIm1), w, back, false);
  put(p2, sub(sumRe0, sumRe1), sub(sumIm0, sumIm1), w + 8, back, twiddled);
  put(p1, add(diffRe0, diffIm1), sub(diffIm0, diffRe1), w, back, twiddled);
  put(p3, sub(diffRe0, diffIm1), add(diffIm0, diffRe1), w + 16, back, twiddled);
}

export function radix5(
  p: usize,
  step: usize,
  w: usize,
  back: bool,
  twiddled: bool,
  quarter: v128,
  spread: v128,
  sin1: v128,
  sin2: v128,
): void {
  const p1 = p + step;
  const p2 = p1 + step;
  const p3 = p2 + step;
  const p4 = p3 + step;
  const r1 = getRe(p1, w, back, twiddled);
  const i1 = getIm(p1, w, back, twiddled);
  const r4 = getRe(p4, w + 24, back, twiddled);
  const i4 = getIm(p4, w + 24, back, twiddled);
  const sumRe1 = add(r1, r4);
  const sumIm1 = add(i1, i4);
  const diffRe1 = sub(r1, r4);
  const diffIm1 = sub(i1, i4);
  const r2 = getRe(p2, w + 8, back, twiddled);
  const i2 = getIm(p2, w + 8, back, twiddled);
  const r3 = getRe(p3, w + 16, back, twiddled);
  const i3 = getIm(p3, w + 16, back, twiddled);
  const sumRe2 = add(r2, r3);
  const sumIm2 = add(i2, i3);
  const diffRe2 = sub(r2, r3);
  const diffIm2 = sub(i2, i3);
  const oddRe1 = add(mul(diffIm1, sin1), mul(diffIm2, sin2));
  const oddRe2 = sub(mul(diffIm1, sin2), mul(diffIm2, sin1));
  const oddIm1 = add(mul(diffRe1, sin1), mul(diffRe2, sin2));
  const oddIm2 = sub(mul(diffRe1, sin2), mul(diffRe2, sin1));
  const sumRe = add(sumRe1, sumRe2);
  const sumIm = add(sumIm1, sumIm2);
  const gapRe = mul(sub(sumRe1, sumRe2), spread);
  const gapIm = mul(sub(sumIm1, sumIm2), spread);
  const r0 = getRe(p, w, back, false);
  const i0 = getIm(p, w, back, false);
  put(p, add(r0, sumRe), add(i0, sumIm), w, back, false);
  const midRe = sub(r0, mul(sumRe, quarter));
  const midIm = sub(i0, mul(sumIm, quarter));
  const evenRe1 = add(midRe, gapRe);
  const evenIm1 = add(midIm, gapIm);
  put(p1, add(evenRe1, oddRe1), sub(evenIm1, oddIm1), w, back, twiddled);
  put(p4, sub(evenRe1, oddRe1), add(evenIm1, oddIm1), w + 24, back, twiddled);
  const evenRe2 = sub(midRe, gapRe);
  const evenIm2 = sub(midIm, gapIm);
  put(p2, add(evenRe2, oddRe2), sub(evenIm2, oddIm2), w + 8, back, twiddled);
  put(p3, sub(evenRe2, oddRe2), add(evenIm2, oddIm2), w + 16, back, twiddled);
}
