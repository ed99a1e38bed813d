import { CHUNK_BYTES, endOf } from './chunks';
import { add, larger, mul, sub } from './vector';

function powerOf(re: v128, im: v128): v128 {
  return add(mul(re, re), mul(im, im));
}

export function limitPhase(
  from: u32,
  to: u32,
  _scratch: usize,
  bytes: usize,
  re: usize,
  im: usize,
  scanRe: usize,
  scanIm: usize,
  sines: usize,
  products: usize,
): void {
  const one = f32x4.splat(1);
  const signBit = f32x4.splat(-0.0);
  for (let at = from * CHUNK_BYTES, end = endOf(to, bytes); at < end; at += 16) {
    const cRe = v128.load(re + at);
    const cIm = v128.load(im + at);
    const gRe = v128.load(scanRe + at);
    const gIm = v128.load(scanIm + at);
    const sine = v128.load(sines + at);
    const power = powerOf(gRe, gIm);
    const cosine = f32x4.sqrt(sub(one, mul(sine, sine)));
    const product = f32x4.sqrt(mul(powerOf(cRe, cIm), power));
    const along = add(mul(cRe, gRe), mul(cIm, gIm));
    const isKept = v128.or(f32x4.ge(sine, one), f32x4.ge(along, mul(product, cosine)));
    const turn = v128.or(sine, v128.and(sub(mul(cIm, gRe), mul(cRe, gIm)), signBit));
    const gain = f32x4.div(product, power);
    v128.store(products + at, product);
    v128.store(re + at, v128.bitselect(cRe, mul(gain, sub(mul(gRe, cosine), mul(gIm, turn))), isKept));
    v128.store(im + at, v128.bitselect(cIm, mul(gain, add(mul(gIm, cosine), mul(gRe, turn))), isKept));
  }
}

/** The four lanes differ only in their last frequency, so they stay together in a mirror image. Zero is no mirror. */
function mirrored(values: usize, mirror: usize, at: usize): v128 {
  return mirror ? v128.load(values + 4 * load<u32>(mirror + at)) : f32x4.splat(0);
}

export function shareGain(
  from: u32,
  to: u32,
  _scratch: usize,
  bytes: usize,
  re: usize,
  im: usize,
  own: usize,
  shared: usize,
  products: usize,
  negligible: f32,
  first: usize,
  second: usize,
  third: usize,
): void {
  const least = f32x4.splat(negligible);
  for (let at = from * CHUNK_BYTES, end = endOf(to, bytes); at < end; at += 16) {
    const cRe = v128.load(re + at);
    const cIm = v128.load(im + at);
    const pair = add(v128.load(products + at), mirrored(products, first, at));
    const sum = add(pair, add(mirrored(products, second, at), mirrored(products, third, at)));
    const size = larger(f32x4.sqrt(powerOf(cRe, cIm)), least);
    const factor = add(v128.load(own + at), f32x4.div(mul(v128.load(shared + at), sum), size));
    v128.store(re + at, mul(cRe, factor));
    v128.store(im + at, mul(cIm, factor));
  }
}

export function solveNormalEquations(
  from: u32,
  to: u32,
  _scratch: usize,
  bytes: usize,
  re: usize,
  im: usize,
  transferRe: usize,
  transferIm: usize,
  dataRe: usize,
  dataIm: usize,
  priorRe: usize,
  priorIm: usize,
  dataWeight: usize,
  priorWeight: usize,
  penalty: f32,
  relaxation: f32,
): void {
  const rho = f32x4.splat(penalty);
  const steps = f32x4.splat(relaxation);
  for (let at = from * CHUNK_BYTES, end = endOf(to, bytes); at < end; at += 16) {
    const hRe = v128.load(transferRe + at);
    const hIm = v128.load(transferIm + at);
    const rRe = v128.load(dataRe + at);
    const rIm = v128.load(dataIm + at);
    const curvature = add(mul(v128.load(dataWeight + at), powerOf(hRe, hIm)), mul(rho, v128.load(priorWeight + at)));
    const step = f32x4.div(steps, curvature);
    const moveRe = add(add(mul(hRe, rRe), mul(hIm, rIm)), mul(rho, v128.load(priorRe + at)));
    const moveIm = add(sub(mul(hRe, rIm), mul(hIm, rRe)), mul(rho, v128.load(priorIm + at)));
    const xRe = add(v128.load(re + at), mul(step, moveRe));
    const xIm = add(v128.load(im + at), mul(step, moveIm));
    v128.store(re + at, xRe);
    v128.store(im + at, xIm);
    v128.store(dataRe + at, sub(mul(hRe, xRe), mul(hIm, xIm)));
    v128.store(dataIm + at, add(mul(hRe, xIm), mul(hIm, xRe)));
  }
}
