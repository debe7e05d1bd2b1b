// Clipping of convex polygons, and exact integrals of polynomials over them. A point is one vector.
import { add, firstLane, lerp, load, madd, mul, scaled, secondLane, splat, store, sub, sumOfPair } from "../../simd";
import { element, Rule, setElement } from "./records";
import { monomials, SOURCE_MAP, TABLES, TARGET_MAP, Workspace } from "./workspace";

export function cross(a: v128, b: v128): f64 {
  return firstLane(a) * secondLane(b) - secondLane(a) * firstLane(b);
}

/** Stands for an area, to tabulate values without quadrature weights, after those that have them. */
const UNWEIGHTED: f64 = Infinity;

/** Sutherland-Hodgman clipping to the half-plane `level` + `slope` · p ≥ 0. Returns the end of the corners it writes. */
export function clip(start: usize, end: usize, level: f64, slope: v128, out: usize): usize {
  let previous = load(end - 16);
  let before = level + sumOfPair(mul(slope, previous));
  for (let at = start; at < end; at += 16) {
    const corner = load(at);
    const height = level + sumOfPair(mul(slope, corner));
    // Measured from the corner that is kept, as the other may be very far away.
    if (before > 0 && height < 0) {
      store(out, lerp(previous, corner, splat(before / (before - height))));
      out += 16;
    } else if (before < 0 && height > 0) {
      store(out, lerp(corner, previous, splat(height / (height - before))));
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
  return add(add(load(map), scaled(load(map + 16), firstLane(point))), scaled(load(map + 32), secondLane(point)));
}

function accumulate(at: usize, value: v128): void {
  store(at, add(load(at), value));
}

/** Tabulates the monomials at a rule's points in the triangle a b c, times `area` and the weights. */
function tabulate(work: Workspace, rule: Rule, a: v128, b: v128, c: v128, area: f64): usize {
  const cells = work.cells;
  let out = work.at(TABLES) + (area === UNWEIGHTED ? ((rule.end - rule.start) / 3) * cells.size : 0);
  const one = sub(b, a);
  const two = sub(c, a);
  for (let at = rule.start; at < rule.end; at += 48, out += 16 * cells.size) {
    const x = add(add(splat(firstLane(a)), scaled(load(at), firstLane(one))), scaled(load(at + 16), firstLane(two)));
    const y = add(add(splat(secondLane(a)), scaled(load(at), secondLane(one))), scaled(load(at + 16), secondLane(two)));
    monomials(cells, out, area === UNWEIGHTED ? splat(1) : scaled(load(at + 32), area), x, y);
  }
  return out;
}

/** Adds to `out` the integrals of the source cell's monomials over a polygon, by a fan of triangles. */
export function addMoments(work: Workspace, start: usize, end: usize, jacobian: f64, out: usize): void {
  const cells = work.cells;
  const source = work.at(SOURCE_MAP);
  const tables = work.at(TABLES);
  const size = cells.size;
  const apex = load(start);
  const a = mapped(source, apex);
  let b = mapped(source, load(start + 16));
  for (let at = start + 32; at < end; at += 16) {
    const area = 0.5 * jacobian * cross(sub(load(at - 16), apex), sub(load(at), apex));
    const c = mapped(source, load(at));
    if (size === 3 && cells.sides === 3) {
      setElement(out, 0, element(out, 0) + area);
      accumulate(out + 8, scaled(add(add(a, b), c), area * (1.0 / 3)));
    } else {
      const stop = tabulate(work, work.assembly.momentRule, a, b, c, area);
      for (let j = 0; j < size; j++) {
        let sum = splat(0);
        for (let value = tables + 16 * j; value < stop; value += 16 * size) sum = add(sum, load(value));
        setElement(out, j, element(out, j) + sumOfPair(sum));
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
  const apex = load(start);
  const a = mapped(source, apex);
  const p = mapped(target, apex);
  for (let at = start + 32; at < end; at += 16) {
    const area = 0.5 * jacobian * cross(sub(load(at - 16), apex), sub(load(at), apex));
    const b = mapped(source, load(at - 16));
    const c = mapped(source, load(at));
    const q = mapped(target, load(at - 16));
    const r = mapped(target, load(at));
    if (size === 3 && cells.sides === 3) {
      // For linear f and g, ∫ f g = area (Σ f g + Σ f Σ g) / 12, with sums over the corners.
      const abc = add(add(a, b), c);
      const pqr = add(add(p, q), r);
      const byX = add(
        add(scaled(a, firstLane(p)), scaled(b, firstLane(q))),
        add(scaled(c, firstLane(r)), scaled(abc, firstLane(pqr))),
      );
      const byY = add(
        add(scaled(a, secondLane(p)), scaled(b, secondLane(q))),
        add(scaled(c, secondLane(r)), scaled(abc, secondLane(pqr))),
      );
      const third = area * (1.0 / 3);
      setElement(out, 0, element(out, 0) + area);
      setElement(out, 3, element(out, 3) + third * firstLane(pqr));
      setElement(out, 6, element(out, 6) + third * secondLane(pqr));
      accumulate(out + 8, scaled(abc, third));
      accumulate(out + 32, scaled(byX, third / 4));
      accumulate(out + 56, scaled(byY, third / 4));
      continue;
    }
    const middle = tabulate(work, rule, p, q, r, area);
    tabulate(work, rule, a, b, c, UNWEIGHTED);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const apart = middle - tables + 16 * (j - i);
        let sum = splat(0);
        for (let value = tables + 16 * i; value < middle; value += 16 * size) {
          sum = madd(load(value), load(value + apart), sum);
        }
        setElement(out, i * size + j, element(out, i * size + j) + sumOfPair(sum));
      }
    }
  }
}

/** The part of the strip 0 ≤ first ≤ 1 between two lines, each given by its two ends. Returns its end. */
export function trapezium(out: usize, near: v128, far: v128): usize {
  store(out, f64x2(0, firstLane(near)));
  store(out + 16, f64x2(1, secondLane(near)));
  store(out + 32, f64x2(1, secondLane(far)));
  store(out + 48, f64x2(0, firstLane(far)));
  return out + 64;
}
