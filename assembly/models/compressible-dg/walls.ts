// Free slip for the viscous terms. A boundary is a mirror: it fixes the normal velocity, and bears only a normal stress.

import { div, mul, splat, sub, sumOfProducts, vectors } from "../../simd";
import { accumulate, BASE_STRIDE, Base, read, readBase, State } from "./layout";
import { BatchContext, Primitive } from "./primitives";

function addWallTerms(context: BatchContext, face: i32, stressed: bool): void {
  const mesh = context.mesh;
  const physics = context.physics;
  const batch = context.index;
  const t = context.tendency;
  const outer = sub(splat(1), mesh.interior(batch, face));
  const lift = mul(mul(outer, mesh.invWidth(batch, face >> 1)), splat(face & 1 ? mesh.lift : -mesh.lift));
  const count = physics.primitiveCount;
  const pairs = 2 * (mesh.variables - State.momentumX);
  for (let left = mesh.nodes1d, node = mesh.faceStart(face); left > 0; left--, node += mesh.faceStride(face)) {
    const base = mesh.base(batch) + <usize>node * BASE_STRIDE;
    const x = face < 2 ? splat(1) : f64x2.neg(readBase(base, Base.slope));
    const z = splat(face < 2 ? 0 : 1);
    const weight = div(face < 2 ? lift : mul(lift, readBase(base, Base.invJacobian)), sumOfProducts(x, x, z, z));
    if (stressed) {
      const stress = mesh.of(physics.viscousFluxes, pairs, batch) + vectors(node * pairs);
      const tractionX = sumOfProducts(x, read(stress, 0), z, read(stress, 1));
      const tractionZ = sumOfProducts(x, read(stress, 2), z, read(stress, 3));
      const normal = sumOfProducts(x, tractionX, z, tractionZ);
      accumulate(t, node * mesh.variables + State.momentumX, mul(mul(weight, normal), x));
      accumulate(t, node * mesh.variables + State.momentumZ, mul(mul(weight, normal), z));
    } else {
      const wind = mesh.of(physics.primitives, count, batch) + vectors(node * count);
      const allowed =
        face < 2 ? mul(outer, mul(readBase(base, Base.outflow), readBase(base, Base.invDensity))) : splat(0);
      const jump = sub(allowed, mul(weight, sumOfProducts(x, read(wind, Primitive.u), z, read(wind, Primitive.w))));
      const ddx = context.gradients + vectors(node * count);
      const ddz = ddx + vectors(mesh.nodes * count);
      accumulate(ddx, Primitive.u, mul(jump, mul(x, x)));
      accumulate(ddx, Primitive.w, mul(jump, mul(x, z)));
      accumulate(ddz, Primitive.u, mul(jump, mul(x, z)));
      accumulate(ddz, Primitive.w, mul(jump, mul(z, z)));
    }
  }
}

/** Adds the boundary terms of the velocity gradient, or with `stressed`, those of the stress to the tendency. */
export function addFreeSlipTerms(context: BatchContext, stressed: bool): void {
  for (let face = 0; face < 4; face++) {
    if (!i64x2.all_true(context.mesh.interior(context.index, face))) addWallTerms(context, face, stressed);
  }
}
