// The fluxes c V of velocity, enthalpy and scalars, in split form: half of ∇·(c V) + c ∇·V + V·∇c. Lobatto
// quadrature sums that by parts exactly, so it conserves both ρ c and ρ c², however poorly the flow is resolved.
import { contract } from "../../dg/contract";
import { abs, add, madd, max, mul, splat, sub, sumOfProducts, vectors } from "../../simd";
import { accumulate, BASE_STRIDE, Base, read, readBase, State, write } from "./layout";
import { outerTrace } from "./mesh";
import { normalFlux } from "./operators";
import { BatchContext, Primitive } from "./primitives";

export function addAdvectionVolumeTerms(context: BatchContext): void {
  const mesh = context.mesh;
  const physics = context.physics;
  const batch = context.index;
  const t = context.tendency;
  const q = mesh.of(context.state, mesh.variables, batch);
  const divergence = context.divergence;
  const gradients = context.gradients;
  const nodes = mesh.nodes;
  const variables = mesh.variables;
  const count = physics.primitiveCount;
  const advected = variables - State.momentumX;
  const size = vectors(nodes * advected);
  const work = gradients + 2 * vectors(nodes * count);
  const primitives = mesh.of(physics.primitives, count, batch) + vectors(Primitive.u);
  const invDx = mul(splat(0.5), mesh.invWidth(batch, 0));
  const invDz = mul(splat(0.5), mesh.invWidth(batch, 1));
  for (let node = 0, base = mesh.base(batch); node < nodes; node++, base += BASE_STRIDE) {
    const x = read(q, node * variables + State.momentumX);
    const z = read(q, node * variables + State.momentumZ);
    const fluxX = mul(invDx, normalFlux(0, base, x, z));
    const fluxZ = mul(invDz, normalFlux(2, base, x, z));
    const values = primitives + vectors(node * count);
    const out = work + vectors(node * advected);
    for (let k = 0; k < advected; k++) {
      write(out + size, k, mul(fluxX, read(values, k)));
      write(out + 2 * size, k, mul(fluxZ, read(values, k)));
    }
  }
  contract<f64>(work, mesh.derivative, work + size, advected, mesh.nodes1d, false);
  contract<f64>(work, mesh.derivative, work + 2 * size, advected * mesh.nodes1d, 1, true);
  for (let node = 0, base = mesh.base(batch); node < nodes; node++, base += BASE_STRIDE) {
    const x = mul(splat(0.5), read(q, node * variables + State.momentumX));
    const z = mul(splat(0.5), read(q, node * variables + State.momentumZ));
    const halfDivergence = madd(splat(0.5), read(divergence, node), readBase(base, Base.outflow));
    const invJacobian = readBase(base, Base.invJacobian);
    const values = primitives + vectors(node * count);
    const ddx = gradients + vectors(node * count + Primitive.u);
    const ddz = ddx + vectors(nodes * count);
    const conservative = work + vectors(node * advected);
    const out = t + vectors(node * variables + State.momentumX);
    for (let k = 0; k < advected; k++) {
      const divergenceForm = sumOfProducts(halfDivergence, read(values, k), invJacobian, read(conservative, k));
      const advectiveForm = sumOfProducts(x, read(ddx, k), z, read(ddz, k));
      write(out, k, sub(read(out, k), add(divergenceForm, advectiveForm)));
    }
  }
}

/** The centred flux of ∇·(c V), and Rusanov's penalty: half the maximum wave speed times the jump. */
export function addAdvectionFaceTerms(context: BatchContext, face: i32): void {
  const mesh = context.mesh;
  const physics = context.physics;
  const batch = context.index;
  const state = context.state;
  const count = physics.primitiveCount;
  const variables = mesh.variables;
  const stride = mesh.faceStride(face);
  const interior = mesh.interior(batch, face);
  const lift = mul(mesh.invWidth(batch, face >> 1), splat(mesh.lift / 2));
  const inward = splat(face & 1 ? -0.5 : 0.5);
  const ownState = mesh.of(state, variables, batch);
  const ownPrimitives = mesh.of(physics.primitives, count, batch);
  const t = context.tendency;
  const ownBase = mesh.base(batch);
  let first = mesh.neighbourFace(state, variables, batch, face, 0);
  let second = mesh.neighbourFace(state, variables, batch, face, 1);
  let firstPrimitives = mesh.neighbourFace(physics.primitives, count, batch, face, 0);
  let secondPrimitives = mesh.neighbourFace(physics.primitives, count, batch, face, 1);
  for (let left = mesh.nodes1d, node = mesh.faceStart(face); left > 0; left--, node += stride) {
    const base = ownBase + <usize>node * BASE_STRIDE;
    const q = ownState + vectors(node * variables);
    const primitives = ownPrimitives + vectors(node * count);
    const out = t + vectors(node * variables);
    const weight = mul(lift, readBase(base, Base.invJacobian));
    const innerWind = normalFlux(face, base, read(primitives, Primitive.u), read(primitives, Primitive.w));
    const outerU = outerTrace(firstPrimitives, secondPrimitives, Primitive.u);
    const outerWind = normalFlux(face, base, outerU, outerTrace(firstPrimitives, secondPrimitives, Primitive.w));
    const acoustic = mul(face < 2 ? lift : weight, readBase(base, Base.soundSpeed));
    const speed = madd(weight, max(abs(innerWind), abs(outerWind)), acoustic);
    const rate = mul(interior, speed);
    const outerX = outerTrace(first, second, State.momentumX);
    const outerFlux = normalFlux(face, base, outerX, outerTrace(first, second, State.momentumZ));
    const innerFlux = normalFlux(face, base, read(q, State.momentumX), read(q, State.momentumZ));
    const outer = mul(mul(inward, weight), mul(interior, outerFlux));
    const inner = mul(mul(inward, weight), mul(sub(interior, splat(2)), innerFlux));
    accumulate(out, State.mass, mul(rate, sub(outerTrace(first, second, State.mass), read(q, State.mass))));
    for (let k = State.momentumX, own = Primitive.u; k < variables; k++, own++) {
      const outerValue = outerTrace(firstPrimitives, secondPrimitives, own);
      const centred = sumOfProducts(outer, outerValue, inner, read(primitives, own));
      accumulate(out, k, madd(rate, sub(outerTrace(first, second, k), read(q, k)), centred));
    }
    first += vectors(stride * variables);
    second += vectors(stride * variables);
    firstPrimitives += vectors(stride * count);
    secondPrimitives += vectors(stride * count);
  }
}
