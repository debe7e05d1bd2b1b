// Horizontal viscosity, by the vector Laplacian ∇(∇ · v) + k × ∇ζ.
import { add, broadcast, div, LANE, LANES, load, madd, mul, splat, store, sub, sumOfLanes, where } from "../../simd";
import { divergence, divergenceFactor, Faces, interiorMask, State } from "./state";

/** The circulation round the row of u at latitude `j`, over the area of the cap that it encloses. */
function polarVorticity(state: State, u: usize, j: i32, pole: usize): void {
  const nx = state.box.nx;
  let sum: f64 = 0;
  for (let i = 0; i < nx; i += LANES) sum += sumOfLanes(where(interiorMask(nx, i), load(u + <usize>i * LANE)));
  const sin = load<f32>(state.u.sin + <usize>j * LANE);
  const cos = load<f32>(state.u.cos + <usize>j * LANE);
  const vorticity = splat((<f32>(sum / nx) * (sin + copysign<f32>(1, sin))) / (state.radius * cos));
  for (let i = 0; i <= nx; i += LANES) store(pole + <usize>i * LANE, vorticity);
}

/** The vorticity at the south-west corner of each cell and on the north pole, for `layers` layers of u and v. */
export function curl(begin: i32, end: i32, state: State, layers: i32, u: usize, v: usize, out: usize): void {
  const box = state.box;
  const nx = box.nx;
  const plane = box.plane;
  for (let j = begin; j < end; j++) {
    for (let k = 0; k < layers; k++) {
      const first = box.offset(0, j, k);
      if (j === box.ny - 1) polarVorticity(state, u + first, j, out + first + plane);
      if (j === 0) {
        polarVorticity(state, u + first, j, out + first);
        continue;
      }
      const inverseCos = div(splat(1), broadcast(state.v.cos, j));
      const zonal = mul(broadcast(state.u.divergenceWeight, j), inverseCos);
      const meridional = mul(mul(broadcast(state.v.divergenceWeight, j), inverseCos), inverseCos);
      const south = mul(meridional, broadcast(state.u.cos, j - 1));
      const north = mul(meridional, broadcast(state.u.cos, j));
      for (let i = 0, at = first; i <= nx; i += LANES, at += 16) {
        const shear = sub(mul(south, load(u + at - plane)), mul(north, load(u + at)));
        store(out + at, madd(zonal, sub(load(v + at), load(v + at - LANE)), shear));
      }
    }
  }
}

/** The divergence of the wind in each cell, and in the halo to the west. */
export function windDivergence(begin: i32, end: i32, state: State, out: usize): void {
  const box = state.box;
  const nx = box.nx;
  const plane = box.plane;
  const u = state.u.wind;
  const v = state.v.wind;
  for (let j = begin; j < end; j++) {
    const zonal = divergenceFactor(state.u, j, state, j);
    const south = divergenceFactor(state.v, j, state, j);
    const north = divergenceFactor(state.v, j + 1, state, j);
    for (let k = 0; k < box.nz; k++) {
      for (let i = -LANES, at = box.offset(i, j, k); i < nx; i += LANES, at += 16) {
        store(out + at, divergence(u + at, v + at, plane, zonal, south, north));
      }
    }
  }
}

/**
 * Solves (1 − a δ²) x = `row` in place, where δ² is the second difference round the globe, by cyclic reduction. Each
 * round doubles the distance between neighbours and shrinks `a`. `buffer` has room for two rows.
 */
function solveCyclic(row: usize, nx: i32, a: f32, buffer: usize): void {
  const bytes = <usize>nx * LANE;
  for (let stride: usize = LANE; a > 1e-6; stride = (2 * stride) % bytes) {
    memory.copy(buffer, row, bytes);
    memory.copy(buffer + bytes, row, bytes);
    const offDiagonal = a / (1 + 4 * a);
    const diagonal = splat(1 - 2 * offDiagonal);
    for (let at: usize = 0; at < bytes; at += 16) {
      const neighbours = add(load(buffer + at + stride), load(buffer + at + bytes - stride));
      store(row + at, madd(splat(offDiagonal), neighbours, mul(diagonal, load(buffer + at))));
    }
    a *= offDiagonal;
  }
}

/** The most that viscosity × step / width² may be in a row that is wholly explicit. */
const EXPLICIT_LIMIT: f32 = 0.1;

@unmanaged
export class Viscosity {
  state!: State;
  coefficient!: f32;
  divergence!: usize;
  vorticity!: usize;
  /** Room for two padded rows at each latitude. */
  rowBuffers!: usize;
}

/** The viscous acceleration on `faces`. Where `dt` is too long for the narrow cells, its zonal part is made implicit. */
export function viscousForce(begin: i32, end: i32, term: Viscosity, faces: Faces, dt: f32, out: usize): void {
  const box = term.state.box;
  const viscosity = term.coefficient;
  const divergences = term.divergence;
  const vorticities = term.vorticity;
  const nx = box.nx;
  const behind = faces.behind;
  const beside = faces.beside;
  const meridional = faces.isMeridional !== 0;
  for (let j = faces.firstRow(begin); j < end; j++) {
    const normal = mul(splat(viscosity), broadcast(faces.inverseSpacing, j));
    const tangential = mul(splat(meridional ? viscosity : -viscosity), broadcast(faces.inverseLength, j));
    const inverseWidth = load<f32>((meridional ? faces.inverseLength : faces.inverseSpacing) + <usize>j * LANE);
    const implicitPart = (viscosity * dt * inverseWidth * inverseWidth - EXPLICIT_LIMIT) * 2;
    for (let k = 0; k < box.nz; k++) {
      const first = box.offset(0, j, k);
      for (let i = 0, at = first; i < nx; i += LANES, at += 16) {
        const stretching = mul(normal, sub(load(divergences + at), load(divergences + at - behind)));
        store(out + at, madd(tangential, sub(load(vorticities + at + beside), load(vorticities + at)), stretching));
      }
      solveCyclic(out + first, nx, implicitPart, term.rowBuffers + <usize>(2 * j) * box.plane);
    }
  }
}
