import { add, LANE, LANES, largestLane, load, max, mean, splat, square, where } from "../../simd";
import { interiorMask, State } from "./state";

/** Reports in slot 0 the largest squared speed, or infinity where a speed is NaN or a surface pressure is not positive. */
export function maxSpeed(begin: i32, end: i32, state: State): void {
  const box = state.box;
  const nx = box.nx;
  const plane = box.plane;
  const base = state.basePressure;
  const start = state.start;
  for (let j = begin; j < end; j++) {
    let maximum = splat(0);
    for (let k = 0; k < box.nz; k++) {
      const u = state.u.wind + <usize>k * box.row;
      const v = state.v.wind + <usize>k * box.row;
      for (let i = 0, at = box.offset(0, j, 0); i < nx; i += LANES, at += 16) {
        const speed = add(
          square(mean(load(u + at), load(u + at + LANE))),
          square(mean(load(v + at), load(v + at + plane))),
        );
        const valid = v128.and(f32x4.eq(speed, speed), f32x4.gt(add(load(base + at), load(start + at)), splat(0)));
        maximum = max(maximum, where(interiorMask(nx, i), v128.bitselect(speed, splat(Infinity), valid)));
      }
    }
    box.report(j, 0, largestLane(maximum));
  }
}
