// Checks the state, and says where a run has gone wrong.
import { gaussRule } from "../../dg/rules.ts";
import { InputError, NumericalError } from "../../errors.ts";
import { Maximum } from "../../generated/shallow-water-dg.ts";
import { rounded } from "../failures.ts";
import type { Basin, Float64Block } from "./basin.ts";

const ADVICE =
  "This model has no dry ground and cannot follow a moving bore. If the flow should have neither, " +
  "use more cells, or a shorter time.step or lower scheme.courant";

export class HealthCheck {
  /** The maxima of the `findMaxima` kernel, over the whole basin. */
  readonly maxima = new Float64Array(Maximum.count);
  readonly #basin: Basin;
  readonly #ofTiles: Float64Block;

  constructor(basin: Basin) {
    this.#basin = basin;
    this.#ofTiles = basin.runtime.arena.doubles(this.maxima.length * basin.tiles);
  }

  /** The rates are Courant numbers for a step of 1 s, on an element's width. */
  get extremes() {
    const [minusDepth, speed, advectiveRate, waveRate, shear] = this.maxima;
    return { depth: -minusDepth, speed, advectiveRate, waveRate, shear };
  }

  checkStart(): void {
    if (this.#isWet()) return;
    throw new InputError(
      `initial.h: as polynomials, the surface and the bed leave dry ground, which this model cannot have: ${this.#shallowest()}; ` +
        "smooth their steps, or put them on the faces of the grid",
    );
  }

  check(): void {
    if (this.#isWet()) return;
    const what = Number.isNaN(this.extremes.depth) ? "the solution has blown up" : "the water has run dry";
    throw new NumericalError(`${what}: ${this.#shallowest()}. ${ADVICE}.`);
  }

  noConvergence(iterations: number): NumericalError {
    return new NumericalError(
      `the solver for h did not converge in ${iterations} iterations; at its least, ${this.#shallowest()}. ` +
        `If that is plausible, raise scheme.max_iterations. ${ADVICE}.`,
    );
  }

  #isWet(): boolean {
    const { record, tiles, runtime } = this.#basin;
    const { maxima } = this;
    runtime.run.findMaxima(tiles, record, this.#ofTiles);
    const { values } = this.#ofTiles;
    maxima.fill(-Infinity);
    for (let n = 0; n < values.length; n++) maxima[n % maxima.length] = Math.max(maxima[n % maxima.length], values[n]);
    return maxima[Maximum.minusDepth] < 0;
  }

  /** The first NaN among the depths at the nodes, or else their minimum, in words. */
  #shallowest(): string {
    const { count, flow, domain } = this.#basin;
    const start = this.#basin.starts(flow, 2);
    const [depths, degrees] = [this.#basin.depth.values, flow.degrees.values];
    let worst = { depth: Infinity, element: 0, node: 0, size: 1 };
    for (let element = 0; element < count && !Number.isNaN(worst.depth); element++) {
      const size = degrees[element] + 1 + flow.extraDegree;
      for (let node = 0; node < size * size; node++) {
        const depth = depths[start(element) + 2 * node];
        if (Number.isNaN(depth) || depth < worst.depth) worst = { depth, element, node, size };
      }
    }
    const { depth, element, node, size } = worst;
    const { points } = gaussRule(size);
    const at = (faces: Float64Array, cell: number, q: number) =>
      rounded(faces[cell] + points[q] * (faces[cell + 1] - faces[cell]));
    const x = at(domain.x.faces, element % domain.x.cells, node % size);
    const y = at(domain.y.faces, Math.floor(element / domain.x.cells), Math.floor(node / size));
    return `depth is ${rounded(depth)} m at x = ${x} m, y = ${y} m`;
  }
}
