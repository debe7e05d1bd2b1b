// The Laplacian by the symmetric interior penalty method (Arnold 1982), as an operator. Nothing diffuses through the
// boundary.

import { sideQuadrature } from "../../dg/modal.ts";
import { type QuadraturePoint, quadrature } from "../../dg/quadrature.ts";
import * as records from "../../generated/transport.ts";
import { type Address, offsetBy, type RecordValues } from "../../runtime/address.ts";
import type { Cells } from "./cells.ts";
import { type Domain, gradients } from "./domain.ts";

/** A side's outward normal and length, and the height of the cell above it. */
function sideOf(domain: Domain, halfEdge: number) {
  const { sides, volumes } = domain;
  const cell = Math.floor(halfEdge / sides);
  const g = gradients(domain, cell);
  const opposite = 2 * ((halfEdge + sides - 1) % sides);
  const gradientNorm = (at: number) => Math.sqrt(g[at] * g[at] + g[at + 1] * g[at + 1]);
  const height = 1 / gradientNorm(opposite);
  const [x, y] = [-g[opposite] * height, -g[opposite + 1] * height];
  return {
    cell,
    height,
    length: ((sides - 1) * volumes[cell]) / height,
    /** The rates of change of the reference coordinates along the normal. */
    outward: [g[2] * x + g[3] * y, sides === 3 ? g[4] * x + g[5] * y : 0],
    /** The perimeter over the volume. */
    perimeterPerVolume: (sides - 1) * (gradientNorm(0) + gradientNorm(2) + (sides === 3 ? gradientNorm(4) : 0)),
  };
}

/** The operator of a unit diffusivity, and a bound on its eigenvalues, by Gershgorin's circles. */
export function laplacian(cells: Cells): { operator: Address<"Operator">; spectralRadius: number } {
  const { domain, basis, runtime } = cells;
  const { count, sides, twins, volumes, edgeCount } = domain;
  const { size, degree, shape } = basis;
  const { arena } = runtime;
  const tabulate = ({ r, s, weight }: QuadraturePoint) => {
    return { weight, value: basis.at(r, s), byR: basis.at(r, s, "r"), byS: basis.at(r, s, "s") };
  };
  const inside = quadrature(shape, 2 * degree).map(tabulate);
  const along = Array.from({ length: sides }, (_, side) => sideQuadrature(shape, side, 2 * degree).map(tabulate));

  const blockBytes = 8 * (1 + (size - 1) * size);
  const fluxBytes = 8 * (1 + size);
  let at = arena.reserve(count * (sides + 1) * blockBytes + edgeCount * 2 * fluxBytes);
  const view = new DataView(arena.memory.buffer);
  const write = (source: number, weights: Float64Array, factor: number) => {
    view.setInt32(at, source, true);
    for (const [n, weight] of weights.entries()) view.setFloat64(at + 8 * (n + 1), factor * weight, true);
    at = offsetBy(at, 8 * (1 + weights.length));
  };

  const rows: RecordValues<typeof records.Row>[] = [];
  const edges = new Array<RecordValues<typeof records.Edge>>(edgeCount);
  let spectralRadius = 0;
  for (let cell = 0; cell < count; cell++) {
    const [, , rx, ry, sx = 0, sy = 0] = gradients(domain, cell);
    const [rr, rs, ss] = [rx * rx + ry * ry, rx * sx + ry * sy, sx * sx + sy * sy].map((v) => v * volumes[cell]);
    const own = new Float64Array(size * size);
    for (const { weight, byR, byS } of inside) {
      for (let i = 0; i < size; i++) {
        const [withR, withS] = [rr * byR[i] + rs * byS[i], rs * byR[i] + ss * byS[i]];
        for (let j = 0; j < size; j++) own[i * size + j] -= weight * (withR * byR[j] + withS * byS[j]);
      }
    }
    const blocks: [number, Float64Array][] = [[cell, own]];
    for (let halfEdge = sides * cell; halfEdge < sides * (cell + 1); halfEdge++) {
      const edge = { volume: 0, start: at, end: at, from: cell, to: Math.floor(twins[halfEdge] / sides) };
      if (halfEdge < twins[halfEdge]) edges[domain.edges[halfEdge]] = edge;
      if (edge.to >= count) continue;
      const [near, far] = [sideOf(domain, halfEdge), sideOf(domain, twins[halfEdge])];
      // A third more than the trace inequality (Warburton and Hesthaven 2003) shows to be enough. At degree 0 the
      // penalty is all that there is, and makes a difference between centroids.
      const penalty =
        degree === 0
          ? sides / (near.height + far.height)
          : ((degree * (degree + sides - 2)) / (sides - 1)) * ((near.perimeterPerVolume + far.perimeterPerVolume) / 3);
      const [self, other] = [0, 1].map(() => new Float64Array(size * size));
      for (const [q, here] of along[halfEdge % sides].entries()) {
        const there = along[twins[halfEdge] % sides][along[0].length - 1 - q];
        const weight = here.weight * near.length;
        const halfSlope = ({ byR, byS }: typeof here, [r, s]: number[], j: number) => (byR[j] * r + byS[j] * s) / 2;
        for (let i = 0; i < size; i++) {
          const onJump = halfSlope(here, near.outward, i) - penalty * here.value[i];
          for (let j = 0; j < size; j++) {
            self[i * size + j] += weight * (here.value[i] * halfSlope(here, near.outward, j) + onJump * here.value[j]);
            other[i * size + j] -=
              weight * (here.value[i] * halfSlope(there, far.outward, j) + onJump * there.value[j]);
          }
        }
      }
      for (const [n, weight] of self.entries()) own[n] += weight;
      blocks.push([far.cell, other]);
      if (halfEdge > twins[halfEdge]) continue;
      write(cell, self.subarray(0, size), -1);
      write(far.cell, other.subarray(0, size), -1);
      edge.end = at;
    }
    const start = at;
    for (const [source, block] of blocks) write(source, block.subarray(size), 1 / volumes[cell]);
    rows.push({ start, end: at });
    for (let i = 0; i < size; i++) {
      let radius = 0;
      for (const [, block] of blocks) for (let j = 0; j < size; j++) radius += Math.abs(block[i * size + j]);
      spectralRadius = Math.max(spectralRadius, radius / volumes[cell]);
    }
  }
  const operator = arena.record(records.Operator, {
    identity: 1,
    firstMode: 1,
    rows: arena.records(records.Row, rows),
    edges: arena.records(records.Edge, edges),
  });
  return { operator, spectralRadius };
}
