import { Box, Spacing } from "../../box";
import * as constants from "../../constants";

export const GRAVITY = <f32>constants.GRAVITY;
export const CP = <f32>constants.CP;
export const CV_OVER_R = <f32>(constants.CV / constants.GAS_CONSTANT);

/** A table along one axis, at the cell centres and at the faces. */
@unmanaged
export class Profile {
  centres!: usize;
  faces!: usize;
}

/** The prognostic fields on the Charney-Phillips C-grid: winds on the faces, theta with w, pressure at the centres. */
@unmanaged
export class Variables {
  /** The horizontal winds less `Flow.meanU` and `meanV`. `v` is null in a 2D run that does not need it. */
  u!: usize;
  v!: usize;
  w!: usize;
  /** θ − Θ. */
  theta!: usize;
  /** log(π / Π). */
  logExner!: usize;
}

/** The state of the air, and all that is fixed about it. Θ(z) and Π(z) are the base state's. */
@unmanaged
export class Flow {
  box!: Box;
  x!: Spacing;
  y!: Spacing;
  z!: Spacing;
  state!: Variables;
  /** π − Π. */
  exner!: usize;

  /** The open area of each face and the open volume of each cell, times W = Π^(cv/R). The sides count as closed. */
  areaX!: usize;
  areaY!: usize;
  areaZ!: usize;
  volume!: usize;
  /** What the mean wind, and the wind through open sides, carry out of each cell. Summed in f64, as it mostly cancels. */
  meanOutflow!: usize;

  meanU!: f32;
  meanV!: f32;
  /** The base state's wind less the mean, by level. */
  baseU!: usize;
  baseV!: usize;
  baseTheta!: Profile;
  /** dΘ/dz at the faces. */
  stratification!: usize;
  /** Π at the centres. */
  baseExner!: usize;

  /** Relaxation rates of the absorbing layers. A point's rate is the sum of the three. */
  spongeX!: Profile;
  spongeY!: Profile;
  spongeZ!: Profile;
}
