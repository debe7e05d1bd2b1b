// Clipping of convex polygons, and exact integrals of polynomials over them.
import { load, store, sumOfPair } from "../../simd";
import { monomials } from "./desk";
import { add, both, cross, first, lerp, madd, mul, pair, real, scaled, second, setReal, sub } from "./pairs";
import { Cells } from "./records";

/** Gauss points on a triangle: for each two, their two coordinates and their weights, which sum to 1. */
@unmanaged
export class Rule {
  start!: usize;
  end!: usize;
}

/** Keeps the part of a polygon where `level` + `slope` · corner is not negative. Returns the end of what it writes. */
export function clip(start: usize, end: usize, level: f64, slope: v128, out: usize): usize {
  let previous = load(end - 16);
  let before = level + sumOfPair(mul(slope, previous));
  for (let at = start; at < end; at += 16) {
    const corner = load(at);
    const height = level + sumOfPair(mul(slope, corner));
    // Measured from the corner that is kept, as the other may be very far away.
    if (before > 0 && height < 0) {
      store(out, lerp(previous, corner, before / (before - height)));
      out += 16;
    } else if (before < 0 && height > 0) {
      store(out, lerp(corner, previous, height / (height - before)));
      out += 16;
    }
    if (height >= 0) {
      store(out, corner);
      out += 16;
    }
    previous = corner;
    before = height;
  }
  return out;
}

/** An affine map from the plane of a polygon to a cell's reference coordinates is three vectors in memory. */
export function setMap(map: usize, origin: v128, byFirst: v128, bySecond: v128): void {
  store(map, origin);
  store(map + 16, byFirst);
  store(map + 32, bySecond);
}

function mapped(map: usize, point: v128): v128 {
  return add(add(load(map), scaled(load(map + 16), first(point))), scaled(load(map + 32), second(point)));
}

function accumulate(at: usize, value: v128): void {
  store(at, add(load(at), value));
}

/** Tabulates the monomials at a rule's points in the triangle a b c, times `area` and the weights if `weighted`. */
function tabulate(cells: Cells, rule: Rule, a: v128, b: v128, c: v128, weighted: bool, area: f64, out: usize): usize {
  const one = sub(b, a);
  const two = sub(c, a);
  for (let at = rule.start; at < rule.end; at += 48, out += 16 * cells.size) {
    const x = add(add(both(first(a)), scaled(load(at), first(one))), scaled(load(at + 16), first(two)));
    const y = add(add(both(second(a)), scaled(load(at), second(one))), scaled(load(at + 16), second(two)));
    monomials(cells, out, weighted ? scaled(load(at + 32), area) : both(1), x, y);
  }
  return out;
}

/** Adds to `out` the integrals of the monomials of `source` over a polygon, whose unit of area is `unit`. */
export function addMoments(
  cells: Cells,
  rule: Rule,
  start: usize,
  end: usize,
  unit: f64,
  source: usize,
  tables: usize,
  out: usize,
): void {
  const size = cells.size;
  const hub = load(start);
  const a = mapped(source, hub);
  let b = mapped(source, load(start + 16));
  for (let at = start + 32; at < end; at += 16) {
    const area = 0.5 * unit * cross(sub(load(at - 16), hub), sub(load(at), hub));
    const c = mapped(source, load(at));
    if (size === 3 && cells.sides === 3) {
      setReal(out, 0, real(out, 0) + area);
      accumulate(out + 8, scaled(add(add(a, b), c), area * (1.0 / 3)));
    } else {
      const stop = tabulate(cells, rule, a, b, c, true, area, tables);
      for (let j = 0; j < size; j++) {
        let sum = both(0);
        for (let value = tables + 16 * j; value < stop; value += 16 * size) sum = add(sum, load(value));
        setReal(out, j, real(out, j) + sumOfPair(sum));
      }
    }
    b = c;
  }
}

/** As `addMoments`, for the product of each monomial of `target`, by row, with each of `source`. */
export function addProducts(
  cells: Cells,
  rule: Rule,
  start: usize,
  end: usize,
  unit: f64,
  source: usize,
  target: usize,
  tables: usize,
  out: usize,
): void {
  const size = cells.size;
  const hub = load(start);
  const a = mapped(source, hub);
  const p = mapped(target, hub);
  for (let at = start + 32; at < end; at += 16) {
    const area = 0.5 * unit * cross(sub(load(at - 16), hub), sub(load(at), hub));
    const b = mapped(source, load(at - 16));
    const c = mapped(source, load(at));
    const q = mapped(target, load(at - 16));
    const r = mapped(target, load(at));
    if (size === 3 && cells.sides === 3) {
      // For linear f and g, ∫ f g = area (Σ f g + Σ f Σ g) / 12, with sums over the corners.
      const abc = add(add(a, b), c);
      const pqr = add(add(p, q), r);
      const byX = add(add(scaled(a, first(p)), scaled(b, first(q))), add(scaled(c, first(r)), scaled(abc, first(pqr))));
      const byY = add(
        add(scaled(a, second(p)), scaled(b, second(q))),
        add(scaled(c, second(r)), scaled(abc, second(pqr))),
      );
      const third = area * (1.0 / 3);
      setReal(out, 0, real(out, 0) + area);
      setReal(out, 3, real(out, 3) + third * first(pqr));
      setReal(out, 6, real(out, 6) + third * second(pqr));
      accumulate(out + 8, scaled(abc, third));
      accumulate(out + 32, scaled(byX, third / 4));
      accumulate(out + 56, scaled(byY, third / 4));
      continue;
    }
    const middle = tabulate(cells, rule, p, q, r, true, area, tables);
    tabulate(cells, rule, a, b, c, false, 1, middle);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const apart = middle - tables + 16 * (j - i);
        let sum = both(0);
        for (let value = tables + 16 * i; value < middle; value += 16 * size) {
          sum = madd(load(value), load(value + apart), sum);
        }
        setReal(out, i * size + j, real(out, i * size + j) + sumOfPair(sum));
      }
    }
  }
}

/** The part of the strip 0 ≤ first ≤ 1 between two lines, each given by its two ends. Returns its end. */
export function trapezium(out: usize, near: v128, far: v128): usize {
  store(out, pair(0, first(near)));
  store(out + 16, pair(1, second(near)));
  store(out + 32, pair(1, second(far)));
  store(out + 48, pair(0, first(far)));
  return out + 64;
}
