// The Legendre basis and its Gauss points, for every degree that an element may take.
import { legendreBasis } from "../../dg/bases.ts";
import { gaussRule } from "../../dg/rules.ts";
import { storeMatrix, storeSplats, tabulate, transpose } from "../../dg/tables.ts";
import * as records from "../../generated/shallow-water-dg.ts";
import type { Arena } from "../../runtime/arena.ts";

function storeBasisTables(arena: Arena, size: number) {
  const { rule, values, derivative } = tabulate(legendreBasis(size - 1), gaussRule(size));
  const weighted = values.map((row, q) => row.map((value) => value * rule.weights[q]));
  return arena.record(records.BasisTables, {
    toNodes: storeMatrix(arena, values),
    toModes: storeMatrix(arena, transpose(weighted)),
    derivative: storeMatrix(arena, derivative),
    points: storeSplats(arena, rule.points),
    weights: storeSplats(arena, rule.weights),
  });
}

/** The tables of the `Basin` record, for up to `max` modes along an axis. */
export function storeLegendreTables(arena: Arena, max: number) {
  const endValues = legendreBasis(max).values(1);
  const modes = Array.from({ length: max }, (_, k) => k);
  const recurrence = modes.flatMap((k) => [
    (endValues[k + 1] * endValues[k]) / (k + 1),
    k && (k * endValues[k + 1]) / ((k + 1) * endValues[k - 1]),
  ]);
  return {
    basisTables: arena.copy(Int32Array, [0, ...[...modes, max].map((k) => storeBasisTables(arena, k + 1))]),
    endValues: storeSplats(arena, endValues),
    recurrence: storeSplats(arena, recurrence),
  };
}
