import { load, store } from "../../simd";
import { both, greater, lesser, mul, share, sub } from "./pairs";
import { Cells } from "./records";
import { moments } from "./rows";

/**
 * Scales each polynomial toward its mean until, at the points where `samples` gives the basis, it lies within the means
 * of the cell and its neighbours (Barth and Jespersen 1989).
 */
export function limitSlopes(begin: i32, end: i32, cells: Cells, samples: usize, count: i32, values: usize): void {
  const size = cells.size;
  const stride = <usize>(16 * size * cells.pairs);
  for (let cell = begin; cell < end; cell++) {
    const slot = cells.sides * cell;
    const a = cells.neighbour(slot);
    const b = cells.neighbour(slot + 1);
    const c = cells.neighbour(slot + cells.sides - 1);
    for (let at = values; at < values + stride; at += 16 * size) {
      const own = at + cell * stride;
      const mean = load(own);
      const one = a < cells.count ? load(at + a * stride) : mean;
      const two = b < cells.count ? load(at + b * stride) : mean;
      const three = c < cells.count ? load(at + c * stride) : mean;
      let rise = both(0);
      let fall = rise;
      for (let n = 0; n < count; n++) {
        const excess = moments(size, samples + 8 * n * size, own);
        rise = greater(rise, excess);
        fall = greater(fall, f64x2.neg(excess));
      }
      const above = sub(greater(greater(one, two), three), mean);
      const below = sub(mean, lesser(lesser(one, two), three));
      const factor = lesser(share(above, rise), share(below, fall));
      for (let j = 1; j < size; j++) store(own + 16 * j, mul(factor, load(own + 16 * j)));
    }
  }
}
