// The flow at one moment: a speed along a line, or a stream function at the nodes of triangles.

import type { Input } from "../../environment/fields.ts";
import { InputError } from "../../errors.ts";
import { extent } from "../../grids/extent.ts";
import { nextCorner } from "../../grids/triangles/index.ts";
import { log2, pow } from "../../runtime/math.ts";
import type { Cells, Values } from "./cells.ts";
import { describePlace, gradients, leak } from "./domain.ts";
import type { Inputs } from "./inputs.ts";
import { Solenoid } from "./solenoid.ts";
import { Ties } from "./ties.ts";

/** The flux through one side of a wall that is put down to rounding, as a share of the whole flow. */
const SLACK = 1e-5;
/** A step that moves less volume than this moves nothing. */
const NEGLIGIBLE = 1e-100;
/** The share of a wind's energy whose loss is worth a note. */
const NOTABLE_LOSS = 0.05;

export interface Flow {
  readonly steady: boolean;
  /** The numbers that define it at the moment. */
  readonly values: Float64Array;
  /** The largest share of its volume that a cell loses in a second, which is the Courant number of that step. */
  readonly rate: number;
  readonly speed: number;
  moveTo(time: number): void;
  /** Gives the kernels the flow for a step of `dt`. Returns the least difference of ψ that they can tell. */
  lay(dt: number): number;
}

/** A power of two whose multiples, up to several times `range`, are exact. */
const quantumOf = (range: number) => pow(2, Math.ceil(log2(Math.max(range, NEGLIGIBLE))) - 50);

class LineFlow implements Flow {
  readonly steady: boolean;
  readonly values = new Float64Array(1);
  readonly #cells: Cells;
  readonly #u: Input;
  readonly #shortest: number;

  constructor(cells: Cells, u: Input) {
    this.#cells = cells;
    this.#u = u;
    this.#shortest = extent(cells.domain.volumes)[0];
    this.steady = u.steady;
    this.moveTo(0);
  }

  get speed(): number {
    return Math.abs(this.values[0]);
  }

  get rate(): number {
    return this.speed / this.#shortest;
  }

  moveTo(time: number): void {
    const { domain } = this.#cells;
    const [least, most] = extent(domain.nodes.x.map((x) => this.#u.at(x, 0, 0, time)));
    if (most - least > SLACK * Math.abs(most)) {
      throw new InputError("flow.u: varies with x, but on a line a flow without divergence is the same everywhere");
    }
    const wall = domain.borders.find(({ boundary }) => boundary === "wall");
    if (wall && most !== 0) throw leak(domain, wall);
    this.values[0] = most;
  }

  lay(dt: number): number {
    const { runtime, domain, address } = this.#cells;
    runtime.run.layIntervalTubes(domain.count, address, this.speed * dt < NEGLIGIBLE ? 0 : this.values[0] * dt);
    return quantumOf(this.speed * dt);
  }
}

class PlaneFlow implements Flow {
  readonly steady: boolean;
  readonly values: Float64Array;
  rate = 0;
  speed = 0;
  /** The share of the given wind's energy that has been taken out. */
  loss = 0;
  readonly #cells: Cells;
  readonly #ties: Ties;
  readonly #stream: Values;
  readonly #gradients: Float64Array;
  readonly #evaluate: (time: number) => void;

  constructor(cells: Cells, given: Inputs["flow"]) {
    const { domain } = cells;
    const { x, y } = domain.nodes;
    this.#cells = cells;
    this.#ties = new Ties(domain);
    this.#stream = cells.zeros(x.length);
    this.#gradients = new Float64Array(6 * domain.count);
    for (let cell = 0; cell < domain.count; cell++) this.#gradients.set(gradients(domain, cell), 6 * cell);
    this.values = new Float64Array(x.length);
    this.steady = Object.values(given).every(({ steady }) => steady);
    if ("stream" in given) {
      this.#evaluate = (time) => {
        for (let node = 0; node < x.length; node++) this.values[node] = given.stream.at(x[node], y[node], 0, time);
        this.#checkBoundaries();
      };
    } else {
      const solenoid = new Solenoid(cells, this.#ties, this.#gradients);
      this.#evaluate = (time) => {
        this.loss = solenoid.solve(given.u, given.v, time, this.values);
      };
    }
    this.moveTo(0);
  }

  moveTo(time: number): void {
    this.#evaluate(time);
    const { count, corners, volumes } = this.#cells.domain;
    const [psi, g] = [this.values, this.#gradients];
    let [rate, square] = [0, 0];
    for (let cell = 0; cell < count; cell++) {
      const one = psi[corners[3 * cell + 1]] - psi[corners[3 * cell]];
      const two = psi[corners[3 * cell + 2]] - psi[corners[3 * cell]];
      const v = one * g[6 * cell + 2] + two * g[6 * cell + 4];
      const u = one * g[6 * cell + 3] + two * g[6 * cell + 5];
      rate = Math.max(rate, (Math.abs(one) + Math.abs(two) + Math.abs(one - two)) / (2 * volumes[cell]));
      square = Math.max(square, u * u + v * v);
    }
    [this.rate, this.speed] = [rate, Math.sqrt(square)];
  }

  lay(dt: number): number {
    const { runtime, domain, address } = this.#cells;
    const [psi, ties, stream] = [this.values, this.#ties, this.#stream.values];
    const [least, most] = extent(psi);
    const quantum = quantumOf((most - least) * dt);
    const round = (flux: number) => Math.round((flux * dt) / (2 * quantum)) * 2 * quantum;
    const [jumpX, jumpY] = ties.seams.map(({ period, node, image }) => period && round(psi[image] - psi[node]));
    for (let node = 0; node < psi.length; node++) {
      stream[node] = round(psi[ties.roots[node]] - least) + ties.offset(node, jumpX, jumpY);
    }
    runtime.run.layTriangleTubes(domain.count, address, this.#stream, quantum);
    return quantum;
  }

  #checkBoundaries(): void {
    const { domain } = this.#cells;
    const { corners, facing, borders, nodes } = domain;
    const [least, most] = extent(this.values);
    const slack = SLACK * (most - least);
    const inflow = (slot: number) => this.values[corners[nextCorner(slot)]] - this.values[corners[slot]];
    const wall = borders.find(({ slot, boundary }) => boundary === "wall" && Math.abs(inflow(slot)) > slack);
    if (wall) throw leak(domain, wall);
    const seam = this.#ties.seamSlots.find((slot) => Math.abs(inflow(slot) + inflow(facing[slot])) > slack);
    if (seam === undefined) return;
    const place = describePlace(domain, nodes.x[corners[seam]], nodes.y[corners[seam]]);
    throw new InputError(`flow.streamfunction: the flow at ${place} is not the same on the opposite, periodic side`);
  }
}

export function createFlow(cells: Cells, given: Inputs["flow"], note: (text: string) => void): Flow {
  if (cells.domain.shape === "interval" && "u" in given) return new LineFlow(cells, given.u);
  const flow = new PlaneFlow(cells, given);
  if (flow.loss > NOTABLE_LOSS) {
    const percent = Math.round(100 * flow.loss);
    note(`The wind diverges, crosses walls or is finer than the mesh, so ${percent} % of its energy was taken out.`);
  }
  return flow;
}
