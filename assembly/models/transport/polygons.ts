// Clipping of convex polygons, and exact integrals of polynomials over them.
import { add, get, lerp, madd, mul, put, splat, sub, sumOfPair } from "../../simd";
import { cross, first, scaled, second } from "./plane";
import { Cells, loadAt, Rule, storeAt } from "./records";
import { monomials, SOURCE_MAP, TABLES, TARGET_MAP, Workspace } from "./workspace";

/** Stands for an area, to tabulate values without quadrature weights. */
const UNWEIGHTED: f64 = NaN;

/** Sutherland-Hodgman clipping to the half-plane `level` + `slope` · p ≥ 0. Returns the end of the corners it writes. */
export function clip(start: usize, end: usize, level: f64, slope: v128, out: usize): usize {
  let previous = get(end - 16);
  let before = level + sumOfPair(mul(slope, previous));
  for (let at = start; at < end; at += 16) {
    const corner = get(at);
    const height = level + sumOfPair(mul(slope, corner));
    // Measured from the corner that is kept, as the other may be very far away.
    if (before > 0 && height < 0) {
      put(out, lerp(previous, corner, splat(before / (before - height))));
      out += 16;
    } else if (before < 0 && height > 0) {
      put(out, lerp(corner, previous, splat(height / (height - before))));
      out += 16;
    }
    if (height >= 0) {
      put(out, corner);
      out += 16;
    }
    previous = corner;
    before = height;
  }
  return out;
}

/** An affine map from the plane of a polygon to a cell's reference coordinates is three vectors in memory. */
export function setMap(map: usize, origin: v128, byFirst: v128, bySecond: v128): void {
  put(map, origin);
  put(map + 16, byFirst);
  put(map + 32, bySecond);
}

function mapped(map: usize, point: v128): v128 {
  return add(add(get(map), scaled(get(map + 16), first(point))), scaled(get(map + 32), second(point)));
}

function accumulate(at: usize, value: v128): void {
  put(at, add(get(at), value));
}

/** Tabulates the monomials at a rule's points in the triangle a b c, times `area` and the weights. */
function tabulate(cells: Cells, rule: Rule, a: v128, b: v128, c: v128, area: f64, out: usize): usize {
  const one = sub(b, a);
  const two = sub(c, a);
  for (let at = rule.start; at < rule.end; at += 48, out += 16 * cells.size) {
    const x = add(add(splat(first(a)), scaled(get(at), first(one))), scaled(get(at + 16), first(two)));
    const y = add(add(splat(second(a)), scaled(get(at), second(one))), scaled(get(at + 16), second(two)));
    monomials(cells, out, isNaN(area) ? splat(1) : scaled(get(at + 32), area), x, y);
  }
  return out;
}

/** Adds to `out` the integrals of the source cell's monomials over a polygon, by a fan of triangles. */
export function addMoments(work: Workspace, start: usize, end: usize, jacobian: f64, out: usize): void {
  const cells = work.cells;
  const source = work.at(SOURCE_MAP);
  const tables = work.at(TABLES);
  const size = cells.size;
  const apex = get(start);
  const a = mapped(source, apex);
  let b = mapped(source, get(start + 16));
  for (let at = start + 32; at < end; at += 16) {
    const area = 0.5 * jacobian * cross(sub(get(at - 16), apex), sub(get(at), apex));
    const c = mapped(source, get(at));
    if (size === 3 && cells.sides === 3) {
      storeAt(out, 0, loadAt(out, 0) + area);
      accumulate(out + 8, scaled(add(add(a, b), c), area * (1.0 / 3)));
    } else {
      const stop = tabulate(cells, work.assembly.momentRule, a, b, c, area, tables);
      for (let j = 0; j < size; j++) {
        let sum = splat(0);
        for (let value = tables + 16 * j; value < stop; value += 16 * size) sum = add(sum, get(value));
        storeAt(out, j, loadAt(out, j) + sumOfPair(sum));
      }
    }
    b = c;
  }
}

/** As `addMoments`, for the product of each monomial of the target cell, by row, with each of the source. */
export function addProducts(work: Workspace, start: usize, end: usize, jacobian: f64, out: usize): void {
  const cells = work.cells;
  const rule = work.assembly.productRule;
  const source = work.at(SOURCE_MAP);
  const target = work.at(TARGET_MAP);
  const tables = work.at(TABLES);
  const size = cells.size;
  const apex = get(start);
  const a = mapped(source, apex);
  const p = mapped(target, apex);
  for (let at = start + 32; at < end; at += 16) {
    const area = 0.5 * jacobian * cross(sub(get(at - 16), apex), sub(get(at), apex));
    const b = mapped(source, get(at - 16));
    const c = mapped(source, get(at));
    const q = mapped(target, get(at - 16));
    const r = mapped(target, get(at));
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
      storeAt(out, 0, loadAt(out, 0) + area);
      storeAt(out, 3, loadAt(out, 3) + third * first(pqr));
      storeAt(out, 6, loadAt(out, 6) + third * second(pqr));
      accumulate(out + 8, scaled(abc, third));
      accumulate(out + 32, scaled(byX, third / 4));
      accumulate(out + 56, scaled(byY, third / 4));
      continue;
    }
    const middle = tabulate(cells, rule, p, q, r, area, tables);
    tabulate(cells, rule, a, b, c, UNWEIGHTED, middle);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const apart = middle - tables + 16 * (j - i);
        let sum = splat(0);
        for (let value = tables + 16 * i; value < middle; value += 16 * size) {
          sum = madd(get(value), get(value + apart), sum);
        }
        storeAt(out, i * size + j, loadAt(out, i * size + j) + sumOfPair(sum));
      }
    }
  }
}

/** The part of the strip 0 ≤ first ≤ 1 between two lines, each given by its two ends. Returns its end. */
export function trapezium(out: usize, near: v128, far: v128): usize {
  put(out, f64x2(0, first(near)));
  put(out + 16, f64x2(1, second(near)));
  put(out + 32, f64x2(1, second(far)));
  put(out + 48, f64x2(0, first(far)));
  return out + 64;
}
