// An order for cells in which neighbours in the plane are mostly neighbours in memory.

import { extent } from "../extent.ts";
import type { Points } from "../output.ts";

/** The curve fills a square of this many points a side. With `PLACES`, a key just fits the 53 bits of a double. */
const SIDE = 1 << 15;
const PLACES = 1 << 23;

/** How far along Hilbert's curve a point of the square lies. */
function hilbertDistance(column: number, row: number): number {
  let [x, y, distance] = [column, row, 0];
  for (let half = SIDE >> 1; half > 0; half >>= 1) {
    const [isRight, isUp] = [(x & half) !== 0, (y & half) !== 0];
    distance = 4 * distance + (isUp ? (isRight ? 2 : 1) : isRight ? 3 : 0);
    // In the lower quarters the curve is mirrored in a diagonal.
    if (!isUp) [x, y] = isRight ? [~y, ~x] : [y, x];
  }
  return distance;
}

/** The indices of the points, in the order in which Hilbert's curve passes them. */
export function hilbertOrder({ x, y }: Points): Int32Array {
  const [[left, right], [bottom, top]] = [extent(x), extent(y)];
  const scale = (SIDE - 1) / (Math.max(right - left, top - bottom) || 1);
  const keys = x.map(
    (_, i) => hilbertDistance(((x[i] - left) * scale) | 0, ((y[i] - bottom) * scale) | 0) * PLACES + i,
  );
  return Int32Array.from(keys.sort().map((key) => key % PLACES));
}
