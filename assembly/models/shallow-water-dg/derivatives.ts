// Derivatives along x and y at once. In an array of lines the second lane is transposed, so that a row holds the modes
// along x in one lane and those along y in the other. An element's traces are, for each row, its values at 0 and at 1.

import { add, load, loadPair, madd, mul, numbers, splat, store, sub, VECTOR, vectors } from "../../simd";
import { Basin } from "./basin";

/** The surface's `count` modes along each axis as lines, padded to `size`. */
export function toLines(lines: usize, surface: usize, count: i32, size: i32): void {
  const row = numbers(count);
  for (let j = 0; j < count; j++) {
    let across = surface + numbers(j);
    for (let at = surface + <usize>j * row, last = at + row; at < last; at += 8, across += row, lines += VECTOR) {
      store(lines, loadPair(at, across));
    }
    if (size > count) store(lines, splat(0));
    lines += vectors(size - count);
  }
  if (size > count) for (let k = 0; k < size; k++) store(lines + vectors(k), splat(0));
}

/** Turns lines into a vector field's layout, or back. */
export function transposeSecondLane(lines: usize, size: i32): void {
  const row = vectors(size);
  for (let j = 1; j < size; j++) {
    let across = lines + vectors(j);
    for (let at = lines + <usize>j * row; at !== across; at += VECTOR, across += row) {
      const a = load(at);
      const b = load(across);
      store(at, v128.shuffle<f64>(a, b, 0, 3));
      store(across, v128.shuffle<f64>(b, a, 0, 3));
    }
  }
}

/** Fills a whole slot of traces, since a neighbour may have more modes. */
export function findTraces(basin: Basin, traces: usize, lines: usize, size: i32): void {
  const endValues = basin.endValues;
  const last = traces + basin.traceSlot;
  const row = vectors(size);
  for (let j = 0; j < size; j++, lines += row, traces += 2 * VECTOR) {
    let low = splat(0);
    let high = low;
    for (let k = row; k > 0; ) {
      k -= VECTOR;
      const term = mul(load(endValues + k), load(lines + k));
      low = sub(term, low);
      high = add(term, high);
    }
    store(traces, low);
    store(traces + VECTOR, high);
  }
  for (; traces < last; traces += VECTOR) store(traces, splat(0));
}

/** Replaces the first `count` modes of as many lines by those of their weak derivative, given values on the faces. */
export function weakDerivative(basin: Basin, element: i32, lines: usize, size: i32, count: i32, faces: usize): void {
  const endValues = basin.endValues;
  const inverse = basin.inverseSize(element);
  const twice = mul(splat(-2), inverse);
  const used = vectors(count);
  for (let j = 0; j < count; j++, lines += vectors(size), faces += 2 * VECTOR) {
    // φₖ′ = 2 √(2k + 1) Σ √(2l + 1) φₗ over l = k − 1, k − 3, …, so even and odd modes each need one running sum.
    let own = mul(inverse, sub(load(faces + VECTOR), load(faces)));
    let other = mul(inverse, add(load(faces + VECTOR), load(faces)));
    for (let k: usize = 0; k < used; k += VECTOR) {
      const root = load(endValues + k);
      const next = madd(mul(twice, root), load(lines + k), other);
      store(lines + k, mul(root, own));
      other = own;
      own = next;
    }
  }
}

/** Copies the modes that two sizes share, and clears the rest. Each mode has `width` numbers. */
export function resize(out: usize, size: i32, source: usize, sourceSize: i32, width: i32): void {
  const shared = min(size, sourceSize);
  const last = out + numbers(size * size * width);
  for (let j = 0; j < shared; j++, source += numbers(sourceSize * width)) {
    const end = out + numbers(size * width);
    for (let k: usize = 0; k < numbers(shared * width); k += numbers(width), out += numbers(width)) {
      if (width === 2) store(out, load(source + k));
      else store<f64>(out, load<f64>(source + k));
    }
    for (; out < end; out += 8) store<f64>(out, 0);
  }
  for (; out < last; out += 8) store<f64>(out, 0);
}
