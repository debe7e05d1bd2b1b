// The gradient and the divergence with centred fluxes, from which every term is built. Each is minus the other's adjoint.
import { contract } from "../../dg/contract";
import { add, both, dot, madd, mul, sub } from "../../dg/doubles";
import { VECTOR, vectors } from "../../dg/lanes";
import { load, store } from "../../simd";
import {
  AIR_BYTES,
  beyond,
  DEFECT_X,
  DEFECT_Z,
  increase,
  read,
  SLOPE,
  Slice,
  THICKNESS,
  THINNESS,
  write,
} from "./slice";

/** Writes the x derivatives of every member of a field to `out`, followed by the z derivatives. */
export function gradientOutlined(out: usize, slice: Slice, batch: i32, field: usize, count: i32): void {
  const n = slice.side;
  const own = slice.of(field, count, batch);
  const bytes = vectors(count);
  const half = bytes * <usize>slice.nodes;
  contract<f64>(out, slice.derivative, own, count, n, false);
  contract<f64>(out + half, slice.derivative, own, count * n, 1, false);

  for (let side = 0; side < 4; side++) {
    const lift = mul(slice.joined(batch, side), both(side & 1 ? slice.lift / 2 : -slice.lift / 2));
    const start = bytes * <usize>slice.corner(side);
    const step = bytes * <usize>slice.stride(side);
    const first = slice.facing(field, count, batch, side, 0);
    const second = slice.facing(field, count, batch, side, 1);
    const inner = own + start;
    const target = out + start + (side < 2 ? 0 : half);
    for (let member: usize = 0; member < bytes; member += VECTOR) {
      for (let at = member; at < <usize>n * step; at += step) {
        increase(target + at, 0, mul(lift, sub(beyond(first + at, second + at, 0), load(inner + at))));
      }
    }
  }

  const scaleX = slice.scale(batch, 0);
  const scaleZ = slice.scale(batch, 1);
  for (let at = out, air = slice.air(batch); at < out + half; air += AIR_BYTES) {
    const upward = mul(scaleZ, read(air, THINNESS));
    const slope = read(air, SLOPE);
    const stop = at + bytes;
    do {
      const alongZ = mul(upward, load(at + half));
      store(at + half, alongZ);
      store(at, sub(mul(scaleX, load(at)), mul(slope, alongZ)));
      at += VECTOR;
    } while (at < stop);
  }
}

/** The flux across a side, for a unit of ζ or x. */
export function across(side: i32, air: usize, x: v128, z: v128): v128 {
  return side < 2 ? mul(read(air, THICKNESS), x) : sub(z, mul(read(air, SLOPE), x));
}

/**
 * The divergence of the first two members of a field, with nothing crossing the boundary. `out` needs room for three
 * vectors a node.
 */
export function divergenceOutlined(out: usize, slice: Slice, batch: i32, field: usize, count: i32): void {
  const n = slice.side;
  const nodes = slice.nodes;
  const own = slice.of(field, count, batch);
  const ownAir = slice.air(batch);
  const bytes = vectors(count);
  const fluxX = out + vectors(nodes);
  const fluxZ = fluxX + vectors(nodes);
  const scaleX = slice.scale(batch, 0);
  const scaleZ = slice.scale(batch, 1);
  for (let node = 0, at = own, air = ownAir; node < nodes; node++, at += bytes, air += AIR_BYTES) {
    write(fluxX, node, mul(scaleX, across(0, air, read(at, 0), read(at, 1))));
    write(fluxZ, node, mul(scaleZ, across(2, air, read(at, 0), read(at, 1))));
  }
  contract<f64>(out, slice.derivative, fluxX, 1, n, false);
  contract<f64>(out, slice.derivative, fluxZ, n, 1, true);

  for (let side = 0; side < 4; side++) {
    const half = mul(slice.joined(batch, side), both(0.5));
    const lift = both(side & 1 ? slice.lift : -slice.lift);
    const scale = side < 2 ? scaleX : scaleZ;
    const flux = side < 2 ? fluxX : fluxZ;
    const stride = slice.stride(side);
    const step = bytes * <usize>stride;
    let first = slice.facing(field, count, batch, side, 0);
    let second = slice.facing(field, count, batch, side, 1);
    for (let k = 0, node = slice.corner(side); k < n; k++, node += stride, first += step, second += step) {
      const air = ownAir + <usize>node * AIR_BYTES;
      const outer = mul(scale, across(side, air, beyond(first, second, 0), beyond(first, second, 1)));
      const inner = read(flux, node);
      write(out, node, madd(lift, sub(mul(half, add(inner, outer)), inner), read(out, node)));
    }
  }
  for (let node = 0, air = ownAir; node < nodes; node++, air += AIR_BYTES) {
    write(out, node, mul(read(out, node), read(air, THINNESS)));
  }
}

/**
 * The mean over the elements of V·∇h̄ less W times the rise, for the first two members of a field. Only V·∇h̄ sums by
 * parts, so energy is conserved if this is added to every node.
 */
export function meanDefect(slice: Slice, batch: i32, field: usize, count: i32): v128 {
  const bytes = vectors(count);
  let sum = both(0);
  let at = slice.of(field, count, batch);
  for (let left = slice.nodes, air = slice.air(batch); left > 0; left--, at += bytes, air += AIR_BYTES) {
    sum = add(sum, dot(read(at, 0), read(air, DEFECT_X), read(at, 1), read(air, DEFECT_Z)));
  }
  return sum;
}
