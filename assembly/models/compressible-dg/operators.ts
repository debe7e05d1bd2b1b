// The gradient and the divergence with centred fluxes, from which every term is built. Each is minus the other's adjoint.
import { contract } from "../../dg/contract";
import { add, load, madd, mul, splat, store, sub, sumOfProducts, VECTOR, vectors } from "../../simd";
import { accumulate, BASE_STRIDE, Base, read, readBase, write } from "./layout";
import { Mesh, outerTrace } from "./mesh";

/** Writes the x derivatives of every component of a field to `out`, followed by the z derivatives. */
export function gradientOutlined(out: usize, mesh: Mesh, batch: i32, field: usize, count: i32): void {
  const n = mesh.nodes1d;
  const own = mesh.of(field, count, batch);
  const bytes = vectors(count);
  const half = bytes * <usize>mesh.nodes;
  contract<f64>(out, mesh.derivative, own, count, n, false);
  contract<f64>(out + half, mesh.derivative, own, count * n, 1, false);

  for (let face = 0; face < 4; face++) {
    const lift = mul(mesh.interior(batch, face), splat(face & 1 ? mesh.lift / 2 : -mesh.lift / 2));
    const start = bytes * <usize>mesh.faceStart(face);
    const step = bytes * <usize>mesh.faceStride(face);
    const first = mesh.neighbourFace(field, count, batch, face, 0);
    const second = mesh.neighbourFace(field, count, batch, face, 1);
    const inner = own + start;
    const target = out + start + (face < 2 ? 0 : half);
    for (let component: usize = 0; component < bytes; component += VECTOR) {
      for (let at = component; at < <usize>n * step; at += step) {
        accumulate(target + at, 0, mul(lift, sub(outerTrace(first + at, second + at, 0), load(inner + at))));
      }
    }
  }

  const invDx = mesh.invWidth(batch, 0);
  const invDz = mesh.invWidth(batch, 1);
  for (let at = out, base = mesh.base(batch); at < out + half; base += BASE_STRIDE) {
    const upward = mul(invDz, readBase(base, Base.invJacobian));
    const slope = readBase(base, Base.slope);
    const stop = at + bytes;
    do {
      const alongZ = mul(upward, load(at + half));
      store(at + half, alongZ);
      store(at, sub(mul(invDx, load(at)), mul(slope, alongZ)));
      at += VECTOR;
    } while (at < stop);
  }
}

/** The contravariant flux through a face, for a unit of ζ or x. */
export function normalFlux(face: i32, base: usize, x: v128, z: v128): v128 {
  return face < 2 ? mul(readBase(base, Base.jacobian), x) : sub(z, mul(readBase(base, Base.slope), x));
}

/**
 * The divergence of the first two components of a field, with nothing crossing the boundary. `out` needs room for three
 * vectors a node.
 */
export function divergenceOutlined(out: usize, mesh: Mesh, batch: i32, field: usize, count: i32): void {
  const n = mesh.nodes1d;
  const nodes = mesh.nodes;
  const own = mesh.of(field, count, batch);
  const ownBase = mesh.base(batch);
  const bytes = vectors(count);
  const fluxX = out + vectors(nodes);
  const fluxZ = fluxX + vectors(nodes);
  const invDx = mesh.invWidth(batch, 0);
  const invDz = mesh.invWidth(batch, 1);
  for (let node = 0, at = own, base = ownBase; node < nodes; node++, at += bytes, base += BASE_STRIDE) {
    write(fluxX, node, mul(invDx, normalFlux(0, base, read(at, 0), read(at, 1))));
    write(fluxZ, node, mul(invDz, normalFlux(2, base, read(at, 0), read(at, 1))));
  }
  contract<f64>(out, mesh.derivative, fluxX, 1, n, false);
  contract<f64>(out, mesh.derivative, fluxZ, n, 1, true);

  for (let face = 0; face < 4; face++) {
    const half = mul(mesh.interior(batch, face), splat(0.5));
    const lift = splat(face & 1 ? mesh.lift : -mesh.lift);
    const scale = face < 2 ? invDx : invDz;
    const flux = face < 2 ? fluxX : fluxZ;
    const stride = mesh.faceStride(face);
    const step = bytes * <usize>stride;
    let first = mesh.neighbourFace(field, count, batch, face, 0);
    let second = mesh.neighbourFace(field, count, batch, face, 1);
    for (let k = 0, node = mesh.faceStart(face); k < n; k++, node += stride, first += step, second += step) {
      const base = ownBase + <usize>node * BASE_STRIDE;
      const outer = mul(scale, normalFlux(face, base, outerTrace(first, second, 0), outerTrace(first, second, 1)));
      const inner = read(flux, node);
      write(out, node, madd(lift, sub(mul(half, add(inner, outer)), inner), read(out, node)));
    }
  }
  for (let node = 0, base = ownBase; node < nodes; node++, base += BASE_STRIDE) {
    write(out, node, mul(read(out, node), readBase(base, Base.invJacobian)));
  }
}

/**
 * The mean over the elements of V·∇h̄ − W dh̄/dz, for the first two components of a field. Only V·∇h̄ sums by
 * parts, so energy is conserved if this is added to every node.
 */
export function meanDefect(mesh: Mesh, batch: i32, field: usize, count: i32): v128 {
  const bytes = vectors(count);
  let sum = splat(0);
  let at = mesh.of(field, count, batch);
  for (let left = mesh.nodes, base = mesh.base(batch); left > 0; left--, at += bytes, base += BASE_STRIDE) {
    sum = add(sum, sumOfProducts(read(at, 0), readBase(base, Base.defectX), read(at, 1), readBase(base, Base.defectZ)));
  }
  return sum;
}
