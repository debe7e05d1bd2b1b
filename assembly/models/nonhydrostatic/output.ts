// Fields at the cell centres, for output. Each kernel does the levels from `bottom` up to `top`.
import { Bytes } from "../../bytes";
import { add, broadcast, div, LANES, load, madd, mul, splat, square, store, sub } from "../../simd";
import { Flow } from "./flow";

/** The cubic through a field's points, half way from `address` to the next along `stride`; itself if that is zero. */
function midway(address: usize, stride: usize): v128 {
  const inner = add(load(address), load(address + stride));
  const outer = add(load(address - stride), load(address + 2 * stride));
  return madd(sub(inner, outer), splat(1.0 / 16), mul(inner, splat(0.5)));
}

/** `stride` is the axis of the field's stagger. `profile` is by level, and may be null. */
@unmanaged
export class Centring {
  bottom!: i32;
  top!: i32;
  field!: usize;
  stride!: Bytes;
  constant!: f32;
  profile!: usize;
}

/** out = the field + its constant + its profile. */
export function toCentres(begin: i32, end: i32, flow: Flow, what: Centring, out: usize): void {
  const field = what.field;
  const stride = what.stride;
  const box = flow.box;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    for (let k = what.bottom; k < what.top; k++) {
      const base = what.profile ? add(splat(what.constant), broadcast(what.profile, k)) : splat(what.constant);
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        store(out + at, add(base, midway(field + at, stride)));
      }
    }
  }
}

/** out = `scale` π^(5/2) / θ, where π′ is the field plus its constant. */
export function density(begin: i32, end: i32, flow: Flow, what: Centring, scale: f32, out: usize): void {
  const offset = what.constant;
  const box = flow.box;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    for (let k = what.bottom; k < what.top; k++) {
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const exner = add(broadcast(flow.baseExner, k), add(load(what.field + at), splat(offset)));
        const theta = add(broadcast(flow.baseTheta.centres, k), midway(flow.state.theta + at, box.row));
        store(out + at, div(mul(mul(splat(scale), square(exner)), f32x4.sqrt(exner)), theta));
      }
    }
  }
}
