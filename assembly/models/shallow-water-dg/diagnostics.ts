// Diagnostics of the state that `linearise` has last seen.
import { GRAVITY } from "../../constants";
import { contract } from "../../dg/contract";
import {
  abs,
  add,
  broadcast,
  firstLane,
  load,
  madd,
  max,
  min,
  mul,
  numbers,
  secondLane,
  splat,
  sqrt,
  store,
  sub,
  sumOfPair,
  VECTOR,
  vectors,
} from "../../simd";
import { Basin } from "./basin";
import { maxNorm, perpendicular } from "./components";
import { gradient, loadSurface, Traces } from "./implicit";

/** What `findMaxima` writes for each tile, as f64. They are NaN if any value is. */
export enum Maximum {
  minusDepth,
  speed,
  /** |u|/Δx and (|u| + √(g h))/Δx: Courant numbers for a step of 1 s. */
  advectiveRate,
  waveRate,
  /** The velocity gradient across an element, 1/s. */
  shear,
  count,
}

export function findMaxima(begin: i32, end: i32, basin: Basin, out: usize): void {
  const gravity = splat(GRAVITY);
  for (let tile = begin; tile < end; tile++) {
    let tileMinDepth = Infinity;
    let square = 0.0;
    let advectiveRate = 0.0;
    let waveRate = 0.0;
    let shear = 0.0;
    for (let e = basin.first(tile); e < basin.first(tile + 1); e++) {
      const size = basin.flow.size(e);
      const inverse = basin.inverseSize(e);
      const depth = basin.vectorsOf(basin.depth, e);
      const nodalVelocity = basin.vectorsOf(basin.nodalVelocity, e);
      let total = splat(0);
      let minDepth = splat(Infinity);
      let maxDepth = total;
      let maxVelocity = total;
      let squares = total;
      for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
        const u = load(nodalVelocity + at);
        const h = load(depth + at);
        const product = mul(u, u);
        total = add(total, add(u, h));
        minDepth = min(minDepth, h);
        maxDepth = max(maxDepth, h);
        maxVelocity = max(maxVelocity, abs(u));
        squares = max(squares, add(product, v128.shuffle<f64>(product, product, 1, 0)));
      }
      tileMinDepth = f64.min(tileMinDepth, firstLane(minDepth) + 0 * sumOfPair(total));
      square = f64.max(square, firstLane(squares));
      advectiveRate = f64.max(advectiveRate, maxNorm(mul(maxVelocity, inverse)));
      waveRate = f64.max(waveRate, maxNorm(mul(add(maxVelocity, sqrt(mul(gravity, maxDepth))), inverse)));
      if (size === 1) continue;
      const modes = basin.vectorsOf(basin.velocity, e);
      const alongX = maxNorm(load(modes + VECTOR)) * firstLane(inverse);
      const alongY = maxNorm(load(modes + vectors(size))) * secondLane(inverse);
      shear = f64.max(shear, f64.sqrt(12.0) * f64.max(alongX, alongY));
    }
    const at = out + numbers(Maximum.count * tile);
    store<f64>(at + numbers(Maximum.minusDepth), -tileMinDepth);
    store<f64>(at + numbers(Maximum.speed), f64.sqrt(square));
    store<f64>(at + numbers(Maximum.advectiveRate), advectiveRate);
    store<f64>(at + numbers(Maximum.waveRate), waveRate);
    store<f64>(at + numbers(Maximum.shear), shear);
  }
}

/** Writes the integral over each tile of |g ∇η + f k × u + u · ∇u|, summed over both components, to `basin.sums`. */
export function sumImbalance(begin: i32, end: i32, basin: Basin, traces: Traces): void {
  const ddx = basin.scratch(begin, 3);
  const ddy = basin.scratch(begin, 4);
  for (let tile = begin; tile < end; tile++) {
    let total = 0.0;
    for (let e = basin.first(tile); e < basin.first(tile + 1); e++) {
      const size = basin.flow.size(e);
      const tables = basin.tables(size);
      const inverse = basin.inverseSize(e);
      const nodalVelocity = basin.vectorsOf(basin.nodalVelocity, e);
      const coriolis = basin.vectorsOf(basin.bedCoriolis, e) + 8;
      loadSurface(basin, begin, e, basin.surface, size);
      const slope = gradient(basin, begin, e, traces, size);
      contract<f64>(ddx, tables.derivative, nodalVelocity, 1, size, false);
      contract<f64>(ddy, tables.derivative, nodalVelocity, size, 1, false);
      let sum = splat(0);
      for (let n = 0; n < size * size; n++) {
        const at = vectors(n);
        const u = load(nodalVelocity + at);
        const rate = mul(u, inverse);
        const advection = madd(splat(firstLane(rate)), load(ddx + at), mul(splat(secondLane(rate)), load(ddy + at)));
        const coriolisForce = mul(broadcast(coriolis + at), perpendicular(u));
        const residual = sub(madd(splat(GRAVITY), load(slope + at), advection), coriolisForce);
        const weight = mul(load(tables.weights + vectors(n % size)), load(tables.weights + vectors(n / size)));
        sum = madd(weight, abs(residual), sum);
      }
      total += sumOfPair(sum) / basin.inverseArea(e);
    }
    store<f64>(basin.sums + numbers(tile), total);
  }
}
