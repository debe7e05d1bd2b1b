import { Box } from "../box";
import { add, clamp, evens, iota, LANE, LANES, lerp, load, max, min, mul, odds, splat, store, sub } from "../simd";
import { bytesTo, Components, confine, Lattice, pairsAt, shiftAt } from "./lattice";

/** Stores the minimum and maximum value of a column within half a level of the height `tz` − ½ above its `middle`. */
function boundColumn(lowest: v128, middle: v128, highest: v128, tz: v128, out: usize): void {
  const below = lerp(lowest, middle, tz);
  const above = lerp(middle, highest, tz);
  v128.store(out, min(middle, min(below, above)), 0);
  v128.store(out, max(middle, max(below, above)), 16);
}

/**
 * For a point that is `t` of the way from the value at `first` to that at `second`: within a quarter of a cell of one,
 * fades the other into it, so that the bounds are continuous in t.
 */
function fade(first: usize, second: usize, t: v128): void {
  const a = load(first);
  const b = load(second);
  store(first, lerp(b, a, min(splat(1), mul(splat(4), sub(splat(1), t)))));
  store(second, lerp(a, b, min(splat(1), mul(splat(4), t))));
}

/** Stores the bounds of the two columns at `corners`: the minimum and maximum of one, and then of the other. */
function boundPlane(source: usize, corners: v128, row: usize, tx: v128, tz: v128, work: usize): void {
  const a = source + i32x4.extract_lane(corners, 0);
  const b = source + i32x4.extract_lane(corners, 1);
  const c = source + i32x4.extract_lane(corners, 2);
  const d = source + i32x4.extract_lane(corners, 3);
  const abBelow = pairsAt(a - row, b - row);
  const cdBelow = pairsAt(c - row, d - row);
  const ab = pairsAt(a, b);
  const cd = pairsAt(c, d);
  const abAbove = pairsAt(a + row, b + row);
  const cdAbove = pairsAt(c + row, d + row);
  boundColumn(evens(abBelow, cdBelow), evens(ab, cd), evens(abAbove, cdAbove), tz, work);
  boundColumn(odds(abBelow, cdBelow), odds(ab, cd), odds(abAbove, cdAbove), tz, work + 32);
  fade(work, work + 32, tx);
  fade(work + 16, work + 48, tx);
}

/**
 * Writes the minimum and the maximum value of `source` around each departure point: in the columns on either side, and
 * within half a level of it. So a slight error in a slight vertical displacement is never out of bounds.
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
  const top = <f32>(lattice.levels - 1);
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const y = splat(<f32>j);
    const stop = box.tileEnd(tile);
    const work = box.workspace(tile);
    for (let k = 0; k < lattice.levels; k++) {
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const x = iota(i);
        const dx = confine(shiftAt(shift.x + at, first, second), x, lattice.xLow, lattice.xHigh);
        const ceiling = clamp(add(splat(<f32>k + 0.5), shiftAt(shift.z + at, first, second)), splat(1), splat(top));
        const level = f32x4.floor(ceiling);
        const tx = sub(dx, f32x4.floor(dx));
        const tz = sub(ceiling, level);
        const alongX = bytesTo(add(x, f32x4.floor(dx)), lattice.xPeriod, LANE, box.lapX);
        let corners = i32x4.add(alongX, bytesTo(level, 0, row));
        if (plane) {
          const dy = confine(shiftAt(shift.y + at, first, second), y, lattice.yLow, lattice.yHigh);
          corners = i32x4.add(corners, bytesTo(add(y, f32x4.floor(dy)), lattice.yPeriod, plane, box.lapY));
          boundPlane(source, corners, row, tx, tz, work);
          boundPlane(source + plane, corners, row, tx, tz, work + 64);
          for (let n = work; n < work + 64; n += 16) fade(n, n + 64, sub(dy, f32x4.floor(dy)));
          store(lower + at, min(min(load(work), load(work + 32)), min(load(work + 64), load(work + 96))));
          store(upper + at, max(max(load(work + 16), load(work + 48)), max(load(work + 80), load(work + 112))));
        } else {
          boundPlane(source, corners, row, tx, tz, work);
          store(lower + at, min(load(work), load(work + 32)));
          store(upper + at, max(load(work + 16), load(work + 48)));
        }
      }
    }
  }
}
