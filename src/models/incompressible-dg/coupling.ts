// The gradient of a scalar and the divergence of a velocity, and the wind that advects.
import { lagrangeBasis } from "../../dg/bases.ts";
import type { Rule } from "../../dg/rules.ts";
import { storeMatrix, transpose } from "../../dg/tables.ts";
import * as records from "../../generated/incompressible-dg.ts";
import type { Address, Pointer } from "../../runtime/address.ts";
import type { Faces } from "./faces.ts";
import { Operator } from "./operator.ts";
import { type Doubles, type Kernels, stored } from "./space.ts";

export class Coupling {
  /** Half the flux of volume at the nodes, as of the last `setWind`. */
  readonly wind: Doubles;
  readonly #run: Kernels["run"];
  readonly #operator: Operator<Float64Array>;
  readonly #record: Address<"Coupling">;
  readonly #maxima: Doubles;

  /** `faces` are the velocity's, with this viscous `penalty`. The scalar has the nodes of `rule`, and is zero where open. */
  constructor(faces: Faces, rule: Rule, isOpen: (halfFace: number) => boolean, penalty: ArrayLike<number>) {
    const { space } = faces;
    const { runtime } = space;
    const { arena } = runtime;
    const toVelocityNodes = Array.from(space.rule.points, lagrangeBasis(rule.points).values);
    this.#run = runtime.run;
    this.wind = space.doubles(space.forest.dimension).create();
    this.#operator = new Operator(faces, Float64Array, {
      components: 1,
      isPrescribed: isOpen,
      diffusivity: 0,
      penalty,
    });
    this.#record = arena.record(records.Coupling, {
      metric: stored(runtime, Float64Array, space.metric),
      inverseMass: space.inverseMass(),
      wind: this.wind,
      interpolated: arena.doubles(space.length),
      toVelocityNodes: storeMatrix(arena, toVelocityNodes),
      toPressureNodes: storeMatrix(arena, transpose(toVelocityNodes)),
    });
    this.#maxima = arena.doubles(3 * this.#operator.items);
  }

  /** Adds `scale` ∇p to a velocity. */
  addGradient(velocity: Doubles, scale: number, p: Doubles): void {
    const { items, record } = this.#operator;
    this.#run.tracePressure(items, record, this.#record, p);
    this.#operator.fillGhosts();
    this.#run.addGradient(items, record, this.#record, velocity, scale);
  }

  /** `inflow` has a pair for each boundary point: nothing, and the volume that enters there a second. */
  setWind(velocity: Doubles, inflow: Pointer = 0): void {
    this.#run.traceWind(this.#operator.items, this.#operator.record, this.#record, velocity);
    this.#operator.fillGhosts(inflow);
  }

  /** The wind's −∇·u, integrated against each of the scalar's functions. */
  weakDivergence(out: Doubles): void {
    this.#run.weakDivergence(this.#operator.items, this.#operator.record, this.#record, out);
  }

  /** The viscous penalty plus the wind's. */
  upwindPenalty(penalty: Doubles): void {
    this.#run.upwindPenalty(this.#operator.items, this.#operator.record, penalty);
  }

  /** The largest speed, change since `previous`, and Courant number per second. Any NaN makes the first NaN. */
  measure(velocity: Doubles, previous: Doubles): { speed: number; change: number; courantRate: number } {
    const { items, record } = this.#operator;
    this.#run.traceWind(items, record, this.#record, velocity);
    this.#run.measure(items, record, this.#record, this.#maxima, velocity, previous);
    const { values } = this.#maxima;
    const largest = (k: number) =>
      values.reduce((maximum, value, n) => (n % 3 === k ? Math.max(maximum, value) : maximum), 0);
    return { speed: Math.sqrt(largest(0)), change: Math.sqrt(largest(1)), courantRate: largest(2) };
  }
}
