// Assembles the linear map that advects the tracers, by one of the three methods.

import { type Basis, interpolation, sideQuadrature } from "../../dg/modal.ts";
import { type QuadraturePoint, quadrature } from "../../dg/quadrature.ts";
import * as records from "../../generated/transport.ts";
import { type Address, offsetBy } from "../../runtime/address.ts";
import type { Arena } from "../../runtime/arena.ts";
import type { Cells } from "./cells.ts";
import type { Flow } from "./flow.ts";
import type { TransportConfig } from "./schema.ts";

type Method = TransportConfig["scheme"]["method"];

/** A rule on a triangle, two points to a vector. */
function storeRule(arena: Arena, degree: number) {
  const points = quadrature("triangle", degree);
  if (points.length % 2) points.push({ r: 0, s: 0, weight: 0 });
  const numbers = points.flatMap((b, n) => {
    const a = points[n - 1];
    return n % 2 ? [a.r, b.r, a.s, b.s, a.weight, b.weight] : [];
  });
  const start = arena.copy(Float64Array, numbers);
  return arena.record(records.Rule, { start, end: offsetBy(start, 8 * numbers.length) });
}

/** The matrices that `assembleUpwind` describes. */
function upwindMatrices({ basis, ghostBasis, domain: { sides } }: Cells): number[] {
  const { shape, degree, size } = basis;
  const values = (points: QuadraturePoint[], of: Basis = basis) => points.map(({ r, s }) => of.at(r, s));
  const means = (points: QuadraturePoint[], tests: Float64Array[], trials: Float64Array[]) =>
    Array.from({ length: size * size }, (_, n) =>
      points.reduce((sum, { weight }, q) => sum + weight * tests[q][Math.floor(n / size)] * trials[q][n % size], 0),
    );
  const inside = quadrature(shape, 2 * degree);
  const faces = Array.from({ length: sides }, (_, side) => sideQuadrature(shape, side, 2 * degree));
  return faces.flatMap((points, side) => {
    // The Raviart-Thomas field of a side spreads from the corner opposite.
    const corner = (side + sides - 1) % sides;
    const slopes = inside.map(({ r, s }) => {
      const [byR, byS] = [basis.at(r, s, "r"), basis.at(r, s, "s")];
      return byR.map(
        (_, i) => (byR[i] * (r - Number(corner === 1)) + byS[i] * (s - Number(corner === 2))) / (sides - 1),
      );
    });
    const own = values(points);
    const overStep = quadrature("interval", 2 * degree).map(({ r: along }) => {
      const times = quadrature("interval", degree);
      const ghost = times.map(({ r }) => ghostBasis.at(r, along));
      return ghost[0].map((_, j) => times.reduce((sum, { weight }, q) => sum + weight * ghost[q][j], 0));
    });
    const trials = [own, ...faces.map((other) => values(other).reverse()), overStep];
    return [means(inside, slopes, values(inside)), ...trials.map((trial) => means(points, own, trial))].flat();
  });
}

/** Memory for each tile, which doubles when a kernel finds it too small. */
function tileStorage(arena: Arena, tiles: number, bytes: number) {
  const overflowed = arena.copy(Int32Array, [0]);
  let capacity = bytes;
  const allocate = () => ({ start: arena.reserve(tiles * capacity), capacity, overflowed });
  const address = arena.record(records.TileStorage, allocate());
  function growIfFull(): boolean {
    if (overflowed.values[0] === 0) return false;
    overflowed.values[0] = 0;
    capacity *= 2;
    arena.write(records.TileStorage, address, allocate());
    return true;
  }
  return { address, growIfFull };
}

export class Advection {
  readonly operator: Address<"Operator">;
  /** Makes the operator that of a step of `dt` in the present flow, unless it is so already. */
  readonly prepare: (dt: number) => void;

  /** `courant` is a guess at the Courant number, by which memory is first set aside. */
  constructor(cells: Cells, flow: Flow, method: Method, courant: number) {
    const { runtime, domain, basis } = cells;
    const { arena, run } = runtime;
    const { size, degree, centroid } = basis;
    const tiles = Math.ceil(cells.total / records.TILE);
    this.operator = arena.record(records.Operator, {
      identity: method === "rkdg" ? 1 : 0,
      firstMode: method === "sl" ? 0 : 1,
      rows: arena.reserve(domain.count * records.Row.bytes),
      edges: arena.reserve(domain.edgeCount * records.Edge.bytes),
    });

    const planar = domain.sides === 3;
    const [blocksPerCell, fluxesPerCell] =
      method !== "sldg" ? [3, 2] : planar ? [6, 6 + 3 * Math.min(courant, 10)] : [3, 8];
    const blocks = tileStorage(arena, tiles, records.TILE * blocksPerCell * 8 * (size * size + 1));
    const fluxes = tileStorage(arena, tiles, records.TILE * Math.ceil(fluxesPerCell) * 8 * (size + 1));
    const tableBytes = 64 * Math.ceil((size * ((degree + 1) * (degree + 1) + 1)) / 4);
    const assembly = arena.record(records.Assembly, {
      cells: cells.address,
      operator: this.operator,
      blocks: blocks.address,
      fluxes: fluxes.address,
      workspaces: tileStorage(arena, tiles, records.TABLES + tableBytes).address,
      momentRule: storeRule(arena, degree),
      productRule: storeRule(arena, 2 * degree),
    });

    let assemble: (quantum: number) => void = () => run.assembleRemap(tiles, assembly);
    if (method === "rkdg") {
      const matrices = arena.copy(Float64Array, upwindMatrices(cells));
      assemble = () => run.assembleUpwind(tiles, assembly, matrices);
    } else if (method === "sl") {
      const { points, weights } = interpolation(basis);
      const nodes = arena.copy(
        Float64Array,
        points.flatMap(({ r, s }) => [r - centroid[0], s - centroid[1]]),
      );
      const fit = arena.copy(Float64Array, weights.flat());
      assemble = (quantum) => run.assembleInterpolation(tiles, assembly, nodes, fit, quantum);
    }

    const assembled = { dt: 0, flow: flow.values.slice() };
    this.prepare = (dt) => {
      if (dt === assembled.dt && (flow.steady || flow.values.every((value, n) => value === assembled.flow[n]))) return;
      assembled.dt = dt;
      assembled.flow.set(flow.values);
      const quantum = flow.buildStreamTubes(dt);
      do assemble(quantum);
      while ([blocks.growIfFull(), fluxes.growIfFull()].includes(true));
    };
  }
}
