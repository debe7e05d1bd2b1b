// The implicit system in full. It has four unknowns a node, each scaled to a momentum by a typical speed of sound.
import { GRAVITY } from "../../constants";
import { div, madd, mul, splat, sub, sumOfProducts, vectors } from "../../simd";
import { ImplicitStage } from "./implicit";
import { accumulate, BASE_STRIDE, Base, read, readBase, State, write } from "./layout";
import { Mesh } from "./mesh";
import { divergenceOutlined, gradientOutlined } from "./operators";
import { compression, dampingFactor, entropySource, linearPressure, stability } from "./thermodynamics";

enum Unknown {
  x,
  z,
  phi,
  s,
}
/** A typical speed of sound, m/s. */
const C0 = 340;

export function fullSource(begin: i32, end: i32, stage: ImplicitStage, out: usize): void {
  const mesh = stage.mesh;
  const b = stage.rhs;
  for (let batch = mesh.first(begin); batch < mesh.first(end); batch++) {
    for (let node = 0, base = mesh.base(batch); node < mesh.nodes; node++, base += BASE_STRIDE) {
      const at = mesh.of(0, mesh.variables, batch) + vectors(node * mesh.variables);
      const row = mesh.of(out, 4, batch) + vectors(4 * node);
      const factor = dampingFactor(base, splat(stage.alpha));
      const residual = read(stage.guess + at, State.pressureResidual);
      const phi = madd(mul(factor, readBase(base, Base.invDensity)), linearPressure(b + at, base), residual);
      write(row, Unknown.x, mul(factor, read(b + at, State.momentumX)));
      write(row, Unknown.z, mul(factor, read(b + at, State.momentumZ)));
      write(row, Unknown.phi, div(phi, splat(C0)));
      write(row, Unknown.s, mul(mul(factor, splat(C0)), entropySource(b + at, stage.guess + at, base)));
    }
  }
}

/** Adds −α L x, but for the penalty on jumps and the absorbing layers, by whose factor each row is divided. */
export function applyFull(begin: i32, end: i32, mesh: Mesh, out: usize, x: usize, step: f64): void {
  const nodes = mesh.nodes;
  const divergence = mesh.workspace(begin);
  const gradients = divergence + vectors(3 * nodes);
  for (let batch = mesh.first(begin); batch < mesh.first(end); batch++) {
    divergenceOutlined(divergence, mesh, batch, x, 4);
    gradientOutlined(gradients, mesh, batch, x, 4);
    for (let node = 0, base = mesh.base(batch); node < nodes; node++, base += BASE_STRIDE) {
      const at = mesh.of(0, 4, batch) + vectors(4 * node);
      const alpha = mul(splat(step), dampingFactor(base, splat(step)));
      const rhoC0 = mul(splat(C0), readBase(base, Base.density));
      const beta = stability(base);
      const upward = sub(read(gradients, 4 * (nodes + node) + Unknown.phi), mul(beta, read(x + at, Unknown.phi)));
      const phiTendency = mul(readBase(base, Base.invDensity), compression(base, x + at, read(divergence, node)));
      accumulate(out + at, Unknown.x, mul(mul(alpha, rhoC0), read(gradients, 4 * node + Unknown.phi)));
      const vertical = sumOfProducts(rhoC0, upward, splat(GRAVITY / C0), read(x + at, Unknown.s));
      accumulate(out + at, Unknown.z, mul(alpha, vertical));
      accumulate(out + at, Unknown.phi, mul(alpha, div(phiTendency, splat(C0))));
      accumulate(out + at, Unknown.s, mul(mul(alpha, splat(-C0)), mul(beta, read(x + at, Unknown.z))));
    }
  }
}

export function fullPressure(begin: i32, end: i32, mesh: Mesh, phi: usize, x: usize): void {
  for (let node = mesh.first(begin) * mesh.nodes; node < mesh.first(end) * mesh.nodes; node++) {
    write(phi, node, mul(splat(C0), read(x, 4 * node + Unknown.phi)));
  }
}
