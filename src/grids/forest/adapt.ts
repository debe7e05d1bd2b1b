// Refinement and coarsening by one level, and the transfer of polynomials from the old cells to the new.
import { Interpolator, tensorPoints } from "../../dg/interpolator.ts";
import type { Rule } from "../../dg/rules.ts";
import type { Forest } from "./forest.ts";

/** The first cell of each family whose members are all leaves. */
function families({ cells, dimension, levels, origins }: Forest): number[] {
  const children = 1 << dimension;
  const firsts: number[] = [];
  for (let cell = 0; cell + children <= cells; cell++) {
    const level = levels[cell];
    if (level === 0 || levels.subarray(cell, cell + children).some((other) => other !== level)) continue;
    const origin = origins.subarray(dimension * cell, dimension * (cell + 1));
    if (origin.every((at) => Number.isInteger(at * (1 << (level - 1))))) firsts.push(cell);
  }
  return firsts;
}

export interface Marks {
  refines(cell: number): boolean;
  /** Whether the family that begins with this cell may become one. */
  merges(first: number): boolean;
}

/** The levels of the next forest, which is as near to the marks as the balance allows. Nothing if none would change. */
export function adaptedLevels(forest: Forest, { refines, merges }: Marks): number[] | undefined {
  const { dimension, levels, twins } = forest;
  const [faces, children] = [2 * dimension, 1 << dimension];
  const wanted = levels.map((level, cell) => level + Number(refines(cell)));
  const familyOf = new Int32Array(forest.cells).fill(-1);
  for (const first of families(forest)) {
    if (!merges(first) || wanted.subarray(first, first + children).some((level) => level > levels[first])) continue;
    wanted.fill(levels[first] - 1, first, first + children);
    familyOf.fill(first, first, first + children);
  }
  for (let settled = false; !settled; ) {
    settled = true;
    for (let halfFace = 0; halfFace < twins.length; halfFace++) {
      if (twins[halfFace] < 0) continue;
      const [cell, neighbour] = [Math.floor(halfFace / faces), Math.floor(twins[halfFace] / faces)];
      if (Math.abs(wanted[cell] - wanted[neighbour]) <= 1) continue;
      const larger = wanted[cell] < wanted[neighbour] ? cell : neighbour;
      if (wanted[larger] < levels[larger]) wanted.fill(levels[larger], familyOf[larger], familyOf[larger] + children);
      else wanted[larger]++;
      settled = false;
    }
  }
  if (wanted.every((level, cell) => level === levels[cell])) return undefined;
  return Array.from(wanted).flatMap((level, cell) => {
    if (level > levels[cell]) return new Array<number>(children).fill(level);
    return level === levels[cell] || familyOf[cell] === cell ? [level] : [];
  });
}

/** Where node n of a cell's polynomial stands: at `start(cell)` + `stride` n. */
export interface Storage {
  readonly values: Float64Array;
  start(cell: number): number;
  readonly stride: number;
}

/** Moves polynomials on a rule's points: exactly to children, and to parents by least squares in the unit cell. */
export function transferOperator(from: Forest, to: Forest, rule: Rule): (source: Storage, target: Storage) => void {
  const { dimension } = from;
  const children = 1 << dimension;
  const basis = new Interpolator(rule.points, dimension);
  const points = tensorPoints(rule.points, dimension);
  const weights = tensorPoints(rule.weights, dimension).map((list) => list.reduce((a, b) => a * b));
  /** [child][child's node][parent's node] */
  const prolongation = Array.from({ length: children }, (_, child) =>
    points.map((point) => basis.moveTo(point.map((at, axis) => (at + ((child >> axis) & 1)) / 2)).weights.slice()),
  );
  return (source, target) => {
    const add = (cell: number, old: number, entry: (i: number, j: number) => number) => {
      const [out, start] = [target.start(cell), source.start(old)];
      for (let i = 0; i < points.length; i++) {
        let sum = 0;
        for (let j = 0; j < points.length; j++) sum += entry(i, j) * source.values[start + j * source.stride];
        target.values[out + i * target.stride] += sum;
      }
    };
    for (let old = 0, cell = 0; old < from.cells; old++, cell++) {
      const change = to.levels[cell] - from.levels[old];
      if (change === 0) {
        const [out, start] = [target.start(cell), source.start(old)];
        for (let n = 0; n < points.length; n++)
          target.values[out + n * target.stride] = source.values[start + n * source.stride];
        continue;
      }
      for (const [child, rows] of prolongation.entries()) {
        if (change > 0) add(cell + child, old, (i, j) => rows[i][j]);
        else add(cell, old + child, (i, j) => (rows[j][i] * weights[j]) / (children * weights[i]));
      }
      if (change > 0) cell += children - 1;
      else old += children - 1;
    }
  };
}
