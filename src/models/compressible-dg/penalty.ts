// The acoustic penalty P in the Rusanov flux, which is stiff, and couples only coincident nodes.
import * as records from "../../generated/compressible-dg.ts";
import type { NodalAxis } from "./nodal-axis.ts";
import type { Field, Slice } from "./slice.ts";

/** Multiplies a field of `count` components by 1 + α P, or by its inverse, in place. */
export type ApplyPenalty = (field: Field, count: number, alpha: number, inverse: boolean) => void;

/** Each distinct point along an axis, by its nodes in the elements before and after it, which may be the same. */
function pointsOf(axis: NodalAxis) {
  return Array.from(axis.weights).flatMap((weight, low) => {
    const coincident = axis.coincident(low);
    if (coincident < 0) return [{ low, high: low, rate: 0, fraction: 0 }];
    const [first, second] = [0.5 / weight, 0.5 / axis.weights[coincident]];
    return low % axis.nodes1d === 0
      ? []
      : [{ low, high: coincident, rate: first + second, fraction: first / (first + second) }];
  });
}

export function createPenalty({ runtime, domain: { x, z }, base, slots }: Slice): ApplyPenalty {
  const columns = pointsOf(x);
  const list = pointsOf(z).flatMap((level) =>
    columns
      .filter(({ rate }) => rate + level.rate > 0)
      .map((column) => {
        const nodes = [level.low, level.high].flatMap((k) => [column.low, column.high].map((i) => k * x.size + i));
        const [a, b, c, d] = nodes.map((node) => slots[node]);
        const speed = base.soundSpeed[nodes[0]];
        const rates = { rateX: speed * column.rate, rateZ: speed * level.rate * base.invJacobian[nodes[0]] };
        return { a, b, c, d, ...rates, fractionX: column.fraction, fractionZ: level.fraction };
      }),
  );
  const junctions = runtime.arena.records(records.Junction, list);
  const penalty = runtime.arena.record(records.Penalty, { junctions, total: list.length });
  const items = Math.ceil(list.length / records.JUNCTIONS_PER_ITEM);
  return (field, count, alpha, inverse) => runtime.run.applyPenalty(items, penalty, field, count, alpha, inverse);
}
