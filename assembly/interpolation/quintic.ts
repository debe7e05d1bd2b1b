// Fifth-order horizontal accuracy from cubic interpolation. By Bessel's formula, at a fraction t of a cell, the cubic's
// error is −a (δ⁴ + ⅘ (½ − t) δ⁵) f with a = (t + 1) t (t − 1) (t − 2) / 24. That is added to the field beforehand, by
// a stencil that fills whole vectors, whereas a quintic's own 6 × 6 × 4 points would be gathered one arrival at a time.
// A term a δ⁶ f / 5 keeps the quintic's damping of the shortest waves: in the limit of short steps the result is the
// fifth-order upwind scheme. t is that of the trajectory which ends at the point, an error of higher order.
import { Box } from "../box";
import { Real } from "../real";
import { add, LANE, LANES, load, madd, mul, splat, store, sub } from "../simd";
import { Components, Lattice, shiftAt } from "./lattice";

/** What the cubic will miss along the axis of `stride`, at a displacement of `shift` cells. */
function cubicDefect(field: usize, stride: usize, shift: v128): v128 {
  const t = sub(shift, v128.floor<Real>(shift));
  const bulge = mul(t, sub(splat(1), t));
  const size = mul(bulge, madd(bulge, splat(1.0 / 120), splat(2.0 / 120)));
  const skew = madd(t, splat(-2), splat(1));
  const centre = load(field);
  // As differences from the centre, so that a uniform field is left exactly as it is.
  const ahead = sub(load(field + stride), centre);
  const behind = sub(load(field - stride), centre);
  const ahead2 = sub(load(field + 2 * stride), centre);
  const behind2 = sub(load(field - 2 * stride), centre);
  const ahead3 = sub(load(field + 3 * stride), centre);
  const behind3 = sub(load(field - 3 * stride), centre);
  // 5 δ⁴ + δ⁶, and twice the centred δ⁵.
  const even = madd(splat(-5), add(ahead, behind), sub(add(ahead3, behind3), add(ahead2, behind2)));
  const odd = madd(splat(5), sub(ahead, behind), madd(splat(-4), sub(ahead2, behind2), sub(ahead3, behind3)));
  return mul(size, madd(skew, odd, even));
}

/**
 * target = source + the error that `interpolate` will make along x and y with the same `shift`. `source` needs three
 * points of halo. Below each column's level in `lowest`, where the stencil would reach underground, it is only copied.
 */
export function precompensate(
  begin: i32,
  end: i32,
  box: Box,
  lattice: Lattice,
  shift: Components,
  lowest: usize,
  source: usize,
  target: usize,
): void {
  const plane = box.plane;
  const first = lattice.firstNeighbour;
  const second = lattice.secondNeighbour;
  const shiftX = shift.x;
  const shiftY = shift.y;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const start = box.tileStart(tile);
    const bytes = <usize>((box.tileEnd(tile) - start + LANES - 1) & -LANES) * LANE;
    const columns = lowest + box.columnOffset(start, j);
    for (let k = 0; k < lattice.levels; k++) {
      const level = splat(<Real>k);
      const from = box.offset(start, j, k);
      let n: usize = 0;
      do {
        const at = from + n;
        const defect = cubicDefect(source + at, LANE, shiftAt(shiftX + at, first, second));
        store(target + at, add(load(source + at), v128.and(v128.le<Real>(load(columns + n), level), defect)));
        n += 16;
      } while (n < bytes);
      if (!plane) continue;
      n = 0;
      do {
        const at = from + n;
        const defect = cubicDefect(source + at, plane, shiftAt(shiftY + at, first, second));
        store(target + at, add(load(target + at), v128.and(v128.le<Real>(load(columns + n), level), defect)));
        n += 16;
      } while (n < bytes);
    }
  }
}
