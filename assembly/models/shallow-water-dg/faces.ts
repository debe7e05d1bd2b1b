// Numerical fluxes, as Legendre modes along the faces, so that neighbours of different degree need no interpolation:
//
//     η̂ = η + a (η′ − η)        F̂ = (1 − c) F + c F′ + p (η − η′)
//
// where a prime marks the neighbour's trace, or what a ghost prescribes. Between elements a = c = 1/2, the centred
// fluxes of Tumolo et al. (2012), and p upwinds the surface.
import { GRAVITY } from "../../constants";
import { add, load, loadPair, madd, mul, numbers, splat, store, sub, VECTOR, vectors } from "../../simd";
import { Basin, Boundary } from "./basin";

/** Three vectors, a, c and p, for the two faces on one side of an element. */
function fluxWeightsOf(basin: Basin, element: i32, side: i32): usize {
  return basin.fluxWeights + vectors(6 * element + 3 * side);
}

/** Sets a, c and p for one face, from the mean velocities and the element's mean depth. */
export function setFluxWeights(basin: Basin, element: i32, axis: i32, side: i32, depth: f64): void {
  const velocity = basin.velocity;
  const other = basin.neighbour(element, axis, side);
  const outward = <f64>(2 * side - 1);
  const speed = load<f64>(basin.vectorsOf(velocity, element) + numbers(axis));
  let a = 0.5;
  let c = 0.5;
  let p = 0.0;
  if (other < basin.count) {
    p = 0.25 * (abs(speed) + abs(load<f64>(basin.vectorsOf(velocity, other) + numbers(axis))));
  } else {
    const kind = basin.kind(other);
    const celerity = sqrt(GRAVITY * depth);
    // No wave travels up a supercritical outflow, so nothing can be prescribed there.
    const free = (kind === Boundary.level || kind === Boundary.open) && outward * speed > celerity;
    a = kind === Boundary.level && !free ? 1 : 0;
    c = kind === Boundary.level || free ? 0 : 1;
    if (kind === Boundary.level) p = max(-outward * speed, 0);
    if (kind === Boundary.open && !free) p = celerity;
  }
  const at = fluxWeightsOf(basin, element, side) + numbers(axis);
  store<f64>(at, a);
  store<f64>(at + VECTOR, c);
  store<f64>(at + 2 * VECTOR, outward * p);
}

/** Where the neighbour along `axis` keeps its side of this face. */
function neighbourTrace(basin: Basin, element: i32, axis: i32, side: i32): usize {
  return basin.tracesOf(vectors(1 - side) + numbers(axis), basin.neighbour(element, axis, side));
}

/** Writes η̂, laid out as traces. */
export function numericalSurface(basin: Basin, element: i32, faces: usize, traces: usize, size: i32): void {
  for (let side = 0; side < 2; side++) {
    const a = load(fluxWeightsOf(basin, element, side));
    const own = basin.tracesOf(traces + vectors(side), element);
    const x = traces + neighbourTrace(basin, element, 0, side);
    const y = traces + neighbourTrace(basin, element, 1, side);
    for (let at: usize = 0; at < vectors(2 * size); at += 2 * VECTOR) {
      const inside = load(own + at);
      store(faces + vectors(side) + at, madd(a, sub(loadPair(x + at, y + at), inside), inside));
    }
  }
}

/** Writes F̂. The two elements of a face find the same bits. */
export function numericalFlux(basin: Basin, element: i32, faces: usize, traces: usize, fluxes: usize, size: i32): void {
  for (let side = 0; side < 2; side++) {
    const c = load(fluxWeightsOf(basin, element, side) + VECTOR);
    const p = load(fluxWeightsOf(basin, element, side) + 2 * VECTOR);
    const own = basin.tracesOf(vectors(side), element);
    const x = neighbourTrace(basin, element, 0, side);
    const y = neighbourTrace(basin, element, 1, side);
    for (let at: usize = 0; at < vectors(2 * size); at += 2 * VECTOR) {
      const inside = mul(sub(splat(1), c), load(fluxes + own + at));
      const outside = mul(c, loadPair(fluxes + x + at, fluxes + y + at));
      const jump = sub(load(traces + own + at), loadPair(traces + x + at, traces + y + at));
      store(faces + vectors(side) + at, madd(p, jump, add(inside, outside)));
    }
  }
}
