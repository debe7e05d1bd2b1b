// Backward trajectories by the midpoint rule, in substeps set by the local Courant number (Bonaventura 2000, section 4).
import { Box } from "../box";
import { Real } from "../real";
import {
  abs,
  add,
  evens,
  iota,
  LANE,
  LANES,
  largestLane,
  lerp,
  load,
  madd,
  max,
  odds,
  splat,
  store,
  sub,
} from "../simd";
import { bytesTo, Components, confine, Lattice, pairsAt } from "./lattice";

/** The farthest a substep goes along any axis, in cells. */
const SUBSTEP_REACH: Real = 1.5;
const MOST_SUBSTEPS: Real = 64;

function linearInX(field: usize, corners: v128, tx: v128): v128 {
  const low = pairsAt(field + i32x4.extract_lane(corners, 0), field + i32x4.extract_lane(corners, 1));
  const high = pairsAt(field + i32x4.extract_lane(corners, 2), field + i32x4.extract_lane(corners, 3));
  return lerp(evens(low, high), odds(low, high), tx);
}

function bilinear(field: usize, corners: v128, row: usize, tx: v128, tz: v128): v128 {
  return lerp(linearInX(field, corners, tx), linearInX(field + row, corners, tx), tz);
}

/**
 * Linear interpolation in the cells whose lowest corners are `corners` bytes into the field; in x and z if `plane` is 0.
 * The fractions stay in registers, by a narrow margin: read from the workspace, they made `traceTrajectories` take 1.00
 * to 1.06 times the CPU time in 2D and 1.00 to 1.03 in 3D (four medians of 41 interleaved pairs each, on an AMD EPYC).
 */
export function linear(field: usize, corners: v128, row: usize, plane: usize, tx: v128, ty: v128, tz: v128): v128 {
  const front = bilinear(field, corners, row, tx, tz);
  return plane ? lerp(front, bilinear(field + plane, corners, row, tx, tz), ty) : front;
}

function traceTiles(
  begin: i32,
  end: i32,
  box: Box,
  lattice: Lattice,
  wind: Components,
  shift: Components,
  duration: Real,
  plane: usize,
): void {
  const row = box.windowRow;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const start = box.tileStart(tile);
    const stop = box.tileEnd(tile);
    const y = splat(<Real>j);
    for (let k = 0; k < lattice.levels; k++) {
      const z = splat(<Real>k);
      const toWindow = box.windowOffset(0, j, k) - box.offset(0, j, k);
      for (let i = start, at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const x = iota(i);
        let u = load(wind.x + at + toWindow);
        let v = plane ? load(wind.y + at + toWindow) : splat(0);
        let w = load(wind.z + at + toWindow);
        const courant = duration * largestLane(max(max(abs(u), abs(v)), abs(w)));
        const substeps: Real = courant > SUBSTEP_REACH ? min(ceil(courant / SUBSTEP_REACH), MOST_SUBSTEPS) : 1;
        const whole = splat(-duration / substeps);
        const half = splat((-0.5 * duration) / substeps);

        // The wind is read in turn at a substep's midpoint, which completes it, and at its end, which starts the next.
        let sx = splat(0);
        let sy = splat(0);
        let sz = splat(0);
        for (let reads = 2 * <i32>substeps - 1; reads > 0; reads--) {
          const atMidpoint = reads & 1;
          const lead = atMidpoint ? half : splat(0);
          const dx = confine(madd(lead, u, sx), x, lattice.xLow, lattice.xHigh);
          const dz = confine(madd(lead, w, sz), z, lattice.zLow, lattice.zHigh);
          const wholeX = v128.floor<Real>(dx);
          const wholeZ = v128.floor<Real>(dz);
          const tx = sub(dx, wholeX);
          const tz = sub(dz, wholeZ);
          let ty = splat(0);
          let corners = i32x4.add(
            bytesTo(add(x, wholeX), lattice.xPeriod, LANE, box.lapX),
            bytesTo(add(z, wholeZ), 0, row),
          );
          if (plane) {
            const dy = confine(madd(lead, v, sy), y, lattice.yLow, lattice.yHigh);
            const wholeY = v128.floor<Real>(dy);
            ty = sub(dy, wholeY);
            corners = i32x4.add(corners, bytesTo(add(y, wholeY), lattice.yPeriod, plane, box.lapY));
            v = linear(wind.y, corners, row, plane, tx, ty, tz);
          }
          u = linear(wind.x, corners, row, plane, tx, ty, tz);
          w = linear(wind.z, corners, row, plane, tx, ty, tz);
          if (atMidpoint) {
            sx = madd(whole, u, sx);
            sy = madd(whole, v, sy);
            sz = madd(whole, w, sz);
          }
        }
        store(shift.x + at, sx);
        if (plane) store(shift.y + at, sy);
        store(shift.z + at, sz);
      }
    }
  }
}

/** Writes the `shift`, in cells, from each point to where its air was `duration` ago. `wind` is in cells a second. */
export function traceTrajectories(
  begin: i32,
  end: i32,
  box: Box,
  lattice: Lattice,
  wind: Components,
  shift: Components,
  duration: Real,
): void {
  const plane = box.windowPlane;
  if (plane) traceTiles(begin, end, box, lattice, wind, shift, duration, plane);
  else traceTiles(begin, end, box, lattice, wind, shift, duration, 0);
}

/** Writes the advecting wind: the one `now`, plus `weight` times its change since the `earlier`, which it replaces. */
export function extrapolate(now: v128, weight: v128, earlier: usize, out: usize): void {
  store(out, madd(weight, sub(now, load(earlier)), now));
  store(earlier, now);
}
