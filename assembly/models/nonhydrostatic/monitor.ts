import { Box } from "../../box";
import {
  abs,
  add,
  broadcast,
  div,
  LANE,
  LANES,
  largestLane,
  load,
  loadAt,
  madd,
  max,
  mean,
  mul,
  splat,
  square,
  sub,
  where,
} from "../../simd";
import { Flow, GRAVITY } from "./flow";

function oneSided(address: usize, stride: usize, perCell: v128): v128 {
  return mul(sub(load(address + stride), load(address)), perCell);
}

function centred(address: usize, stride: usize, perCell: v128): v128 {
  return mul(mul(sub(load(address + stride), load(address - stride)), perCell), splat(0.5));
}

/** The slots of `measureFlow`, each a maximum over the cells in the air. */
export enum FlowMaximum {
  speedSquared,
  /** Courant numbers for a step of one second. */
  horizontal,
  vertical,
  /** The squared rate at which the flow deforms or turns. */
  deformation,
  /** The gradient of the buoyancy g θ′ / Θ. */
  buoyancyGradient,
  /** −θ′ / Θ. */
  cooling,
}

export function measureFlow(begin: i32, end: i32, flow: Flow): void {
  const box = flow.box;
  const row = box.row;
  const plane = box.plane;
  const state = flow.state;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    const perY = broadcast(flow.y.perCell, j);
    let speed = splat(0);
    let horizontal = splat(0);
    let vertical = splat(0);
    let deformation = splat(0);
    let buoyancy = splat(0);
    let cooling = splat(0);
    for (let k = 0; k < box.nz; k++) {
      const perZ = broadcast(flow.z.perCell, k);
      const perTheta = div(splat(-1), broadcast(flow.baseTheta.faces, k));
      const buoyancyPerKelvin = div(splat(GRAVITY), broadcast(flow.baseTheta.centres, k));
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const air = load(flow.volume + at);
        const perX = loadAt(flow.x.perCell, i);
        const us = state.u + at;
        const ws = state.w + at;
        const thetas = state.theta + at;
        const u = add(mean(load(us), load(us + LANE)), splat(flow.meanU));
        const v = add(state.v ? mean(load(state.v + at), load(state.v + at + plane)) : splat(0), splat(flow.meanV));
        const w = mean(load(ws), load(ws + row));
        let courant = mul(abs(u), perX);
        // Half the trace of (∇v)², in which a pure shear, harmless to trajectories, counts for nothing.
        let stretching = add(square(oneSided(us, LANE, perX)), square(oneSided(ws, row, perZ)));
        let turning = abs(mul(centred(us, row, perZ), centred(ws + row, LANE, perX)));
        let gradient = max(abs(oneSided(thetas, row, perZ)), abs(centred(thetas + row, LANE, perX)));
        if (plane) {
          const vs = state.v + at;
          courant = max(courant, mul(abs(v), perY));
          stretching = add(stretching, square(oneSided(vs, plane, perY)));
          turning = add(turning, abs(mul(centred(vs, row, perZ), centred(ws + row, plane, perY))));
          turning = add(turning, abs(mul(centred(us, plane, perY), centred(vs, LANE, perX))));
          gradient = max(gradient, abs(centred(thetas + row, plane, perY)));
        }
        speed = max(speed, where(air, add(square(u), add(square(v), square(w)))));
        horizontal = max(horizontal, where(air, courant));
        vertical = max(vertical, where(air, mul(abs(w), perZ)));
        // In the two lowest cells the differences reach into ghosts and slivers, and overstate it.
        const aloft = where(load(flow.volume + at - 2 * row), air);
        deformation = max(deformation, where(aloft, madd(stretching, splat(0.5), turning)));
        buoyancy = max(buoyancy, where(air, mul(gradient, buoyancyPerKelvin)));
        cooling = max(cooling, where(air, mul(load(thetas), perTheta)));
      }
    }
    box.report(tile, FlowMaximum.speedSquared, largestLane(speed));
    box.report(tile, FlowMaximum.horizontal, largestLane(horizontal));
    box.report(tile, FlowMaximum.vertical, largestLane(vertical));
    box.report(tile, FlowMaximum.deformation, largestLane(deformation));
    box.report(tile, FlowMaximum.buoyancyGradient, largestLane(buoyancy));
    box.report(tile, FlowMaximum.cooling, largestLane(cooling));
  }
}

/**
 * Over the points at which `open` is positive, reports the maximum of `field` plus `profile` (by level, or null)
 * in slot 0, and minus the minimum in slot 1.
 */
export function measureRange(begin: i32, end: i32, box: Box, field: usize, profile: usize, open: usize): void {
  const none = splat(-Infinity);
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    let maximum = none;
    let minusMinimum = none;
    for (let k = 0; k < box.nz; k++) {
      const base = profile ? broadcast(profile, k) : splat(0);
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const value = add(base, load(field + at));
        const inAir = f32x4.lt(splat(0), load(open + at));
        maximum = max(maximum, v128.bitselect(value, none, inAir));
        minusMinimum = max(minusMinimum, v128.bitselect(f32x4.neg(value), none, inAir));
      }
    }
    box.report(tile, 0, largestLane(maximum));
    box.report(tile, 1, largestLane(minusMinimum));
  }
}
