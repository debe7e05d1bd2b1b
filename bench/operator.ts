import { Helmholtz } from "../src/generated/core.ts";
import { periodicHalo } from "../src/grids/halo.ts";
import { Line } from "../src/grids/line.ts";
import type { Address } from "../src/runtime/address.ts";
import type { Block } from "../src/runtime/arena.ts";
import type { Bed } from "./bed.ts";
import type { Operator } from "./scalar/algebra.ts";

export interface OperatorOptions {
  /** The fraction of cells that are not unknowns. */
  readonly dead?: number;
  /** The size of the horizontal and the vertical couplings, against a mass near 1. */
  readonly sideways?: number;
  readonly upward?: number;
}

export interface RandomOperator extends Readonly<Record<keyof Operator, Block>> {
  readonly address: Address<"Helmholtz">;
  /** Views, good until the arena next grows. */
  arrays(): Operator;
}

/** A Helmholtz operator whose coefficients vary from cell to cell by a factor of three. */
export function randomOperator(bed: Bed, { dead = 0, sideways = 1, upward = 1 }: OperatorOptions = {}): RandomOperator {
  const { runtime, box, lines } = bed;
  const mass = bed.field(() => (bed.random(0, 1) < dead ? 0 : bed.random(0.5, 1.5)));
  const alive = mass.values.slice();
  function couplings(size: number, di: number, dj: number, dk: number): Block {
    const block = bed.field((i, j, k, at) => {
      const low = [lines.x.wrap(i - di), lines.y.wrap(j - dj), k - dk] as const;
      return Math.min(...low) >= 0 && alive[at] && alive[box.index(...low)] ? size * bed.random(0.5, 1.5) : 0;
    });
    const closed = (line: Line) => new Line(line.faces);
    periodicHalo(runtime, box, { ...lines, x: di ? lines.x : closed(lines.x), y: dj ? lines.y : closed(lines.y) })(
      block,
    );
    return block;
  }
  const couplingX = couplings(sideways, 1, 0, 0);
  const couplingY = couplings(sideways, 0, 1, 0);
  const couplingZ = couplings(upward, 0, 0, 1);
  const blocks = { mass, couplingX, couplingY, couplingZ };
  return {
    ...blocks,
    address: runtime.arena.record(Helmholtz, { box: box.address, ...blocks, couplingY: box.is3d ? couplingY : 0 }),
    arrays: () => ({
      mass: mass.values,
      couplingX: couplingX.values,
      couplingY: couplingY.values,
      couplingZ: couplingZ.values,
    }),
  };
}
