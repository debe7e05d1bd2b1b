// The continuity equation for the surface pressure, in flux form (Bonaventura and Casulli 1997, equations 16 and 21).
import { add, broadcast, div, flush, LANE, LANES, load, madd, mean, mul, splat, store, sub, where } from "../../simd";
import { logRatio } from "./elementary";
import { interiorMask, State } from "./state";

function pressureAt(base: usize, iterate: usize, at: usize): v128 {
  return add(load(base + at), load(iterate + at));
}

/** Diagnoses the face pressures, planetary PV and geopotential, one point into the halo at each end of a row. */
export function diagnoseSurface(begin: i32, end: i32, state: State): void {
  const box = state.box;
  const nx = box.nx;
  const plane = box.plane;
  const base = state.basePressure;
  const iterate = state.iterate;
  const coriolis = state.coriolis;
  const geopotential = state.geopotential;
  const planetaryPv = state.planetaryPv;
  const west = state.u.pressure;
  const south = state.v.pressure;
  const waveSpeedSquared = splat(state.waveSpeedSquared);
  for (let j = begin; j < end; j++) {
    for (let i = -LANES, at = box.offset(i, j, 0); i <= nx; i += LANES, at += 16) {
      const pressure = pressureAt(base, iterate, at);
      store(west + at, mean(pressure, pressureAt(base, iterate, at - LANE)));
      store(south + at, mean(pressure, pressureAt(base, iterate, at - plane)));
      store(planetaryPv + at, div(mul(splat(0.25), load(coriolis + at)), pressure));
      store(geopotential + at, mul(waveSpeedSquared, logRatio(load(iterate + at), load(base + at))));
    }
  }
}

export function totalFlux(flux: usize, explicit: usize, at: usize): v128 {
  return add(load(flux + at), load(explicit + at));
}

/** The diagonal and the right-hand side of the Helmholtz equation for the increment in the geopotential. */
export function assembleHelmholtz(begin: i32, end: i32, state: State, diagonal: usize, residual: usize): void {
  const box = state.box;
  const nx = box.nx;
  const plane = box.plane;
  const fluxX = state.u.flux;
  const explicitX = state.u.explicitFlux;
  const fluxY = state.v.flux;
  const explicitY = state.v.explicitFlux;
  const base = state.basePressure;
  const start = state.start;
  const iterate = state.iterate;
  for (let j = begin; j < end; j++) {
    const area = broadcast(state.u.cos, j);
    const compressibility = div(area, splat(state.waveSpeedSquared));
    for (let i = 0, at = box.offset(0, j, 0); i < nx; i += LANES, at += 16) {
      const zonal = sub(totalFlux(fluxX, explicitX, at), totalFlux(fluxX, explicitX, at + LANE));
      const inflow = add(zonal, sub(totalFlux(fluxY, explicitY, at), totalFlux(fluxY, explicitY, at + plane)));
      store(residual + at, where(interiorMask(nx, i), madd(area, sub(load(start + at), load(iterate + at)), inflow)));
      store(diagonal + at, where(interiorMask(nx, i), mul(compressibility, pressureAt(base, iterate, at))));
    }
  }
}

/** Adds to the iterate the pressure of an `increment` in the geopotential. */
export function correctPressure(begin: i32, end: i32, state: State, increment: usize): void {
  const box = state.box;
  const nx = box.nx;
  const base = state.basePressure;
  const iterate = state.iterate;
  const scale = splat(1 / state.waveSpeedSquared);
  for (let j = begin; j < end; j++) {
    for (let i = 0, at = box.offset(0, j, 0); i < nx; i += LANES, at += 16) {
      const pressure = pressureAt(base, iterate, at);
      store(iterate + at, flush(madd(mul(scale, load(increment + at)), pressure, load(iterate + at))));
    }
  }
}
