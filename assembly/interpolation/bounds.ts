import { Box } from "../box";
import { add, clamp, count, evens, get, LANE, LANES, max, min, odds, put, splat } from "../simd";
import { bytesTo, Components, confine, Lattice, pairsAt, shiftAt } from "./lattice";

/** Takes the three levels of two nodes from `corners` into the bounds at `lower` and `upper`, or starts those afresh. */
function widen(source: usize, corners: v128, row: usize, lower: usize, upper: usize, afresh: bool): void {
  let least = afresh ? splat(Infinity) : get(lower);
  let greatest = afresh ? splat(-Infinity) : get(upper);
  for (let level = source - row; level !== source + 2 * row; level += row) {
    const low = pairsAt(level + i32x4.extract_lane(corners, 0), level + i32x4.extract_lane(corners, 1));
    const high = pairsAt(level + i32x4.extract_lane(corners, 2), level + i32x4.extract_lane(corners, 3));
    const first = evens(low, high);
    const second = odds(low, high);
    least = min(least, min(first, second));
    greatest = max(greatest, max(first, second));
  }
  put(lower, least);
  put(upper, greatest);
}

/**
 * Writes the least and the greatest value of `source` around each departure point: in the columns on either side, on
 * the nearest level and the two beside it. So a slight error in a slight vertical displacement is never out of bounds.
 */
export function bracket(
  begin: i32,
  end: i32,
  box: Box,
  lattice: Lattice,
  shift: Components,
  source: usize,
  lower: usize,
  upper: usize,
): void {
  const row = box.windowRow;
  const plane = box.windowPlane;
  const first = lattice.firstNeighbour;
  const second = lattice.secondNeighbour;
  const lowest = splat(1);
  const highest = splat(<f32>(lattice.levels - 2));
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const y = splat(<f32>j);
    const stop = box.tileEnd(tile);
    for (let k = 0; k < lattice.levels; k++) {
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const x = count(i);
        const dx = confine(shiftAt(shift.x + at, first, second), x, lattice.xLow, lattice.xHigh);
        const level = clamp(add(splat(<f32>k), f32x4.nearest(shiftAt(shift.z + at, first, second))), lowest, highest);
        let corners = i32x4.add(
          bytesTo(add(x, f32x4.floor(dx)), lattice.xPeriod, LANE, box.lapX),
          bytesTo(level, 0, row),
        );
        if (plane) {
          const dy = confine(shiftAt(shift.y + at, first, second), y, lattice.yLow, lattice.yHigh);
          corners = i32x4.add(corners, bytesTo(add(y, f32x4.floor(dy)), lattice.yPeriod, plane, box.lapY));
        }
        widen(source, corners, row, lower + at, upper + at, true);
        if (plane) widen(source + plane, corners, row, lower + at, upper + at, false);
      }
    }
  }
}
