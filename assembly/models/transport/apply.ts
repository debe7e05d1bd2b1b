// Applies an operator to every tracer, two to a vector.
// Means enter only as differences, so a constant stays the same to the last bit.
import { load, store } from "../../simd";
import { both, flush, madd, sub } from "./pairs";
import { Cells, Operator } from "./records";
import { multiply, multiplyThree, RECORD, sweep, sweepThree } from "./rows";

/** The fluxes through edges. That of the means leaves out the edge's volume times the mean just upstream. */
export function sweepEdges(
  begin: i32,
  end: i32,
  cells: Cells,
  operator: Operator,
  scale: f64,
  values: usize,
  fluxes: usize,
): void {
  const size = cells.size;
  const pairs = cells.pairs;
  const stride = <usize>(16 * size * pairs);
  let out = fluxes + <usize>begin * pairs * RECORD;
  for (let index = begin; index < end; index++) {
    const edge = operator.edge(index);
    let at = values;
    for (; size === 3 && at + 48 < values + stride; at += 96, out += 2 * RECORD) {
      sweepThree(true, edge, at, stride, both(scale), out);
    }
    for (; at < values + stride; at += 16 * size, out += RECORD) {
      if (size === 3) sweepThree(false, edge, at, stride, both(scale), out);
      else sweep(size, edge, at, stride, both(scale), out);
    }
  }
}

/**
 * Completes `out` with the coefficients that the blocks give, and moves it the share `blend` of the way to `base`, as a
 * Runge-Kutta stage does. Raises the flag at `unsound` if a result is not finite.
 */
export function moveMoments(
  begin: i32,
  end: i32,
  cells: Cells,
  operator: Operator,
  scale: f64,
  values: usize,
  blend: f64,
  base: usize,
  out: usize,
  unsound: usize,
): void {
  const size = cells.size;
  const stride = <usize>(16 * size * cells.pairs);
  const lowest = operator.lowest;
  const keep = both(operator.keep);
  const factor = both(scale);
  const isUsual = size === 3 && lowest === 1;
  let faults = both(0);
  for (let cell = begin; cell < end; cell++) {
    const start = operator.row(cell).start;
    const stop = operator.row(cell).end;
    const here = <usize>cell * stride;
    let pair: usize = 0;
    for (; isUsual && pair + 48 < stride; pair += 96) {
      multiplyThree(true, start, stop, values + pair, stride, values + here + pair, keep, factor, out + here + pair);
    }
    for (; pair < stride; pair += 16 * size) {
      const own = values + here + pair;
      if (isUsual) multiplyThree(false, start, stop, values + pair, stride, own, keep, factor, out + here + pair);
      else multiply(size, lowest, start, stop, values + pair, stride, own, keep, factor, out + here + pair);
    }
    for (let at = here; at < here + stride; at += 16) {
      let value = load(out + at);
      if (blend > 0) value = madd(sub(load(base + at), value), both(blend), value);
      faults = v128.or(faults, sub(value, value));
      store(out + at, flush(value));
    }
  }
  if (v128.any_true(faults)) store<i32>(unsound, 1);
}
