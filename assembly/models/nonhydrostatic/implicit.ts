// One implicit stage: q − β F(q) = R, where R has been interpolated at the departure points and F holds the pressure
// gradient, divergence, buoyancy and absorbing layers. These are equations 10 to 17 of Bonaventura (2000), with the
// divergence weighted by W = Π^(cv/R) and the full θ in the pressure gradient. The unknown is the change in π.
import {
  across,
  add,
  along,
  div,
  flush,
  get,
  LANE,
  LANES,
  madd,
  mean,
  mul,
  put,
  splat,
  square,
  sub,
  sumOfLanes,
  where,
} from "../../simd";
import { extraFlux, WideHelmholtz } from "../../stencil/dispersion";
import { GhostList } from "../../stencil/halo";
import { Helmholtz } from "../../stencil/helmholtz";
import { CP, CV_OVER_R, Flow, GRAVITY, Variables } from "./flow";

/** log(1 + y) = 2 artanh(y / (2 + y)), exact in f32 for |y| < 0.3. */
function log1p(y: v128): v128 {
  const s = div(y, add(y, splat(2)));
  const s2 = square(s);
  return mul(s, madd(s2, madd(s2, madd(s2, splat(2.0 / 7), splat(0.4)), splat(2.0 / 3)), splat(2)));
}

/** The full θ at the end of the stage, estimated with the last w: its error enters the step only at third order. */
export function estimateTheta(begin: i32, end: i32, flow: Flow, rhs: Variables, beta: f32, out: usize): void {
  const box = flow.box;
  const w = flow.state.w;
  const theta = rhs.theta;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k <= box.nz; k++) {
      const base = across(flow.baseTheta.faces, k);
      const cooling = mul(splat(-beta), across(flow.stratification, k));
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        put(out + at, add(base, madd(cooling, get(w + at), get(theta + at))));
      }
    }
  }
}

/**
 * Writes a wind `free − mobility × difference` and its face's coupling, and returns the energy of the pressure
 * difference in the operator's norm.
 */
function predict(wind: usize, coupling: usize, area: v128, free: v128, mobility: v128, difference: v128): v128 {
  const conductance = mul(area, mobility);
  put(wind, where(area, sub(free, mul(mobility, difference))));
  put(coupling, conductance);
  return mul(mul(conductance, difference), difference);
}

/**
 * Sets the winds that the last pressure would give, and the couplings that say how a change in it would alter them.
 * Reports the energy of the last pressure's gradient in slot 0, as a scale for the solver's tolerance.
 */
export function predictWinds(
  begin: i32,
  end: i32,
  flow: Flow,
  rhs: Variables,
  beta: f32,
  fullTheta: usize,
  matrix: Helmholtz,
): void {
  const box = flow.box;
  const row = box.row;
  const plane = box.plane;
  const state = flow.state;
  const exner = flow.exner;
  const step = splat(beta);
  const one = splat(1);
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const start = box.tileStart(tile);
    const stop = box.tileEnd(tile);
    const spongeY = across(flow.spongeY.centres, j);
    let total: f64 = 0;
    for (let k = 0; k < box.nz; k++) {
      const spongeZ = across(flow.spongeZ.centres, k);
      const spongeOfW = add(spongeY, across(flow.spongeZ.faces, k));
      const lift = div(splat(beta * GRAVITY), across(flow.baseTheta.faces, k));
      const stiffness = mul(lift, mul(step, across(flow.stratification, k)));
      const push = splat(0.25 * beta * CP);
      const pushZ = mul(splat(beta * CP), across(flow.z.perFace, k));
      let energy = splat(0);
      for (let i = start, at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const own = get(exner + at);
        const thetaBelow = get(fullTheta + at);
        const thetaSum = add(thetaBelow, get(fullTheta + at + row));
        const spongeX = along(flow.spongeX.centres, i);

        let drag = mul(step, add(along(flow.spongeX.faces, i), add(spongeY, spongeZ)));
        let keep = div(one, add(one, drag));
        let free = mul(keep, madd(drag, across(flow.baseU, k), get(rhs.u + at)));
        let theta = add(thetaSum, add(get(fullTheta + at - LANE), get(fullTheta + at - LANE + row)));
        let mobility = mul(mul(keep, theta), mul(push, along(flow.x.perFace, i)));
        let difference = sub(own, get(exner + at - LANE));
        energy = add(
          energy,
          predict(state.u + at, matrix.couplingX + at, get(flow.areaX + at), free, mobility, difference),
        );

        if (state.v) {
          drag = mul(step, add(spongeX, add(across(flow.spongeY.faces, j), spongeZ)));
          keep = div(one, add(one, drag));
          free = mul(keep, madd(drag, across(flow.baseV, k), get(rhs.v + at)));
          if (plane) {
            theta = add(thetaSum, add(get(fullTheta + at - plane), get(fullTheta + at - plane + row)));
            mobility = mul(mul(keep, theta), mul(push, across(flow.y.perFace, j)));
            difference = sub(own, get(exner + at - plane));
            const area = get(flow.areaY + at);
            energy = add(energy, predict(state.v + at, matrix.couplingY + at, area, free, mobility, difference));
          } else put(state.v + at, where(get(flow.volume + at), flush(free)));
        }

        // θ is eliminated from the w equation (equation 15), both being damped alike.
        const damping = madd(step, add(spongeX, spongeOfW), one);
        keep = div(one, madd(damping, damping, stiffness));
        free = mul(keep, madd(damping, get(rhs.w + at), mul(lift, get(rhs.theta + at))));
        mobility = mul(mul(keep, damping), mul(thetaBelow, pushZ));
        difference = sub(own, get(exner + at - row));
        energy = add(
          energy,
          predict(state.w + at, matrix.couplingZ + at, get(flow.areaZ + at), free, mobility, difference),
        );
      }
      total += sumOfLanes(energy);
    }
    box.report(tile, 0, total);
  }
}

function outflow(area: usize, wind: usize, stride: usize): v128 {
  return sub(mul(get(area + stride), get(wind + stride)), mul(get(area), get(wind)));
}

/**
 * The residual of the continuity equation with the predicted winds, and the diagonal that one Newton step on its
 * logarithm adds to the operator.
 */
export function pressureEquation(
  begin: i32,
  end: i32,
  flow: Flow,
  rhs: Variables,
  beta: f32,
  matrix: Helmholtz,
  residual: usize,
): void {
  const box = flow.box;
  const row = box.row;
  const plane = box.plane;
  const state = flow.state;
  const rate = splat(CV_OVER_R / beta);
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k < box.nz; k++) {
      const base = across(flow.baseExner, k);
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const capacity = mul(rate, get(flow.volume + at));
        let loss = add(get(flow.meanOutflow + at), outflow(flow.areaX + at, state.u + at, LANE));
        if (plane) loss = add(loss, outflow(flow.areaY + at, state.v + at, plane));
        loss = add(loss, outflow(flow.areaZ + at, state.w + at, row));
        const gain = mul(capacity, sub(get(rhs.logExner + at), get(state.logExner + at)));
        put(residual + at, where(capacity, sub(gain, loss)));
        put(matrix.mass + at, div(capacity, add(base, get(flow.exner + at))));
      }
    }
  }
}

function correct(wind: usize, coupling: usize, areas: usize, difference: v128): v128 {
  const area = get(areas);
  const value = where(area, flush(sub(get(wind), mul(div(get(coupling), area), difference))));
  put(wind, value);
  return value;
}

/** Applies the `change` in π to the winds and the pressure, and the new w to θ (equation 14). */
export function correctWinds(
  begin: i32,
  end: i32,
  flow: Flow,
  rhs: Variables,
  beta: f32,
  matrix: Helmholtz,
  change: usize,
): void {
  const box = flow.box;
  const row = box.row;
  const plane = box.plane;
  const state = flow.state;
  const step = splat(beta);
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k <= box.nz; k++) {
      const sponge = add(across(flow.spongeY.centres, j), across(flow.spongeZ.faces, k));
      const cooling = mul(splat(-beta), across(flow.stratification, k));
      const perBase = div(splat(1), across(flow.baseExner, k));
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const own = get(change + at);
        const volume = get(flow.volume + at);
        correct(state.u + at, matrix.couplingX + at, flow.areaX + at, sub(own, get(change + at - LANE)));
        if (plane) correct(state.v + at, matrix.couplingY + at, flow.areaY + at, sub(own, get(change + at - plane)));
        const w = correct(state.w + at, matrix.couplingZ + at, flow.areaZ + at, sub(own, get(change + at - row)));

        const damping = madd(step, add(along(flow.spongeX.centres, i), sponge), splat(1));
        const theta = div(madd(cooling, w, get(rhs.theta + at)), damping);
        put(state.theta + at, where(mean(volume, get(flow.volume + at - row)), flush(theta)));

        const exner = where(volume, flush(add(get(flow.exner + at), own)));
        put(flow.exner + at, exner);
        put(state.logExner + at, log1p(mul(exner, perBase)));
      }
    }
  }
}

function accelerate(wind: usize, areas: usize, flux: v128): void {
  const area = get(areas);
  put(wind, where(area, flush(sub(get(wind), div(flux, area)))));
}

/** Gives the horizontal winds the part of the new pressure's gradient that lies beyond the seven-point stencil. */
export function widenGradient(begin: i32, end: i32, flow: Flow, wide: WideHelmholtz): void {
  const box = flow.box;
  const plane = box.plane;
  const exner = flow.exner;
  const u = flow.state.u;
  const v = flow.state.v;
  const areaX = flow.areaX;
  const areaY = flow.areaY;
  const couplingX = wide.matrix.couplingX;
  const couplingY = wide.matrix.couplingY;
  const endsX = wide.endsX;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    const south = across(wide.endsY, j - 1);
    const north = across(wide.endsY, j);
    for (let k = 0; k < box.nz; k++) {
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        accelerate(
          u + at,
          areaX + at,
          extraFlux(couplingX + at, exner + at, LANE, along(endsX, i - 1), along(endsX, i)),
        );
        if (plane) accelerate(v + at, areaY + at, extraFlux(couplingY + at, exner + at, plane, south, north));
      }
    }
  }
}

/** At the w points that stand for the ground, sets w = u · ∇h and lets it act on θ. The range is one of y. */
export function followGround(begin: i32, end: i32, flow: Flow, surface: GhostList, beta: f32): void {
  const box = flow.box;
  const state = flow.state;
  for (let j = begin; j < end; j++) {
    for (let n = surface.start(j), last = surface.start(j + 1); n < last; n++) {
      const point = surface.ghost(n);
      const at = point.target;
      const w = point.evaluate(state.u, box.plane ? state.v : state.u);
      const level = (at - box.offset(box.west, box.south + j, 0)) / box.row;
      store<f32>(state.w + at, w);
      store<f32>(
        state.theta + at,
        load<f32>(state.theta + at) - beta * w * load<f32>(flow.stratification + level * LANE),
      );
    }
  }
}
