// A direct solver of the equation for φ over level ground, with the base state averaged along each level of nodes.
import { GRAVITY } from "../../constants.ts";
import * as records from "../../generated/compressible-dg.ts";
import * as dg from "../../generated/dg.ts";
import { type Address, offsetBy } from "../../runtime/address.ts";
import { log2, pow } from "../../runtime/math.ts";
import { BandedSystems } from "../../solvers/banded.ts";
import { weightedMean } from "./base-state.ts";
import { type Eigenmodes, findEigenmodes } from "./eigenmodes.ts";
import { pack } from "./hartley.ts";
import type { LinearForm } from "./nodal-axis.ts";
import { type Square, squaresOf } from "./quadratic-forms.ts";
import type { Field, Slice } from "./slice.ts";

const PROFILES = ["jacobian", "density", "invC2", "stability", "damping", "soundSpeed"] as const;

export class Separable {
  /** Whether it solves the true equation, so that nothing is left to iterate on. */
  readonly exact: boolean;
  readonly #slice: Slice;
  readonly #column: Record<(typeof PROFILES)[number], Float64Array>;
  readonly #gradients: readonly LinearForm[];
  readonly #soundSpeed: number;
  readonly #size: Record<"rows" | "pairs" | "shapes" | "stages", number>;
  readonly #banded: BandedSystems;
  readonly #arrays: Record<"weights" | "blocks" | "parts" | "spare", Field>;
  /** Forward and back, each for the even shapes and then the odd ones. */
  readonly #transforms: { entries: Field; record: Address<"Transform"> }[] = [];
  readonly #record: Address<"Separable">;
  /** What the factors and the eigenvectors were last made for. */
  #alpha = 0;
  #soundDistance = 0;

  constructor(slice: Slice) {
    const { domain, base, runtime } = slice;
    const { x, z } = domain;
    const { arena } = runtime;
    const average = (field: Float64Array) =>
      z.coordinates.map((_, k) => weightedMean(x.weights, (i) => field[k * x.size + i]));
    const [jacobian, density, invC2, stability, damping, soundSpeed] = PROFILES.map((name) => average(base[name]));
    this.#slice = slice;
    this.#column = { jacobian, density, invC2, stability, damping, soundSpeed };
    this.#soundSpeed = weightedMean(z.weights, (k) => soundSpeed[k]);
    this.#gradients = Array.from(z.coordinates, (_, k) => [
      ...z.gradient(k).map(([level, factor]) => [level, factor / jacobian[k]] as const),
      [k, -stability[k]] as const,
    ]);

    const firsts = Array.from(z.coordinates, (_, k) => k);
    for (const [, form] of this.#squares(1)) {
      const lowest = Math.min(...form.map(([level]) => level));
      for (const [level] of form) firsts[level] = Math.min(firsts[level], lowest);
    }

    const waves = findEigenmodes(x, 0);
    const shapes = waves.blocks[0].values.length;
    const pairs = 2 * Math.ceil((slice.columns * x.nodes1d) / shapes / 2);
    const rows = 4 * Math.ceil(z.size / 4);
    const isLevel = (field: Float64Array) => field.every((value, n) => value === field[n - (n % x.size)]);
    this.exact = waves.exact && this.#soundSpeed === 0 && isLevel(base.height) && isLevel(base.damping);
    this.#size = { rows, pairs, shapes, stages: waves.forward[0].length };
    const [parts, spare] = [arena.doubles(2 * pairs * shapes * rows), arena.doubles(2 * pairs * shapes * rows)];
    const [weights, blocks] = [arena.doubles(z.size), arena.doubles(4 * pairs * shapes * shapes)];
    this.#arrays = { weights, blocks, parts, spare };
    this.#banded = new BandedSystems(runtime, firsts, pairs * shapes, 1e-200);
    const matrices = Array.from({ length: 2 * pairs }, (_, n) =>
      arena.record(dg.Matrix, { rows: shapes, columns: shapes, entries: offsetBy(blocks, 16 * n * shapes * shapes) }),
    );
    this.#record = arena.record(records.Separable, {
      ...this.#size,
      mesh: slice.mesh,
      columns: slice.columns,
      evenShapes: Math.ceil(shapes / 2),
      blocks: arena.copy(Int32Array, matrices),
      weights,
      banded: this.#banded.record,
    });
    this.#storeEigenmodes(waves);
  }

  /** What it makes depends on `step` alone, and not on earlier steps, so that a restart gives the same bits. */
  prepare(step: number): void {
    // Steps that divide an output interval equally still differ in their last bits.
    const alpha = Math.fround(step);
    if (alpha === this.#alpha) return;
    this.#alpha = alpha;
    const { domain } = this.#slice;
    const soundDistance = this.#soundSpeed * pow(2, Math.round(log2(alpha)));
    if (soundDistance !== this.#soundDistance) this.#storeEigenmodes(findEigenmodes(domain.x, soundDistance));
    this.#soundDistance = soundDistance;

    const banded = this.#banded;
    const [weights, entries] = [this.#arrays.weights.values, banded.stiffness.values];
    const eigenvalueWeights = banded.mass.values;
    entries.fill(0);
    for (let k = 0; k < weights.length; k++) {
      const { mass, damped } = this.#level(k, alpha);
      weights[k] = entries[banded.index(k, k)] = mass * damped * this.#column.invC2[k];
      eigenvalueWeights[k] = (alpha * alpha * mass) / damped;
    }
    for (const [weight, form] of this.#squares(alpha)) {
      for (const a of form)
        for (const b of form) if (b[0] <= a[0]) entries[banded.index(a[0], b[0])] += weight * a[1] * b[1];
    }
    banded.factor(1, 0);
  }

  /** `out` may be `residual`. */
  solve(out: Field, residual: Field): void {
    const { runtime, items } = this.#slice;
    const { run } = runtime;
    const { rows, pairs, shapes, stages } = this.#size;
    const { parts, spare } = this.#arrays;
    const [evenForward, oddForward, evenBack, oddBack] = this.#transforms.map((transform) => transform.record);
    const [amplitudes, work] = stages % 2 ? [spare, parts] : [parts, spare];
    const system = this.#record;
    run.splitParity(items, system, parts, residual, false);
    run.transform((shapes * rows) / 4, system, parts, spare, evenForward, oddForward);
    run.solveModes(pairs, system, amplitudes, work);
    run.transform((shapes * rows) / 4, system, amplitudes, work, evenBack, oddBack);
    run.splitParity(items, system, parts, out, true);
  }

  #level(k: number, alpha: number): { mass: number; damped: number } {
    const { jacobian, density, damping } = this.#column;
    return { mass: this.#slice.domain.z.weights[k] * jacobian[k] * density[k], damped: 1 + alpha * damping[k] };
  }

  #squares(alpha: number): Square[] {
    const { jacobian, invC2, stability, soundSpeed } = this.#column;
    const stiffness = (k: number) => {
      const { mass, damped } = this.#level(k, alpha);
      return (mass * damped) / ((damped * damped) / (alpha * alpha) + GRAVITY * stability[k]);
    };
    const penalty = {
      mass: (k: number) => this.#level(k, alpha).mass * this.#level(k, alpha).damped * invC2[k],
      soundDistance: (k: number) => (alpha * soundSpeed[k]) / jacobian[k],
    };
    return squaresOf(this.#slice.domain.z, {
      gradients: this.#gradients,
      stiffness,
      penalty: this.#soundSpeed > 0 ? penalty : undefined,
    });
  }

  #storeEigenmodes({ forward, backward, blocks }: Eigenmodes): void {
    const { arena } = this.#slice.runtime;
    const { rows, pairs, shapes } = this.#size;
    const offset = (n: number) => 16 * (n >> 1) * shapes * rows + 8 * (n & 1);
    for (const [n, stages] of [...forward, ...backward].entries()) {
      const packed = pack(stages, 2 * pairs, offset);
      if (!this.#transforms[n]) {
        const offsets = arena.copy(Int32Array, packed.offsets);
        const entries = arena.doubles(packed.entries.length);
        this.#transforms[n] = { entries, record: arena.record(records.Transform, { offsets, entries }) };
      }
      this.#transforms[n].entries.values.set(packed.entries);
    }
    const [eigenvalues, entries] = [this.#banded.eigenvalues.values, this.#arrays.blocks.values];
    for (const [wave, block] of blocks.entries()) {
      const [pair, lane] = [wave >> 1, wave & 1];
      for (const [k, value] of block.values.entries()) eigenvalues[2 * (pair * shapes + k) + lane] = value;
      const both = [...block.forward, ...block.backward].flatMap((row) => [...row]);
      for (const [n, entry] of both.entries()) entries[2 * (pair * both.length + n) + lane] = entry;
    }
  }
}
