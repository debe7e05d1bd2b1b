// Each face on a side of the basin has a ghost element, whose traces hold what the side prescribes.
import type { Address } from "../../runtime/address.ts";
import type { Block } from "../../runtime/arena.ts";
import type { Domain } from "./domain.ts";
import { KINDS } from "./sides.ts";

export interface Traces {
  readonly surface: Block<Float64Array>;
  readonly flux: Block<Float64Array>;
  readonly record: Address<"Traces">;
}

export class Ghosts {
  /** Of each element, to the west, south, east and north. Ghosts are numbered after the elements. */
  readonly neighbours: Int32Array;
  readonly kinds: number[] = [];
  readonly #domain: Domain;
  /** For each side, its ghosts in order along it. */
  readonly #alongSides: number[][] = [[], [], [], []];
  #filled = false;

  constructor(domain: Domain) {
    const { x, y, sides } = domain;
    const count = x.cells * y.cells;
    this.#domain = domain;
    this.neighbours = new Int32Array(4 * count).map((_, n) => {
      const [element, side] = [n >> 2, n % 4];
      const [line, stride] = side % 2 ? [y, x.cells] : [x, 1];
      const cell = Math.floor(element / stride) % line.cells;
      const next = line.wrap(cell + (side < 2 ? -1 : 1));
      if (next >= 0) return element + (next - cell) * stride;
      const ghost = count + this.kinds.push(KINDS[sides[side].kind]) - 1;
      this.#alongSides[side].push(ghost);
      return ghost;
    });
  }

  /** Writes the sides' values at `time` into the traces of the state. */
  fill(traces: Traces, time: number): void {
    const { sides, projection, surface } = this.#domain;
    const { size } = projection;
    sides.forEach(({ kind, value, steady }, side) => {
      if (!value || (steady && this.#filled)) return;
      const values = (side % 2 ? projection.x : projection.y).map((along) =>
        kind === "level" ? value(along, time) - surface.offset : (side < 2 ? 1 : -1) * value(along, time),
      );
      const out = (kind === "level" ? traces.surface : traces.flux).values;
      this.#alongSides[side].forEach((ghost, cell) => {
        for (let k = 0; k < size; k++) {
          const at = 4 * (ghost * size + k);
          out.fill(projection.mode(k, values, cell * (size + 1), 1), at, at + 4);
        }
      });
    });
    this.#filled = true;
  }
}
