// From elements to waves along x, or back, in stages that are each a sparse matrix.

import { load, madd, splat, VECTOR, vectors } from "../../simd";
import { Separable } from "./separable";

/** Stage by stage, for each four outputs. */
@unmanaged
export class Transform {
  /** The count of their inputs, the offset of each of those, and then their own. */
  offsets!: usize;
  /** The four entries for each input. */
  entries!: usize;
}

/** Stores four levels of the two outputs whose offsets are at `list`. */
function putLevels(out: usize, list: usize, a: v128, b: v128, c: v128, d: v128): void {
  const first = out + load<usize>(list);
  const second = out + <usize>i32.load(list, 4);
  v128.store64_lane(first, a, 0);
  v128.store64_lane(first, b, 0, 16);
  v128.store64_lane(first, c, 0, 32);
  v128.store64_lane(first, d, 0, 48);
  v128.store64_lane(second, a, 1);
  v128.store64_lane(second, b, 1, 16);
  v128.store64_lane(second, c, 1, 32);
  v128.store64_lane(second, d, 1, 48);
}

/**
 * Applies `even` or `odd`, whichever the shape is. The first stage goes from `first` to `second`, the next one back, and
 * so on. A work item is four levels of a shape.
 */
export function transform(
  begin: i32,
  end: i32,
  system: Separable,
  first: usize,
  second: usize,
  even: Transform,
  odd: Transform,
): void {
  for (let item = begin; item < end; item++) {
    const own = 4 * item < system.evenShapes * system.rows ? even : odd;
    let list = own.offsets;
    let entries = own.entries;
    for (let stage = 0; stage < system.stages; stage++) {
      const source = (stage & 1 ? second : first) + vectors(4 * item);
      const out = (stage & 1 ? first : second) + vectors(4 * item);
      for (let left = system.pairs; left > 0; left -= 2, list += 16) {
        let a0 = splat(0);
        let a1 = a0;
        let a2 = a0;
        let a3 = a0;
        let b0 = a0;
        let b1 = a0;
        let b2 = a0;
        let b3 = a0;
        const stop = list + 4 + 4 * load<usize>(list);
        for (list += 4; list < stop; list += 4, entries += 2 * VECTOR) {
          const at = source + load<usize>(list);
          const a = load(entries);
          const b = v128.load(entries, 16);
          const x0 = v128.load64_splat(at);
          const x1 = v128.load64_splat(at, 16);
          const x2 = v128.load64_splat(at, 32);
          const x3 = v128.load64_splat(at, 48);
          a0 = madd(a, x0, a0);
          b0 = madd(b, x0, b0);
          a1 = madd(a, x1, a1);
          b1 = madd(b, x1, b1);
          a2 = madd(a, x2, a2);
          b2 = madd(b, x2, b2);
          a3 = madd(a, x3, a3);
          b3 = madd(b, x3, b3);
        }
        putLevels(out, list, a0, a1, a2, a3);
        putLevels(out, list + 8, b0, b1, b2, b3);
      }
    }
  }
}
