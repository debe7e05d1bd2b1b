import { Box } from "../../box";
import { add, LANE, LANES, load, madd, mul, splat, store, sub } from "../../simd";

/** Fills all the padding at both ends of a row, so that a vector that overhangs it computes real values again. */
function wrapRow(row: usize, nx: i32): void {
  const end = <usize>nx * LANE;
  const paddedEnd = (end + 15) & ~15;
  store(row - 16, load(row + end - 16));
  store(row + end, load(row));
  store(row + paddedEnd, load(row + paddedEnd - end));
}

/** Cubic interpolation halfway between `b` and `c`. `outer` is 1/16 for even spacing, and 1/6 across a gap of two. */
function cubicMidpoint(a: usize, b: usize, c: usize, d: usize, outer: f32): v128 {
  const inner = add(load(b), load(c));
  return madd(sub(inner, add(load(a), load(d))), splat(outer), mul(inner, splat(0.5)));
}

/** The row as it is seen from across the pole: 180° on, which falls between two points if `nx` is odd. */
function mirrorRow(target: usize, source: usize, nx: i32, sign: v128): void {
  for (let i = 0; i < nx; i += LANES) {
    const at = source + <usize>((i + (nx >> 1)) % nx) * LANE;
    const value = nx & 1 ? cubicMidpoint(at - LANE, at, at + LANE, at + 2 * LANE, 1.0 / 16) : load(at);
    store(target + <usize>i * LANE, mul(sign, value));
  }
  wrapRow(target, nx);
}

/** `last` is the row on the pole, if `onPole`, or else the one next to it. */
function crossPole(last: usize, outward: usize, nx: i32, onPole: bool, isVector: bool): void {
  const sign = splat(isVector ? -1 : 1);
  const mirror = onPole ? last - outward : last;
  mirrorRow(last + outward, mirror, nx, sign);
  mirrorRow(last + 2 * outward, mirror - outward, nx, sign);
  if (!(onPole && isVector)) return;
  for (let i = 0, at = last; i < nx; i += LANES, at += 16) {
    store(at, cubicMidpoint(at - 2 * outward, at - outward, at + outward, at + 2 * outward, 1.0 / 6));
  }
  wrapRow(last, nx);
}

/**
 * Continues a field round the globe, across the poles and, by a copy, above and below. A component of a vector changes
 * sign across a pole, and is interpolated on it if the field has rows `onPoles`. The range is one of layers.
 */
export function fillHalo(begin: i32, end: i32, box: Box, field: usize, onPoles: bool, isVector: bool): void {
  const nx = box.nx;
  const row = box.row;
  const plane = box.plane;
  const rows = box.ny + <i32>onPoles;
  for (let k = begin; k < end; k++) {
    const layer = field + box.offset(0, 0, k);
    for (let j = 0; j < rows; j++) wrapRow(layer + <usize>j * plane, nx);
    crossPole(layer, -plane, nx, onPoles, isVector);
    crossPole(layer + <usize>(rows - 1) * plane, plane, nx, onPoles, isVector);
    const whole = layer - 2 * plane - 16;
    if (k === 0) memory.copy(whole - row, whole, row);
    if (k === box.nz - 1) memory.copy(whole + row, whole, row);
  }
}
