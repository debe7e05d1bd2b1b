// α u + w·∇u + ½ (∇·w) u − ∇·(K ∇u) in weak form. With g the slopes of u, g̃ those plus the lifted jumps, and the flux
// F(g) = K g − ½ w u, it is
//     (α u + ½ w·g̃, v) + (F(g̃), ∇v) − <mean F(g)·n + penalty × jump, v>.
// Diffusion is then the symmetric interior penalty method, and advection is skew-symmetric but for its penalty. Fluxes
// on faces are extrapolated from the nodes, so faces need no geometry.
import { Matrix } from "../../dg/contract";
import { minus, plus, times, timesPlus } from "../../dg/lanes";
import { load, store } from "../../simd";
import { PENALISED, receive } from "./faces";
import { deriveOutlined, diffusion, LIFTED, PLAIN, TRANSPOSED, traceOutlined } from "./lines";
import { batchAt, bytes, Operator, slot, sweep } from "./tile";

/** Sets the flux along one axis, and adds that axis's part of ½ w·g̃ to `sum`. `own` is the slope along it. */
function fluxLine<T>(
  terms: i32,
  span: usize,
  gap: usize,
  out: usize,
  sum: usize,
  k: usize,
  g: usize,
  own: usize,
  w: usize,
  u: usize,
): void {
  let at: usize = 0;
  do {
    let flux = diffusion<T>(terms, k + at, span, g + at, gap);
    if (w) {
      const wind = load(w + at);
      flux = minus<T>(flux, times<T>(wind, load(u + at)));
      store(sum + at, timesPlus<T>(wind, load(own + at), load(sum + at)));
    }
    store(out + at, flux);
    at += 16;
  } while (at < span);
}

function fluxesOutlined<T>(
  op: Operator,
  first: i32,
  count: i32,
  axis: i32,
  out: usize,
  sum: usize,
  g: usize,
  u: usize,
): void {
  const span = bytes<T>(op.nodes);
  const terms = op.terms;
  const gap = op.slotBytes;
  for (let batch = first; batch < first + count; batch++) {
    const row = span * <usize>(batch * op.dimension + axis);
    const k = op.stiffness + row * <usize>terms;
    const w = op.wind ? op.wind + row : 0;
    for (let left = op.components; left > 0; left--, out += span, sum += span, g += span, u += span) {
      const own = g + <usize>axis * gap;
      if (terms === 1) fluxLine<T>(1, span, gap, out, sum, k, own, own, w, u);
      else if (terms === 2) fluxLine<T>(2, span, gap, out, sum, k, g, own, w, u);
      else fluxLine<T>(3, span, gap, out, sum, k, g, own, w, u);
    }
  }
}

function emit<T>(begin: i32, end: i32, op: Operator, field: usize): void {
  for (let first = batchAt(op, begin); first < batchAt(op, end); first += op.tile) {
    const count = min(op.tile, op.batches - first);
    const u = field + bytes<T>(first * op.components * op.nodes);
    for (let axis = 0; axis < op.dimension && op.terms > 1; axis++) {
      deriveOutlined<T>(PLAIN, op, axis, count * op.components, slot(op, begin, axis), u, 0);
    }
    for (let axis = 0; axis < op.dimension; axis++) traceOutlined<T>(op, first, count, axis, slot(op, begin, 0), u);
  }
}

/** α (u − `target`), times the mass. */
function weigh<T>(op: Operator, first: i32, count: i32, out: usize, alpha: T, u: usize, target: usize): void {
  const span = bytes<T>(op.nodes);
  const rate = v128.splat<T>(alpha);
  let at: usize = 0;
  for (let batch = first; batch < first + count; batch++) {
    for (let left = op.components; left > 0; left--) {
      let mass = op.mass + span * <usize>batch;
      for (const end = at + span; at < end; at += 16, mass += 16) {
        const change = target ? minus<T>(load(u + at), load(target + at)) : load(u + at);
        store(out + at, times<T>(times<T>(rate, load(mass)), change));
      }
    }
  }
}

function collect<T>(begin: i32, end: i32, op: Operator, result: usize, alpha: T, field: usize, target: usize): void {
  const spare = slot(op, begin, 3);
  for (let first = batchAt(op, begin); first < batchAt(op, end); first += op.tile) {
    const count = min(op.tile, op.batches - first);
    const fields = count * op.components;
    const offset = bytes<T>(first * op.components * op.nodes);
    const u = field + offset;
    const out = result + offset;
    weigh<T>(op, first, count, out, alpha, u, target ? target + offset : 0);
    for (let axis = 0; axis < op.dimension; axis++) {
      receive<T>(op, first, count, axis, PENALISED, spare, slot(op, begin, 4 + axis));
      deriveOutlined<T>(LIFTED, op, axis, fields, slot(op, begin, axis), u, spare);
    }
    for (let axis = 0; axis < op.dimension; axis++) {
      fluxesOutlined<T>(op, first, count, axis, spare, out, slot(op, begin, 0), u);
      deriveOutlined<T>(TRANSPOSED, op, axis, fields, out, spare, slot(op, begin, 4 + axis));
    }
  }
}

/** The first pass of the operator, which sends the traces of `u`. */
export function emit32(begin: i32, end: i32, op: Operator, u: usize): void {
  emit<f32>(begin, end, op, u);
}

export function emit64(begin: i32, end: i32, op: Operator, u: usize): void {
  emit<f64>(begin, end, op, u);
}

/** The last pass. */
export function collect32(begin: i32, end: i32, op: Operator, out: usize, alpha: f32, u: usize): void {
  collect<f32>(begin, end, op, out, alpha, u, 0);
}

/** The same, with α (u − `target`) for α u. */
export function collect64(begin: i32, end: i32, op: Operator, out: usize, alpha: f64, u: usize, target: usize): void {
  collect<f64>(begin, end, op, out, alpha, u, target);
}

/** One over the diagonal, for each component, less cross terms and as if every face lay within the mesh. */
export function invertDiagonal(
  begin: i32,
  end: i32,
  op: Operator,
  result: usize,
  alpha: f32,
  ofStiffness: Matrix,
  ofPenalty: Matrix,
): void {
  const span = bytes<f32>(op.nodes);
  const sum = slot(op, begin, 0);
  for (let batch = batchAt(op, begin); batch < batchAt(op, end); batch++) {
    for (let axis = 0; axis < op.dimension; axis++) {
      const row = batch * op.dimension + axis;
      const stiffness = op.stiffness + span * <usize>(row * op.terms + (op.terms > 1 ? axis : 0));
      sweep<f32>(op, axis, 1, sum, ofStiffness, stiffness, axis > 0);
      sweep<f32>(op, axis, 1, sum, ofPenalty, op.penalty + bytes<f32>(row * op.points), true);
    }
    const mass = op.mass + span * <usize>batch;
    const out = result + span * <usize>(batch * op.components);
    for (let at: usize = 0; at < span; at += 16) {
      const diagonal = plus<f32>(load(sum + at), times<f32>(f32x4.splat(alpha), load(mass + at)));
      store(out + at, v128.and(f32x4.gt(diagonal, f32x4.splat(0)), f32x4.div(f32x4.splat(1), diagonal)));
    }
    for (let component = 1; component < op.components; component++) memory.copy(out + span * component, out, span);
  }
}
