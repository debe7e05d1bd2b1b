// Builds the linear map that carries tracers with the flow, by one of the three methods.

import { type Basis, interpolation, sideQuadrature } from "../../dg/modal.ts";
import { type QuadraturePoint, quadrature } from "../../dg/quadrature.ts";
import * as records from "../../generated/transport.ts";
import type { Block } from "../../runtime/arena.ts";
import { bytesOf, type Cells } from "./cells.ts";
import type { Flow } from "./flow.ts";
import type { TransportConfig } from "./schema.ts";

type Method = TransportConfig["scheme"]["method"];

/** As in the kernels: the cells in a tile, and the bytes of its workspace before the tables. */
const TILE = 64;
const DESK = 3200;

/** A rule on a triangle, two points to a vector. */
function packedRule(cells: Cells, degree: number) {
  const points = quadrature("triangle", degree);
  if (points.length % 2) points.push({ r: 0, s: 0, weight: 0 });
  const numbers = points.flatMap((b, n) => {
    const a = points[n - 1];
    return n % 2 ? [a.r, b.r, a.s, b.s, a.weight, b.weight] : [];
  });
  const start = Number(cells.reals(numbers));
  return { start, end: start + 8 * numbers.length };
}

/** The matrices that `buildUpwind` describes. */
function upwindMatrices({ basis, ghostBasis, domain: { sides } }: Cells): number[] {
  const { shape, degree, size } = basis;
  const values = (points: QuadraturePoint[], of: Basis = basis) => points.map(({ r, s }) => of.at(r, s));
  const means = (points: QuadraturePoint[], tests: Float64Array[], trials: Float64Array[]) =>
    Array.from({ length: size * size }, (_, n) =>
      points.reduce((sum, { weight }, q) => sum + weight * tests[q][Math.floor(n / size)] * trials[q][n % size], 0),
    );
  const inside = quadrature(shape, 2 * degree);
  const borders = Array.from({ length: sides }, (_, side) => sideQuadrature(shape, side, 2 * degree));
  return borders.flatMap((points, side) => {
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
    const trials = [own, ...borders.map((other) => values(other).reverse()), overStep];
    return [means(inside, slopes, values(inside)), ...trials.map((trial) => means(points, own, trial))].flat();
  });
}

export class Advection {
  /** Of the operator, once it has been built. */
  address = 0;
  readonly #cells: Cells;
  readonly #flow: Flow;
  readonly #tiles: number;
  readonly #kernel: (quantum: number) => void;
  readonly #full: Block<Int32Array>;
  readonly #layout: Record<keyof typeof records.Operator, number>;
  /** The step and the flow that the operator stands for. */
  #step = 0;
  readonly #values: Float64Array;

  /** `courant` is a guess at the Courant number, by which memory is first set aside. */
  constructor(cells: Cells, flow: Flow, method: Method, courant: number) {
    const { runtime, domain, basis, address, total } = cells;
    const { arena, run } = runtime;
    const { size, degree, centroid } = basis;
    const tiles = Math.ceil(total / TILE);
    this.#cells = cells;
    this.#flow = flow;
    this.#tiles = tiles;
    this.#values = flow.values.slice();
    this.#full = cells.integers([0, 0]);

    if (method === "sldg") {
      const rules = arena.records(records.Rule, [packedRule(cells, 2 * degree), packedRule(cells, degree)]);
      this.#kernel = () => run.buildRemap(tiles, address, this.address, rules);
    } else if (method === "rkdg") {
      const matrices = cells.reals(upwindMatrices(cells));
      this.#kernel = () => run.buildUpwind(tiles, address, this.address, matrices);
    } else {
      const { points, weights } = interpolation(basis);
      const nodes = cells.reals(points.flatMap(({ r, s }) => [r - centroid[0], s - centroid[1]]));
      const fit = cells.reals(weights.flat());
      this.#kernel = (quantum) => run.buildInterpolation(tiles, address, this.address, nodes, fit, quantum);
    }

    const deskRoom = DESK + 64 * Math.ceil((size * ((degree + 1) * (degree + 1) + 1)) / 4);
    const planar = domain.sides === 3;
    const [blocks, fluxes] = method !== "sldg" ? [3, 2] : planar ? [6, 6 + 3 * Math.min(courant, 10)] : [3, 8];
    const [blockRoom, fluxRoom] = [TILE * blocks * 8 * (size * size + 1), TILE * Math.ceil(fluxes) * 8 * (size + 1)];
    this.#layout = {
      keep: method === "rkdg" ? 1 : 0,
      lowest: method === "sl" ? 0 : 1,
      rows: arena.reserve(domain.count * bytesOf(records.Row)),
      edges: arena.reserve(domain.edgeCount * bytesOf(records.Edge)),
      ...{ blocks: arena.reserve(tiles * blockRoom), blockRoom, fluxes: arena.reserve(tiles * fluxRoom), fluxRoom },
      ...{ full: Number(this.#full), desks: arena.reserve(tiles * deskRoom), deskRoom },
    };
    this.address = arena.record(records.Operator, this.#layout);
  }

  /** Makes the operator that of a step of `dt` in the present flow, unless it is so already. */
  prepare(dt: number): void {
    const { steady, values } = this.#flow;
    if (dt === this.#step && (steady || values.every((value, n) => value === this.#values[n]))) return;
    this.#step = dt;
    this.#values.set(values);
    const quantum = this.#flow.lay(dt);
    for (this.#kernel(quantum); this.#full.values.includes(1); this.#kernel(quantum)) this.#grow();
  }

  #grow(): void {
    const { arena } = this.#cells.runtime;
    const layout = this.#layout;
    for (const [n, [pool, room]] of (
      [
        ["blocks", "blockRoom"],
        ["fluxes", "fluxRoom"],
      ] as const
    ).entries()) {
      if (this.#full.values[n] === 0) continue;
      layout[room] *= 2;
      layout[pool] = arena.reserve(this.#tiles * layout[room]);
    }
    this.#full.values.fill(0);
    this.address = arena.record(records.Operator, layout);
  }
}
