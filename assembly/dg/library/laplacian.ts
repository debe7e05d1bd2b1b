// −∇² by the symmetric interior penalty method (Arnold 1982) on a box of equal cells, with zero beyond its boundary.
//
// In an orthonormal Legendre basis it is a sum of one-dimensional operators, so no quadrature is left to do.
// Each cell writes only its own result, so threads need no locks and the order of the sums is fixed.
import { load, store, VECTOR, vectors } from "../../simd";
import { Batches, OPERAND_BYTES } from "./cell";
import { Direction, Operands, stiffnessOutlined } from "./stiffness";

function directionAt(list: usize, axis: i32): Direction {
  return changetype<Direction>(list + <usize>axis * offsetof<Direction>());
}

/** The batch that is `step` elements further on. Past the last batch, those elements are a lane along. */
function neighbours<T>(batches: Batches, u: usize, batch: i32, step: i32, bytes: usize): usize {
  let other = batch + step;
  for (; other < 0; other += batches.count) u -= sizeof<T>();
  for (; other >= batches.count; other -= batches.count) u += sizeof<T>();
  return u + <usize>other * bytes;
}

/**
 * `other`, if all of its lanes are `inner`. If not, it is copied to `ghost`, where the other lanes get what lies beyond
 * the boundary: the mirror image of `own`, with its sign changed.
 */
function neighbourOrGhost(ghost: usize, own: usize, other: usize, inner: usize, signs: usize, bytes: usize): usize {
  if (i32x4.all_true(load(inner))) return other;
  mirrorOutlined(ghost, own, other, load(inner), signs, bytes);
  return ghost;
}

function mirrorOutlined(ghost: usize, own: usize, other: usize, inner: v128, signs: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    store(ghost + at, v128.bitselect(load(other + at), v128.xor(load(own + at), load(signs + at)), inner));
  }
}

function apply<T>(begin: i32, end: i32, batches: Batches, directions: usize, out: usize, u: usize): void {
  const n = batches.tables.size;
  const bytes = batches.start(1);
  const ghosts = batches.array(begin, 0);
  const operands = changetype<Operands>(batches.array(begin, 0) - OPERAND_BYTES);
  operands.work = ghosts + 2 * bytes;
  const furthest = directionAt(directions, batches.dimension - 1).stride;
  for (let batch = batches.first(begin); batch < batches.first(end); batch++) {
    const at = <usize>batch * bytes;
    operands.u = u + at;
    operands.out = out + at;
    operands.nextOut = out + at + bytes;
    // Of all that the next batch reads, only its neighbour along the last axis has not been read before.
    operands.nextSource = neighbours<T>(batches, u, batch, furthest + 1, bytes);
    for (let axis = 0; axis < batches.dimension; axis++) {
      const direction = directionAt(directions, axis);
      const inner = direction.inner + vectors(2 * batch);
      const below = neighbours<T>(batches, u, batch, -direction.stride, bytes);
      const above = neighbours<T>(batches, u, batch, direction.stride, bytes);
      operands.low = neighbourOrGhost(ghosts, u + at, below, inner, direction.signs, bytes);
      operands.high = neighbourOrGhost(ghosts + bytes, u + at, above, inner + VECTOR, direction.signs, bytes);
      stiffnessOutlined<T>(n, axis, direction, operands);
    }
  }
}

/** out = A u, in the orthonormal basis. `directions` is a list of `Direction`. */
export function applyLaplacian(begin: i32, end: i32, batches: Batches, directions: usize, out: usize, u: usize): void {
  if (batches.laneBytes === 8) apply<f64>(begin, end, batches, directions, out, u);
  else apply<f32>(begin, end, batches, directions, out, u);
}
