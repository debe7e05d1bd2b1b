// Bilinear, or with layers trilinear, interpolation of up to three fields that share their weights.
import { Box } from "../../box";
import { bytesTo, Components, confine, Lattice } from "../../interpolation/lattice";
import { linear } from "../../interpolation/trajectories";
import { add, iota, LANE, LANES, load, splat, store, sub } from "../../simd";

@unmanaged
export class LinearInterpolation {
  box!: Box;
  lattice!: Lattice;
  /** From each point of the lattice to its departure point. */
  shift!: Components;
  /** `from.y` and `from.z` may be null. `to` may be `shift`. */
  from!: Components;
  to!: Components;
}

export function interpolateRow(task: LinearInterpolation, j: i32, k: i32): void {
  const box = task.box;
  const lattice = task.lattice;
  const shift = task.shift;
  const from = task.from;
  const to = task.to;
  const nx = box.nx;
  const row = box.row;
  const plane = box.plane;
  const y = splat(<f32>j);
  const z = splat(<f32>k);
  for (let i = 0, at = box.offset(0, j, k); i < nx; i += LANES, at += 16) {
    const x = iota(i);
    const dx = confine(load(shift.x + at), x, lattice.xLow, lattice.xHigh);
    const dy = confine(load(shift.y + at), y, lattice.yLow, lattice.yHigh);
    const dz = row ? confine(load(shift.z + at), z, lattice.zLow, lattice.zHigh) : splat(0);
    const wholeX = f32x4.floor(dx);
    const wholeY = f32x4.floor(dy);
    const wholeZ = f32x4.floor(dz);
    const inLayer = i32x4.add(bytesTo(add(x, wholeX), lattice.xPeriod, LANE), bytesTo(add(y, wholeY), 0, plane));
    const corners = i32x4.add(inLayer, bytesTo(add(z, wholeZ), 0, row));
    const tx = sub(dx, wholeX);
    const ty = sub(dy, wholeY);
    const tz = sub(dz, wholeZ);
    store(to.x + at, linear(from.x, corners, plane, row, tx, tz, ty));
    if (from.y) store(to.y + at, linear(from.y, corners, plane, row, tx, tz, ty));
    if (from.z) store(to.z + at, linear(from.z, corners, plane, row, tx, tz, ty));
  }
}

/** The interpolation of Bonaventura and Casulli (1997). */
export function interpolateLinear(begin: i32, end: i32, task: LinearInterpolation): void {
  for (let j = begin; j < end; j++) {
    for (let k = 0; k < task.box.nz; k++) interpolateRow(task, j, k);
  }
}
