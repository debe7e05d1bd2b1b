// Moves the element means by the fluxes through edges, with Zalesak's (1979) flux correction if it is wanted.
import { load, store } from "../../simd";
import { add, both, greater, integer, lesser, madd, mul, real, share, sub } from "./pairs";
import { Cells, Edge, Operator } from "./records";
import { CORRECTION, GAIN, LEAST, LOSS, LOW, MOST, RECORD } from "./rows";

function edgeOf(cells: Cells, slot: i32): i32 {
  return integer(cells.edges, slot);
}

/** The change in a cell's content by one edge's flux of means. */
function lowOrder(edge: Edge, sign: v128, flux: usize, values: usize, stride: usize, mean: v128): v128 {
  return mul(sign, madd(both(edge.volume), sub(load(values + <usize>edge.from * stride), mean), v128.load(flux, LOW)));
}

/**
 * Writes the new means to `out`. With `shares`, they are those of the monotone scheme (Restelli, Bonaventura and Sacco
 * 2006, equation 27), and `shares` receives how much correction each can take (their section 4.3).
 */
export function moveMeans(
  begin: i32,
  end: i32,
  cells: Cells,
  operator: Operator,
  values: usize,
  fluxes: usize,
  shares: usize,
  out: usize,
): void {
  const pairs = <usize>cells.pairs;
  const bytes = <usize>cells.size * 16;
  const stride = bytes * pairs;
  const sides = cells.sides;
  const zero = both(0);
  for (let cell = begin; cell < end; cell++) {
    // An interval's third edge is its second again, with no weight.
    const i = edgeOf(cells, sides * cell);
    const j = edgeOf(cells, sides * cell + 1);
    const k = edgeOf(cells, sides * cell + sides - 1);
    const a = operator.edge(i);
    const b = operator.edge(j);
    const c = operator.edge(k);
    const signA = both(a.to === cell ? 1 : -1);
    const signB = both(b.to === cell ? 1 : -1);
    const signC = both(sides === 2 ? 0 : c.to === cell ? 1 : -1);
    const volume = both(real(cells.volumes, cell));
    const inverse = f64x2.div(both(1), volume);
    for (let pair: usize = 0; pair < pairs; pair++) {
      const tracers = values + pair * bytes;
      const at = <usize>cell * stride + pair * bytes;
      const fluxA = fluxes + (i * pairs + pair) * RECORD;
      const fluxB = fluxes + (j * pairs + pair) * RECORD;
      const fluxC = fluxes + (k * pairs + pair) * RECORD;
      const mean = load(values + at);
      const change = add(
        add(lowOrder(a, signA, fluxA, tracers, stride, mean), lowOrder(b, signB, fluxB, tracers, stride, mean)),
        lowOrder(c, signC, fluxC, tracers, stride, mean),
      );
      const one = mul(signA, v128.load(fluxA, CORRECTION));
      const two = mul(signB, v128.load(fluxB, CORRECTION));
      const three = mul(signC, v128.load(fluxC, CORRECTION));
      if (!shares) {
        store(out + at, madd(add(change, add(add(one, two), three)), inverse, mean));
        continue;
      }
      const low = madd(change, inverse, mean);
      store(out + at, low);
      const least = lesser(
        lesser(mean, v128.load(fluxA, LEAST)),
        lesser(v128.load(fluxB, LEAST), v128.load(fluxC, LEAST)),
      );
      const most = greater(
        greater(mean, v128.load(fluxA, MOST)),
        greater(v128.load(fluxB, MOST), v128.load(fluxC, MOST)),
      );
      const gains = add(add(greater(zero, one), greater(zero, two)), greater(zero, three));
      const losses = sub(zero, add(add(lesser(zero, one), lesser(zero, two)), lesser(zero, three)));
      const record = shares + (cell * pairs + pair) * RECORD;
      store(record + GAIN, share(mul(sub(most, low), volume), gains));
      store(record + LOSS, share(mul(sub(low, least), volume), losses));
      store(record + LEAST, least);
      store(record + MOST, most);
    }
  }
}

/** The part of an edge's correction that both of its cells can take. */
function allowed(flux: usize, from: usize, to: usize): v128 {
  const correction = v128.load(flux, CORRECTION);
  const forward = lesser(v128.load(to, GAIN), v128.load(from, LOSS));
  const backward = lesser(v128.load(from, GAIN), v128.load(to, LOSS));
  return mul(correction, v128.bitselect(forward, backward, f64x2.gt(correction, both(0))));
}

/** Adds to the means in `out` the corrections that `shares` allows. */
export function correctMeans(
  begin: i32,
  end: i32,
  cells: Cells,
  operator: Operator,
  fluxes: usize,
  shares: usize,
  out: usize,
): void {
  const row = <usize>cells.pairs * RECORD;
  const bytes = <usize>cells.size * 16;
  const sides = cells.sides;
  let mean = out + <usize>begin * cells.pairs * bytes;
  for (let cell = begin; cell < end; cell++) {
    const i = edgeOf(cells, sides * cell);
    const j = edgeOf(cells, sides * cell + 1);
    const k = edgeOf(cells, sides * cell + sides - 1);
    const a = operator.edge(i);
    const b = operator.edge(j);
    const c = operator.edge(k);
    const inverse = 1 / real(cells.volumes, cell);
    const byA = both(a.to === cell ? inverse : -inverse);
    const byB = both(b.to === cell ? inverse : -inverse);
    const byC = both(sides === 2 ? 0 : c.to === cell ? inverse : -inverse);
    for (let at: usize = 0; at < row; at += RECORD, mean += bytes) {
      const flux = fluxes + at;
      const own = shares + at;
      let sum = mul(byA, allowed(flux + i * row, own + a.from * row, own + a.to * row));
      sum = madd(byB, allowed(flux + j * row, own + b.from * row, own + b.to * row), sum);
      sum = madd(byC, allowed(flux + k * row, own + c.from * row, own + c.to * row), sum);
      // Only rounding errors are cut off here, lest they add up over many steps.
      store(
        mean,
        lesser(greater(add(load(mean), sum), v128.load(own + cell * row, LEAST)), v128.load(own + cell * row, MOST)),
      );
    }
  }
}

/** Adds to each ghost's account `weight` times what has left the domain for it. */
export function countOutflow(
  begin: i32,
  end: i32,
  cells: Cells,
  operator: Operator,
  values: usize,
  fluxes: usize,
  shares: usize,
  weight: f64,
  accounts: usize,
): void {
  const pairs = cells.pairs;
  for (let ghost = begin; ghost < end; ghost++) {
    const index = edgeOf(cells, cells.sides * (cells.count + ghost));
    const edge = operator.edge(index);
    const signed = both(edge.to < cells.count ? -weight : weight);
    for (let pair = 0; pair < pairs; pair++) {
      const flux = fluxes + <usize>(index * pairs + pair) * RECORD;
      const from = <usize>(edge.from * pairs + pair);
      const to = <usize>(edge.to * pairs + pair);
      const low = madd(both(edge.volume), load(values + from * 16 * cells.size), v128.load(flux, LOW));
      const correction = shares
        ? allowed(flux, shares + from * RECORD, shares + to * RECORD)
        : v128.load(flux, CORRECTION);
      const account = accounts + <usize>(ghost * pairs + pair) * 16;
      store(account, madd(signed, add(low, correction), load(account)));
    }
  }
}
