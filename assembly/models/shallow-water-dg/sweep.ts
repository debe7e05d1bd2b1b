// What transport along one axis knows of an element. It works on rows: the modes along the axis, at each of the
// element's nodes across it.
import { contract } from "../../dg/contract";
import { VECTOR, vectors } from "../../dg/lanes";
import { load, store } from "../../simd";
import { Basin, DISCHARGE, Space, WALL } from "./basin";
import { both, madd, mul, numbers } from "./pairs";

/** A field of pairs to be moved. */
@unmanaged
export class Cargo {
  space!: Space;
  source!: usize;
  /** May be null for the drift, if it is not wanted afterwards. */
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
  tile!: i32;
  axis!: i32;
  element!: i32;
  /** Modes along an axis in the element that is being filled. */
  size!: i32;

  scratch(n: i32): usize {
    return this.basin.scratch(this.tile, n);
  }

  inverseWidth(element: i32): f64 {
    return load<f64>(this.basin.inverseSizes + vectors(element) + numbers(this.axis));
  }

  /** Bytes from one mode or node to the next, along the axis and across it. */
  along(size: i32): usize {
    return vectors(this.axis ? size : 1);
  }

  across(size: i32): usize {
    return vectors(this.axis ? 1 : size);
  }

  isWall(neighbour: i32): bool {
    return neighbour >= this.basin.count && this.basin.kind(neighbour) === WALL;
  }

  /** The rows of any element, cut or padded to `length` modes. */
  loadRows(rows: usize, cargo: Cargo, element: i32, length: i32): void {
    const size = this.size;
    const own = cargo.space.size(element);
    let modes = cargo.space.pairsOf(cargo.source, element);
    if (this.axis || own !== size || own !== length) {
      const along = this.along(own);
      const across = this.across(own);
      const shared = vectors(min(own, length));
      let at = this.scratch(2);
      for (let j = 0; j < size; j++, modes += across) {
        const last = at + vectors(length);
        for (let from = modes, end = j < own ? at + shared : at; at < end; at += VECTOR, from += along)
          store(at, load(from));
        for (; at < last; at += VECTOR) store(at, both(0));
      }
      modes = this.scratch(2);
    }
    contract<f64>(rows, this.basin.order(size).toNodes, modes, length, 1, false);
  }

  /** Writes rows to the cargo's `out`, as modes. With `adding`, they are a change to its `source`. */
  storeRows(cargo: Cargo, rows: usize, adding: bool): void {
    const size = this.size;
    const along = this.along(size);
    const across = this.across(size);
    const out = cargo.space.pairsOf(cargo.out, this.element);
    const source = cargo.space.pairsOf(cargo.source, this.element);
    let modes = this.scratch(2);
    contract<f64>(modes, this.basin.order(size).toModes, rows, size, 1, false);
    for (let j = 0; j < size; j++) {
      for (let k = 0, at = <usize>j * across; k < size; k++, at += along, modes += VECTOR) {
        store(out + at, adding ? f64x2.add(load(source + at), load(modes)) : load(modes));
      }
    }
  }

  /** For each row, `own` times a field on one face of `element`, plus `beyond` times the field on its other side. */
  blendOnFace(out: usize, cargo: Cargo, element: i32, side: i32, own: f64, beyond: f64): void {
    blendOutlined(this, out, cargo, element, side, own, beyond);
  }
}

/** Adds `share` of the modes along one face of an element, or with a negative `side` of its means along the axis. */
function addTrace(sweep: Sweep, out: usize, cargo: Cargo, element: i32, side: i32, share: f64): void {
  const size = cargo.space.size(element);
  const along = sweep.along(size);
  const across = sweep.across(size);
  const roots = sweep.basin.roots;
  const sign = both(side ? 1 : -1);
  const last = side < 0 ? 0 : size - 1;
  let modes = cargo.space.pairsOf(cargo.source, element);
  for (const end = out + vectors(min(size, sweep.size)); out < end; out += VECTOR, modes += across) {
    let sum = both(0);
    for (let k = last; k >= 0; k--)
      sum = madd(load(roots + vectors(k)), load(modes + <usize>k * along), mul(sign, sum));
    store(out, madd(both(share), sum, load(out)));
  }
}

/**
 * Water that enters the basin brings the element's mean along the axis, but no velocity along the side, and at a given
 * discharge the velocity that carries it.
 */
function findInflow(sweep: Sweep, out: usize, cargo: Cargo, element: i32, side: i32): void {
  const basin = sweep.basin;
  const size = sweep.size;
  const modes = sweep.scratch(0);
  const lane = numbers(sweep.axis);
  const ghost = basin.neighbour(element, sweep.axis, side);
  const given = cargo.discharges !== 0 && basin.kind(ghost) === DISCHARGE;
  for (let j = 0; j < size; j++) {
    const present = given && vectors(2 * j) < basin.traceSlot;
    store(modes + vectors(j), present ? load(basin.tracesOf(cargo.discharges, ghost) + vectors(2 * j)) : both(0));
  }
  if (!given) addTrace(sweep, modes, cargo, element, -1, 1);
  contract<f64>(out, basin.order(size).toNodes, modes, 1, 1, false);
  if (!cargo.discharges) return;
  const nodes = basin.flow.size(element);
  const depths = basin.pairsOf(basin.depth, element) + <usize>(side * (nodes - 1)) * sweep.along(nodes);
  for (let j = 0; j < size; j++, out += VECTOR) {
    store<f64>(out + 8 - lane, 0);
    const depth = load<f64>(depths + <usize>(((2 * j + 1) * nodes) / (2 * size)) * sweep.across(nodes));
    if (given) store<f64>(out + lane, load<f64>(out + lane) / depth);
  }
}

function blendOutlined(sweep: Sweep, out: usize, cargo: Cargo, element: i32, side: i32, own: f64, beyond: f64): void {
  const size = sweep.size;
  const modes = sweep.scratch(0);
  const other = sweep.basin.neighbour(element, sweep.axis, side);
  const inside = other < sweep.basin.count;
  if (!inside) {
    findInflow(sweep, out, cargo, element, side);
    for (let j = 0; j < size; j++) store(out + vectors(j), mul(both(beyond), load(out + vectors(j))));
  }
  for (let j = 0; j < size; j++) store(modes + vectors(j), both(0));
  addTrace(sweep, modes, cargo, element, side, own);
  if (inside) addTrace(sweep, modes, cargo, other, 1 - side, beyond);
  contract<f64>(out, sweep.basin.order(size).toNodes, modes, 1, 1, !inside);
}
