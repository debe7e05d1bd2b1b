// −∇² by the symmetric interior penalty method (Arnold 1982) on a box of equal cells, with zero beyond its boundary.
//
// In an orthonormal Legendre basis it is a sum of one-dimensional operators, so no quadrature is left to do.
// Each cell writes only its own result, so threads need no locks and the order of the sums is fixed.
import { load, store } from "../simd";
import { Batches } from "./batches";
import { VECTOR, vectors } from "./lanes";
import { Direction, stiffnessOutlined } from "./stiffness";

function direction(list: usize, axis: i32): Direction {
  return changetype<Direction>(list + <usize>axis * offsetof<Direction>());
}

/** The batch that is `step` elements further on. Past the last batch, those elements are a lane along. */
function neighbours<T>(all: Batches, u: usize, batch: i32, step: i32, bytes: usize): usize {
  let other = batch + step;
  for (; other < 0; other += all.count) u -= sizeof<T>();
  for (; other >= all.count; other -= all.count) u += sizeof<T>();
  return u + <usize>other * bytes;
}

/**
 * `other`, if all of its lanes are `inner`. If not, it is copied to `ghost`, where the other lanes get what lies beyond
 * the boundary: the mirror image of `own`, with its sign changed.
 */
function beyond(ghost: usize, own: usize, other: usize, inner: usize, signs: usize, bytes: usize): usize {
  if (i32x4.all_true(load(inner))) return other;
  mirrorOutlined(ghost, own, other, load(inner), signs, bytes);
  return ghost;
}

function mirrorOutlined(ghost: usize, own: usize, other: usize, inner: v128, signs: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    store(ghost + at, v128.bitselect(load(other + at), v128.xor(load(own + at), load(signs + at)), inner));
  }
}

function apply<T>(begin: i32, end: i32, all: Batches, directions: usize, out: usize, u: usize): void {
  const n = all.tables.size;
  const bytes = all.start(1);
  const ghosts = all.array(begin, 0);
  const furthest = direction(directions, all.dimension - 1).stride;
  for (let batch = all.first(begin); batch < all.first(end); batch++) {
    const at = <usize>batch * bytes;
    // Of all that the next batch reads, only its neighbour along the last axis has not been read before.
    const ahead = neighbours<T>(all, u, batch, furthest + 1, bytes);
    for (let axis = 0; axis < all.dimension; axis++) {
      const along = direction(directions, axis);
      const inner = along.inner + vectors(2 * batch);
      const below = neighbours<T>(all, u, batch, -along.stride, bytes);
      const above = neighbours<T>(all, u, batch, along.stride, bytes);
      const low = beyond(ghosts, u + at, below, inner, along.signs, bytes);
      const high = beyond(ghosts + bytes, u + at, above, inner + VECTOR, along.signs, bytes);
      stiffnessOutlined<T>(n, axis, along, out + at, u + at, low, high, bytes, ghosts + 2 * bytes, ahead);
    }
  }
}

/** out = A u, in the orthonormal basis. `directions` is a list of `Direction`. */
export function applyLaplacian(begin: i32, end: i32, all: Batches, directions: usize, out: usize, u: usize): void {
  if (all.laneBytes === 8) apply<f64>(begin, end, all, directions, out, u);
  else apply<f32>(begin, end, all, directions, out, u);
}
