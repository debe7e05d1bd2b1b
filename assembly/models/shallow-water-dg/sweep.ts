// One directional sweep of the advection over one element. It works on rows: the modes along the axis, at each of the
// element's nodes across it.
import { contract } from "../../dg/contract";
import { add, load, madd, mul, numbers, splat, store, VECTOR, vectors } from "../../simd";
import { Basin, Boundary, Space } from "./basin";

/** A vector field to be advected. */
@unmanaged
export class AdvectedField {
  space!: Space;
  source!: usize;
  /** May be null for the advecting velocity, if it is not wanted afterwards. */
  out!: usize;
  /** For a velocity, the traces whose ghosts hold the discharges; null for a tracer. */
  discharges!: usize;
}

/** It lives in scratch array 1 of its tile, and its methods overwrite arrays 0 and 2. */
@unmanaged
export class Sweep {
  /** The time, over the element's width. */
  rate!: f64;
  basin!: Basin;
  advecting!: AdvectedField;
  tile!: i32;
  axis!: i32;
  element!: i32;
  /** Modes along an axis in the element that is being filled. */
  size!: i32;
  /** For remapping: the basis at two departure points, and at their arrival points. */
  trialBasis!: usize;
  testBasis!: usize;

  scratch(n: i32): usize {
    return this.basin.scratch(this.tile, n);
  }

  inverseWidth(element: i32): f64 {
    return load<f64>(this.basin.inverseSizes + vectors(element) + numbers(this.axis));
  }

  /** Bytes from one mode or node to the next, along the axis and across it. */
  strideAlong(size: i32): usize {
    return vectors(this.axis ? size : 1);
  }

  strideAcross(size: i32): usize {
    return vectors(this.axis ? 1 : size);
  }

  isWall(neighbour: i32): bool {
    return neighbour >= this.basin.count && this.basin.kind(neighbour) === Boundary.wall;
  }

  /** The rows of any element, truncated or padded to `length` modes. */
  loadRows(rows: usize, field: AdvectedField, element: i32, length: i32): void {
    const size = this.size;
    const own = field.space.size(element);
    let modes = field.space.vectorsOf(field.source, element);
    if (this.axis || own !== size || own !== length) {
      const strideAlong = this.strideAlong(own);
      const strideAcross = this.strideAcross(own);
      const shared = vectors(min(own, length));
      let at = this.scratch(2);
      for (let j = 0; j < size; j++, modes += strideAcross) {
        const last = at + vectors(length);
        for (let from = modes, end = j < own ? at + shared : at; at < end; at += VECTOR, from += strideAlong)
          store(at, load(from));
        for (; at < last; at += VECTOR) store(at, splat(0));
      }
      modes = this.scratch(2);
    }
    contract<f64>(rows, this.basin.tables(size).toNodes, modes, length, 1, false);
  }

  /** Writes rows to the field's `out`, as modes. With `adding`, they are a change to its `source`. */
  storeRows(field: AdvectedField, rows: usize, adding: bool): void {
    const size = this.size;
    const strideAlong = this.strideAlong(size);
    const strideAcross = this.strideAcross(size);
    const out = field.space.vectorsOf(field.out, this.element);
    const source = field.space.vectorsOf(field.source, this.element);
    let modes = this.scratch(2);
    contract<f64>(modes, this.basin.tables(size).toModes, rows, size, 1, false);
    for (let j = 0; j < size; j++) {
      for (let k = 0, at = <usize>j * strideAcross; k < size; k++, at += strideAlong, modes += VECTOR) {
        store(out + at, adding ? add(load(source + at), load(modes)) : load(modes));
      }
    }
  }

  /** For each row, `own` times a field on one face of `element`, plus `outer` times the field on its other side. */
  blendOnFaceOutlined(out: usize, field: AdvectedField, element: i32, side: i32, own: f64, outer: f64): void {
    const size = this.size;
    const modes = this.scratch(0);
    const other = this.basin.neighbour(element, this.axis, side);
    const inside = other < this.basin.count;
    if (!inside) {
      findInflow(this, out, field, element, side);
      for (let j = 0; j < size; j++) store(out + vectors(j), mul(splat(outer), load(out + vectors(j))));
    }
    for (let j = 0; j < size; j++) store(modes + vectors(j), splat(0));
    addTrace(this, modes, field, element, side, own);
    if (inside) addTrace(this, modes, field, other, 1 - side, outer);
    contract<f64>(out, this.basin.tables(size).toNodes, modes, 1, 1, !inside);
  }
}

/** Adds `weight` of the modes along one face of an element, or with a negative `side` of its means along the axis. */
function addTrace(sweep: Sweep, out: usize, field: AdvectedField, element: i32, side: i32, weight: f64): void {
  const size = field.space.size(element);
  const strideAlong = sweep.strideAlong(size);
  const strideAcross = sweep.strideAcross(size);
  const endValues = sweep.basin.endValues;
  const sign = splat(side ? 1 : -1);
  const last = side < 0 ? 0 : size - 1;
  let modes = field.space.vectorsOf(field.source, element);
  for (const end = out + vectors(min(size, sweep.size)); out < end; out += VECTOR, modes += strideAcross) {
    let sum = splat(0);
    for (let k = last; k >= 0; k--)
      sum = madd(load(endValues + vectors(k)), load(modes + <usize>k * strideAlong), mul(sign, sum));
    store(out, madd(splat(weight), sum, load(out)));
  }
}

/**
 * Water that enters the basin brings the element's mean along the axis, but no velocity along the side, and at a given
 * discharge the velocity that carries it.
 */
function findInflow(sweep: Sweep, out: usize, field: AdvectedField, element: i32, side: i32): void {
  const basin = sweep.basin;
  const size = sweep.size;
  const modes = sweep.scratch(0);
  const lane = numbers(sweep.axis);
  const ghost = basin.neighbour(element, sweep.axis, side);
  const given = field.discharges !== 0 && basin.kind(ghost) === Boundary.discharge;
  for (let j = 0; j < size; j++) {
    const present = given && vectors(2 * j) < basin.traceSlot;
    store(modes + vectors(j), present ? load(basin.tracesOf(field.discharges, ghost) + vectors(2 * j)) : splat(0));
  }
  if (!given) addTrace(sweep, modes, field, element, -1, 1);
  contract<f64>(out, basin.tables(size).toNodes, modes, 1, 1, false);
  if (!field.discharges) return;
  const nodes = basin.flow.size(element);
  const depths = basin.vectorsOf(basin.depth, element) + <usize>(side * (nodes - 1)) * sweep.strideAlong(nodes);
  for (let j = 0; j < size; j++, out += VECTOR) {
    store<f64>(out + 8 - lane, 0);
    const depth = load<f64>(depths + <usize>(((2 * j + 1) * nodes) / (2 * size)) * sweep.strideAcross(nodes));
    if (given) store<f64>(out + lane, load<f64>(out + lane) / depth);
  }
}
