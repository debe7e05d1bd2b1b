// The grid and the prognostic fields. The kernels' work items are latitudes, unless they say otherwise.

import { Box } from "../../box";
import { Bytes } from "../../bytes";
import { add, broadcast, div, iota, LANE, load, madd, mul, splat, sub } from "../../simd";

/**
 * One component of the wind on the C-grid. Point (i, j) of u is on the west face of cell (i, j), and that of v on its
 * south face. Tables are by latitude.
 */
@unmanaged
export class Faces {
  /** 0 for u, and 1 for v. */
  isMeridional!: i32;
  /** Strides in bytes: back to the cell behind a face, and along the face to the next point of the other component. */
  behind!: Bytes;
  beside!: Bytes;
  /** Tables: the cosine and sine of latitude, and 1 / the distance across a face and along it. */
  cos!: usize;
  sin!: usize;
  inverseSpacing!: usize;
  inverseLength!: usize;
  /** A table of the length of a face over the area of a cell, times the cosine of the cell's latitude. */
  divergenceWeight!: usize;
  /** Tables of the weights, in the Coriolis force, of the other component at a face's own index and beside it. */
  nearCoriolisWeight!: usize;
  farCoriolisWeight!: usize;

  wind!: usize;
  /** The right-hand side of the stage's equation, wind − β × its tendency = rhs. */
  rhs!: usize;
  /** Each layer's response to a unit barotropic forcing, A⁻¹ Δp for the column's matrix A: 1 without friction. */
  response!: usize;
  /** The surface pressure, averaged to the faces. */
  pressure!: usize;
  /** The time-integrated mass flux: the implicit part of this stage, and the rest of the step so far. */
  flux!: usize;
  explicitFlux!: usize;

  /** The first row of unknowns from `begin` on: the south pole has none. */
  firstRow(begin: i32): i32 {
    return max(begin, this.isMeridional);
  }
}

/** In `box`, y is latitude and z the layer, from the top; a surface field is like one layer. */
@unmanaged
export class State {
  box!: Box;
  u!: Faces;
  v!: Faces;
  radius!: f32;
  /** The pressure thickness of a whole layer. The lowest reaches to the ground, wherever that is. */
  layerDepth!: f32;
  /** R T, the square of the speed of gravity waves. */
  waveSpeedSquared!: f32;
  /** The vertical viscosity over the square of the scale height, and the drag coefficient over the scale height. */
  verticalViscosity!: f32;
  drag!: f32;

  coriolis!: usize;
  /** The surface pressure of the base state, which is at rest. */
  basePressure!: usize;
  /** The perturbation from it at the start of the step, in f64. */
  perturbation!: usize;
  /** The same in f32, and its latest iterate for the end of the stage. */
  start!: usize;
  iterate!: usize;
  /** From the iterate: the geopotential perturbation, and f / (4 × surface pressure). */
  geopotential!: usize;
  planetaryPv!: usize;

  other(faces: Faces): Faces {
    return faces.isMeridional ? this.u : this.v;
  }
}

/** Positive in the lanes from `i` on that are not in the halo. */
export function interiorMask(nx: i32, i: i32): v128 {
  return sub(splat(<f32>nx), iota(i));
}

/** The mean of the other component's four values round a face. */
export function tangentialWind(other: usize, behind: usize, beside: usize): v128 {
  const ahead = add(load(other), load(other + beside));
  return mul(add(ahead, add(load(other - behind), load(other - behind + beside))), splat(0.25));
}

/** The weight of the wind on `row` of the faces in the divergence of a cell at latitude `j`. */
export function divergenceFactor(faces: Faces, row: i32, state: State, j: i32): v128 {
  return div(broadcast(faces.divergenceWeight, row), broadcast(state.u.cos, j));
}

export function divergence(u: usize, v: usize, plane: usize, zonal: v128, south: v128, north: v128): v128 {
  return madd(zonal, sub(load(u + LANE), load(u)), sub(mul(north, load(v + plane)), mul(south, load(v))));
}
