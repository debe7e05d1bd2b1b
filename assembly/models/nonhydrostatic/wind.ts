import { Components } from "../../interpolation/lattice";
import { extrapolate } from "../../interpolation/trajectories";
import { add, broadcast, LANE, LANES, load, loadAt, mul, splat, sub, sumOfFour } from "../../simd";
import { Flow } from "./flow";

/**
 * A horizontal wind, to fourth order, at the w point between its points at `address`, one `stride` on, and the level
 * below. A plain mean of those four would smooth thin currents and slow them.
 */
function atWPoint(address: usize, stride: usize, row: usize): v128 {
  const inner = sumOfFour(address - row, stride, row);
  const outer = add(sumOfFour(address - row - stride, 3 * stride, row), sumOfFour(address - 2 * row, stride, 3 * row));
  return sub(mul(inner, splat(5.0 / 16)), mul(outer, splat(1.0 / 32)));
}

/**
 * The wind at the w points in cells per second, extrapolated in time by `extrapolation` times its change since the `earlier`
 * one, which it then replaces.
 */
export function trajectoryWind(
  begin: i32,
  end: i32,
  flow: Flow,
  extrapolation: f32,
  earlier: Components,
  out: Components,
): void {
  const box = flow.box;
  const row = box.row;
  const plane = box.plane;
  const state = flow.state;
  const weight = splat(extrapolation);
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k <= box.nz; k++) {
      // The spacing at the bottom and the lid is that of half a cell, but a position there moves in whole ones.
      const perHeight = mul(broadcast(flow.z.perFace, k), splat(k === 0 || k === box.nz ? 0.5 : 1));
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const u = add(atWPoint(state.u + at, LANE, row), splat(flow.meanU));
        extrapolate(mul(u, loadAt(flow.x.perCell, i)), weight, earlier.x + at, out.x + at);
        extrapolate(mul(load(state.w + at), perHeight), weight, earlier.z + at, out.z + at);
        if (!plane) continue;
        const v = add(atWPoint(state.v + at, plane, row), splat(flow.meanV));
        extrapolate(mul(v, broadcast(flow.y.perCell, j)), weight, earlier.y + at, out.y + at);
      }
    }
  }
}
