// Values on faces, as Legendre modes along them, so that neighbours of different degree need no interpolation:
//
//     η̂ = η + a (η′ − η)        F̂ = (1 − c) F + c F′ + p (η − η′)
//
// where a prime marks the neighbour's trace, or what a ghost prescribes. Between elements a = c = 1/2, the centred
// fluxes of Tumolo et al. (2012), and p takes the surface from upstream.
import { VECTOR, vectors } from "../../dg/lanes";
import { load, store } from "../../simd";
import { Basin, LEVEL, OPEN } from "./basin";
import { add, both, madd, mul, numbers, pairAt, sub } from "./pairs";

/** Three vectors, a, c and p, for the two faces on one side of an element. */
function couplingOf(basin: Basin, element: i32, side: i32): usize {
  return basin.couplings + vectors(6 * element + 3 * side);
}

/** Sets a, c and p for one face, from the mean velocities and the element's mean depth. */
export function couple(basin: Basin, element: i32, axis: i32, side: i32, velocity: usize, depth: f64): void {
  const other = basin.neighbour(element, axis, side);
  const outward = <f64>(2 * side - 1);
  const speed = load<f64>(basin.pairsOf(velocity, element) + numbers(axis));
  let a = 0.5;
  let c = 0.5;
  let p = 0.0;
  if (other < basin.count) {
    p = 0.25 * (abs(speed) + abs(load<f64>(basin.pairsOf(velocity, other) + numbers(axis))));
  } else {
    const kind = basin.kind(other);
    const celerity = sqrt(basin.gravity * depth);
    // No wave travels up a supercritical outflow, so nothing can be prescribed there.
    const free = (kind === LEVEL || kind === OPEN) && outward * speed > celerity;
    a = kind === LEVEL && !free ? 1 : 0;
    c = kind === LEVEL || free ? 0 : 1;
    if (kind === LEVEL) p = max(-outward * speed, 0);
    if (kind === OPEN && !free) p = celerity;
  }
  const at = couplingOf(basin, element, side) + numbers(axis);
  store<f64>(at, a);
  store<f64>(at + VECTOR, c);
  store<f64>(at + 2 * VECTOR, outward * p);
}

/** Where the neighbour along `axis` keeps its side of this face. */
function facing(basin: Basin, element: i32, axis: i32, side: i32): usize {
  return basin.tracesOf(vectors(1 - side) + numbers(axis), basin.neighbour(element, axis, side));
}

/** Writes η̂, laid out as traces. */
export function surfaceOnFaces(basin: Basin, element: i32, faces: usize, traces: usize, size: i32): void {
  for (let side = 0; side < 2; side++) {
    const a = load(couplingOf(basin, element, side));
    const own = basin.tracesOf(traces + vectors(side), element);
    const x = traces + facing(basin, element, 0, side);
    const y = traces + facing(basin, element, 1, side);
    for (let at: usize = 0; at < vectors(2 * size); at += 2 * VECTOR) {
      const inside = load(own + at);
      store(faces + vectors(side) + at, madd(a, sub(pairAt(x + at, y + at), inside), inside));
    }
  }
}

/** Writes F̂. The two elements of a face find the same bits. */
export function fluxOnFaces(basin: Basin, element: i32, faces: usize, traces: usize, fluxes: usize, size: i32): void {
  for (let side = 0; side < 2; side++) {
    const c = load(couplingOf(basin, element, side) + VECTOR);
    const p = load(couplingOf(basin, element, side) + 2 * VECTOR);
    const own = basin.tracesOf(vectors(side), element);
    const x = facing(basin, element, 0, side);
    const y = facing(basin, element, 1, side);
    for (let at: usize = 0; at < vectors(2 * size); at += 2 * VECTOR) {
      const inside = mul(sub(both(1), c), load(fluxes + own + at));
      const outside = mul(c, pairAt(fluxes + x + at, fluxes + y + at));
      const jump = sub(load(traces + own + at), pairAt(traces + x + at, traces + y + at));
      store(faces + vectors(side) + at, madd(p, jump, add(inside, outside)));
    }
  }
}
