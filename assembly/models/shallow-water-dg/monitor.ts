// Measures of the state that `linearise` has last seen.
import { contract } from "../../dg/contract";
import { VECTOR, vectors } from "../../dg/lanes";
import { load, sumOfPair } from "../../simd";
import { Basin } from "./basin";
import { toLines } from "./lines";
import { add, both, bothAt, largest, madd, mul, numbers, sub, turned, xOf, yOf } from "./pairs";
import { gradient, Traces } from "./waves";

/**
 * Writes five maxima for each tile: minus the depth, the speed, the elements a second that the water and its waves
 * cross, and the shear across an element. They are NaN if any value is.
 */
export function survey(begin: i32, end: i32, basin: Basin, out: usize, velocity: usize): void {
  const gravity = both(basin.gravity);
  for (let tile = begin; tile < end; tile++) {
    let shallowest = Infinity;
    let square = 0.0;
    let crossing = 0.0;
    let waves = 0.0;
    let shear = 0.0;
    for (let e = basin.first(tile); e < basin.first(tile + 1); e++) {
      const size = basin.flow.size(e);
      const inverse = basin.inverseSize(e);
      const depth = basin.pairsOf(basin.depth, e);
      const current = basin.pairsOf(basin.current, e);
      let total = both(0);
      let least = both(Infinity);
      let deepest = total;
      let fastest = total;
      let squares = total;
      for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
        const u = load(current + at);
        const h = load(depth + at);
        const product = mul(u, u);
        total = add(total, add(u, h));
        least = f64x2.pmin(least, h);
        deepest = f64x2.pmax(deepest, h);
        fastest = f64x2.pmax(fastest, f64x2.abs(u));
        squares = f64x2.pmax(squares, add(product, v128.shuffle<f64>(product, product, 1, 0)));
      }
      shallowest = min(shallowest, xOf(least) + 0 * sumOfPair(total));
      square = max(square, xOf(squares));
      crossing = max(crossing, largest(mul(fastest, inverse)));
      waves = max(waves, largest(mul(add(fastest, f64x2.sqrt(mul(gravity, deepest))), inverse)));
      if (size === 1) continue;
      const modes = basin.pairsOf(velocity, e);
      const slope = max(
        largest(load(modes + VECTOR)) * xOf(inverse),
        largest(load(modes + vectors(size))) * yOf(inverse),
      );
      shear = max(shear, sqrt(12.0) * slope);
    }
    const at = out + numbers(5 * tile);
    store<f64>(at, -shallowest);
    store<f64>(at, sqrt(square), 8);
    store<f64>(at, crossing, 16);
    store<f64>(at, waves, 24);
    store<f64>(at, shear, 32);
  }
}

/** Writes the integral over each tile of |g ∇η + f k × u + u · ∇u|, summed over both components, to `sums`. */
export function sumImbalance(begin: i32, end: i32, basin: Basin, traces: Traces, surface: usize, sums: usize): void {
  const byX = basin.scratch(begin, 3);
  const byY = basin.scratch(begin, 4);
  for (let tile = begin; tile < end; tile++) {
    let total = 0.0;
    for (let e = basin.first(tile); e < basin.first(tile + 1); e++) {
      const size = basin.flow.size(e);
      const order = basin.order(size);
      const inverse = basin.inverseSize(e);
      const current = basin.pairsOf(basin.current, e);
      const coriolis = basin.pairsOf(basin.ground, e) + 8;
      toLines(basin.scratch(begin, 1), basin.numbersOf(surface, e), basin.flow.surface(e), size);
      const slope = gradient(basin, begin, e, traces, size);
      contract<f64>(byX, order.derivative, current, 1, size, false);
      contract<f64>(byY, order.derivative, current, size, 1, false);
      let sum = both(0);
      for (let n = 0; n < size * size; n++) {
        const at = vectors(n);
        const u = load(current + at);
        const rate = mul(u, inverse);
        const inertia = madd(both(xOf(rate)), load(byX + at), mul(both(yOf(rate)), load(byY + at)));
        const rest = sub(madd(both(basin.gravity), load(slope + at), inertia), mul(bothAt(coriolis + at), turned(u)));
        sum = madd(
          mul(load(order.weights + vectors(n % size)), load(order.weights + vectors(n / size))),
          f64x2.abs(rest),
          sum,
        );
      }
      total += sumOfPair(sum) / (xOf(inverse) * yOf(inverse));
    }
    store<f64>(sums + numbers(tile), total);
  }
}
