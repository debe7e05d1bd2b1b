// The two loops that take most of the time, along the lines of nodes of a tile.
import { volume } from "../../dg/cell";
import { minus, plus, times, timesPlus } from "../../dg/lanes";
import { load, store } from "../../simd";
import { putPairs } from "./faces";
import { bytes, Operator, sweep } from "./tile";

/** Lines of up to so many nodes have straight code. */
const UNROLLED = 5;

/** What `derive` gives: the slopes; those plus the lifted jumps; or, added, the transpose with the faces' fluxes. */
export const PLAIN = 0;
export const LIFTED = 1;
export const TRANSPOSED = 2;

/** `size` and `what` are constants wherever this is inlined, so that their tests fold away. */
function row<T>(
  size: i32,
  what: i32,
  i: i32,
  out: usize,
  step: usize,
  matrix: usize,
  x0: v128,
  x1: v128,
  x2: v128,
  x3: v128,
  x4: v128,
  lift: usize,
  low: v128,
  high: v128,
): void {
  const entries = matrix + <usize>(16 * size * i);
  const at = out + step * <usize>i;
  let sum = timesPlus<T>(v128.load(entries, 16), x1, times<T>(load(entries), x0));
  if (size > 2) sum = timesPlus<T>(v128.load(entries, 32), x2, sum);
  if (size > 3) sum = timesPlus<T>(v128.load(entries, 48), x3, sum);
  if (size > 4) sum = timesPlus<T>(v128.load(entries, 64), x4, sum);
  if (what !== PLAIN) {
    const ends = lift + <usize>(32 * i);
    sum = plus<T>(sum, timesPlus<T>(v128.load(ends, 16), high, times<T>(load(ends), low)));
  }
  store(at, what === TRANSPOSED ? plus<T>(sum, load(at)) : sum);
}

function shortLines<T>(
  size: i32,
  what: i32,
  op: Operator,
  axis: i32,
  fields: i32,
  out: usize,
  source: usize,
  faces: usize,
): void {
  const matrix = (what === TRANSPOSED ? op.slopeTransposed : op.slope).entries;
  const lift = (what === TRANSPOSED ? op.endsTransposed : op.lift).entries;
  const step = bytes<T>(volume(size, axis));
  const stop = source + bytes<T>(fields * op.nodes);
  const skip = step * <usize>(size - 1);
  let turn = source + step;
  do {
    const x0 = load(source);
    const x1 = load(source + step);
    const x2 = size > 2 ? load(source + 2 * step) : x0;
    const x3 = size > 3 ? load(source + 3 * step) : x0;
    const x4 = size > 4 ? load(source + 4 * step) : x0;
    const low = what === PLAIN ? x0 : load(faces);
    const high = what === PLAIN ? x0 : load(faces + step);
    row<T>(size, what, 0, out, step, matrix, x0, x1, x2, x3, x4, lift, low, high);
    row<T>(size, what, 1, out, step, matrix, x0, x1, x2, x3, x4, lift, low, high);
    if (size > 2) row<T>(size, what, 2, out, step, matrix, x0, x1, x2, x3, x4, lift, low, high);
    if (size > 3) row<T>(size, what, 3, out, step, matrix, x0, x1, x2, x3, x4, lift, low, high);
    if (size > 4) row<T>(size, what, 4, out, step, matrix, x0, x1, x2, x3, x4, lift, low, high);
    source += 16;
    out += 16;
    faces += 16;
    if (source === turn) {
      source += skip;
      out += skip;
      faces += step;
      turn = source + step;
    }
  } while (source < stop);
}

function bySize<T>(what: i32, op: Operator, axis: i32, fields: i32, out: usize, source: usize, faces: usize): void {
  if (op.size === 2) shortLines<T>(2, what, op, axis, fields, out, source, faces);
  else if (op.size === 3) shortLines<T>(3, what, op, axis, fields, out, source, faces);
  else if (op.size === 4) shortLines<T>(4, what, op, axis, fields, out, source, faces);
  else shortLines<T>(UNROLLED, what, op, axis, fields, out, source, faces);
}

/** Differentiates `fields` consecutive fields of a batch along an axis, with the terms of the faces across it. */
export function deriveOutlined<T>(
  what: i32,
  op: Operator,
  axis: i32,
  fields: i32,
  out: usize,
  source: usize,
  faces: usize,
): void {
  if (op.size > UNROLLED) {
    const isTransposed = what === TRANSPOSED;
    sweep<T>(op, axis, fields, out, isTransposed ? op.slopeTransposed : op.slope, source, isTransposed);
    if (what !== PLAIN) sweep<T>(op, axis, fields, out, isTransposed ? op.endsTransposed : op.lift, faces, true);
  } else if (what === PLAIN) bySize<T>(PLAIN, op, axis, fields, out, source, faces);
  else if (what === LIFTED) bySize<T>(LIFTED, op, axis, fields, out, source, faces);
  else bySize<T>(TRANSPOSED, op, axis, fields, out, source, faces);
}

/** Row `k` of K times the slopes `g`, whose terms stand `span` and `gap` apart. */
export function diffusion<T>(terms: i32, k: usize, span: usize, g: usize, gap: usize): v128 {
  let flux = times<T>(load(k), load(g));
  if (terms > 1) flux = timesPlus<T>(load(k + span), load(g + gap), flux);
  if (terms > 2) flux = timesPlus<T>(load(k + 2 * span), load(g + 2 * gap), flux);
  return flux;
}

/** In an upright box K is a constant times the weights, so the flux at the ends follows from `u` with no slopes. */
function traceLines<T>(
  terms: i32,
  hasWind: bool,
  op: Operator,
  axis: i32,
  out: usize,
  k: usize,
  g: usize,
  w: usize,
  u: usize,
): void {
  const span = bytes<T>(op.nodes);
  const gap = op.slotBytes;
  const step = bytes<T>(volume(op.size, axis));
  const length = step * <usize>op.size;
  const table = op.tracing.entries;
  const zero = v128.splat<T>(0);
  let start: usize = 0;
  let turn = step;
  do {
    let low = zero;
    let high = zero;
    let lowFlux = zero;
    let highFlux = zero;
    const scale = load(k + start);
    let at = start;
    let weights = table;
    do {
      const value = load(u + at);
      low = timesPlus<T>(load(weights), value, low);
      high = timesPlus<T>(v128.load(weights, 16), value, high);
      if (terms === 1) {
        const scaled = times<T>(scale, value);
        lowFlux = timesPlus<T>(v128.load(weights, 64), scaled, lowFlux);
        highFlux = timesPlus<T>(v128.load(weights, 80), scaled, highFlux);
      }
      if (terms > 1 || hasWind) {
        let flux = terms > 1 ? diffusion<T>(terms, k + at, span, g + at, gap) : zero;
        if (hasWind) flux = minus<T>(flux, times<T>(load(w + at), value));
        lowFlux = timesPlus<T>(v128.load(weights, 32), flux, lowFlux);
        highFlux = timesPlus<T>(v128.load(weights, 48), flux, highFlux);
      }
      weights += 96;
      at += step;
    } while (at < start + length);
    putPairs<T>(out, low, lowFlux);
    putPairs<T>(out + 2 * step, high, highFlux);
    start += 16;
    out += 32;
    if (start === turn) {
      start += length - step;
      out += 2 * step;
      turn = start + step;
    }
  } while (start < span);
}

/** Sends the values and the outward fluxes of a tile on the faces across an axis. Only skewed cells need `slopes`. */
export function traceOutlined<T>(op: Operator, first: i32, count: i32, axis: i32, slopes: usize, u: usize): void {
  const span = bytes<T>(op.nodes);
  const terms = op.terms;
  for (let batch = first; batch < first + count; batch++) {
    const face = <usize>(batch * op.dimension + axis);
    const k = op.stiffness + span * face * <usize>terms;
    const w = op.wind + span * face;
    let out = op.traces + 2 * bytes<T>(op.points) * face;
    for (let left = op.components; left > 0; left--, out += op.traceBytes, slopes += span, u += span) {
      if (op.wind) {
        if (terms === 1) traceLines<T>(1, true, op, axis, out, k, slopes, w, u);
        else if (terms === 2) traceLines<T>(2, true, op, axis, out, k, slopes, w, u);
        else traceLines<T>(3, true, op, axis, out, k, slopes, w, u);
      } else if (terms === 1) traceLines<T>(1, false, op, axis, out, k, slopes, w, u);
      else if (terms === 2) traceLines<T>(2, false, op, axis, out, k, slopes, w, u);
      else traceLines<T>(3, false, op, axis, out, k, slopes, w, u);
    }
  }
}
