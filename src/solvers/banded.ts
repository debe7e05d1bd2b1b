// The banded systems that separation of variables leaves, one for each eigenvalue. See assembly/linear/banded.ts.
import * as records from "../generated/core.ts";
import type { Address } from "../runtime/address.ts";
import type { Block } from "../runtime/arena.ts";
import type { Runtime } from "../runtime/runtime.ts";

interface Kernels {
  factorBanded(begin: number, end: number, systems: Address<"BandedSystems">, scale: number, shift: number): void;
}

/** (shift M + scale (K + λ M)) x = b. The caller fills K, M and λ, and its own kernels call `solveBanded`. */
export class BandedSystems {
  readonly record: Address<"BandedSystems">;
  /** K in skyline form, where `index` places an entry, and the diagonal of M. */
  readonly stiffness: Block<Float64Array>;
  readonly mass: Block<Float64Array>;
  readonly eigenvalues: Block<Float64Array>;
  readonly factor: (scale: number, shift: number) => void;
  readonly #starts = [0];

  /** Row i of K runs from `firstColumns[i]` to the diagonal. There is room for `pairs` pairs of eigenvalues. */
  constructor({ arena, run }: Runtime<Kernels>, firstColumns: readonly number[], pairs: number, denormalGuard: number) {
    const rows = firstColumns.length;
    for (const [row, first] of firstColumns.entries()) this.#starts.push(this.#starts[row] + row + 1 - first);
    const entries = this.#starts[rows];
    this.stiffness = arena.doubles(entries);
    this.mass = arena.doubles(rows);
    this.eigenvalues = arena.doubles(2 * pairs);
    const { stiffness, mass, eigenvalues } = this;
    const skyline = { rows, factors: arena.doubles(2 * pairs * entries), starts: arena.copy(Int32Array, this.#starts) };
    this.record = arena.record(records.BandedSystems, { ...skyline, stiffness, mass, eigenvalues, denormalGuard });
    this.factor = (scale, shift) => run.factorBanded(pairs, this.record, scale, shift);
  }

  /** For `column` ≤ `row`. */
  index(row: number, column: number): number {
    return this.#starts[row + 1] - 1 - row + column;
  }
}
