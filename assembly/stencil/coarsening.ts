// Multigrid transfers between a Helmholtz operator and one with half the cells along x, y or both.
//
// A fine cell takes its parent's value plus, along each halved axis, a fraction of the difference to the parent's nearer
// neighbour. Restriction is the transpose, which keeps the cycle symmetric. All kernels take coarse tiles.
import { Box } from "../box";
import {
  add,
  broadcast,
  div,
  evens,
  iota,
  LANE,
  LANES,
  load,
  loadAt,
  madd,
  max,
  min,
  mul,
  odds,
  splat,
  store,
  sub,
  where,
  zipHigh,
  zipLow,
} from "../simd";
import { Helmholtz } from "./helmholtz";

@unmanaged
export class Coarsening {
  fine!: Helmholtz;
  coarse!: Helmholtz;
  /** At each coarse face, the distance between the fine centres over that between the coarse ones. */
  ratioX!: usize;
  ratioY!: usize;
  /** The prolongation weight across each coarse face; null along an axis that is not halved. */
  weightX!: usize;
  weightY!: usize;

  /** Where the children of coarse cell (i, j, k) start. */
  children(i: i32, j: i32, k: i32): usize {
    return this.fine.box.offset(this.weightX ? 2 * i : i, this.weightY ? 2 * j : j, k);
  }

  /** Bytes to the second row of children; zero if there is only one. */
  secondRow(j: i32): usize {
    const box: Box = this.fine.box;
    return this.weightY !== 0 && 2 * j + 1 < box.ny ? box.plane : 0;
  }
}

function westChildren(address: usize): v128 {
  return evens(load(address), load(address + 16));
}

function eastChildren(address: usize): v128 {
  return odds(load(address), load(address + 16));
}

function sumOfRow(address: usize, halved: bool): v128 {
  return halved ? add(westChildren(address), eastChildren(address)) : load(address);
}

function sumOfChildren(address: usize, halved: bool, second: usize): v128 {
  const first = sumOfRow(address, halved);
  return second ? add(first, sumOfRow(address + second, halved)) : first;
}

function westFaces(address: usize, halved: bool): v128 {
  return halved ? westChildren(address) : load(address);
}

/** Builds the coarse operator from the fine one, as if it had been discretised on the coarse cells. */
export function coarsenOperator(begin: i32, end: i32, step: Coarsening): void {
  const fine = step.fine;
  const coarse = step.coarse;
  const box = coarse.box;
  const halved = step.weightX !== 0;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const second = step.secondRow(j);
    const stop = box.tileEnd(tile);
    for (let k = 0; k < box.nz; k++) {
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const from = step.children(i, j, k);
        const inside = sub(splat(<f32>box.nx), iota(i));
        store(coarse.mass + at, where(inside, sumOfChildren(fine.mass + from, halved, second)));
        store(coarse.couplingZ + at, where(inside, sumOfChildren(fine.couplingZ + from, halved, second)));
        let west = westFaces(fine.couplingX + from, halved);
        if (second) west = add(west, westFaces(fine.couplingX + from + second, halved));
        store(coarse.couplingX + at, where(inside, mul(west, loadAt(step.ratioX, i))));
        if (!box.plane) continue;
        store(
          coarse.couplingY + at,
          where(inside, mul(sumOfRow(fine.couplingY + from, halved), broadcast(step.ratioY, j))),
        );
      }
    }
  }
}

/** A quarter, as in linear interpolation, between like cells; less where terrain leaves one of them much smaller. */
function weight(coupling: usize, mass: usize, stride: usize): v128 {
  const own = load(mass);
  const other = load(mass - stride);
  return where(load(coupling), div(mul(splat(0.25), min(own, other)), max(own, other)));
}

/** Sets the weights from the coarse operator, whose mass is zero in the halo. */
export function prolongationWeights(begin: i32, end: i32, step: Coarsening): void {
  const coarse = step.coarse;
  const box = coarse.box;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k < box.nz; k++) {
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        if (step.weightX) store(step.weightX + at, weight(coarse.couplingX + at, coarse.mass + at, LANE));
        if (step.weightY) store(step.weightY + at, weight(coarse.couplingY + at, coarse.mass + at, box.plane));
      }
    }
  }
}

function restrictRow(address: usize, weights: usize): v128 {
  const west = westChildren(address);
  const east = eastChildren(address);
  const fromWest = mul(load(weights), sub(westChildren(address - LANE), west));
  const fromEast = mul(load(weights + LANE), sub(eastChildren(address + LANE), east));
  return add(add(west, east), add(fromWest, fromEast));
}

export function restrict(begin: i32, end: i32, step: Coarsening, fine: usize, coarse: usize): void {
  const box = step.coarse.box;
  const plane = box.plane;
  const finePlane = step.fine.box.plane;
  const weightX = step.weightX;
  const weightY = step.weightY;
  const halved = weightX !== 0;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const second = step.secondRow(j);
    const start = box.tileStart(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k < box.nz; k++) {
      let from = fine + step.children(start, j, k);
      for (let i = start, at = box.offset(i, j, k); i < stop; i += LANES, at += 16, from += halved ? 32 : 16) {
        let sum = halved ? restrictRow(from, weightX + at) : load(from);
        if (second) {
          sum = add(sum, halved ? restrictRow(from + second, weightX + at) : load(from + second));
          const fromNorth = sub(sumOfRow(from + 2 * second, halved), sumOfRow(from + second, halved));
          sum = madd(load(weightY + at + plane), fromNorth, sum);
        }
        if (weightY)
          sum = madd(load(weightY + at), sub(sumOfRow(from - finePlane, halved), sumOfRow(from, halved)), sum);
        store(coarse + at, sum);
      }
    }
  }
}

function addToRow(address: usize, middle: v128, west: v128, east: v128, halved: bool, eightFit: bool): void {
  if (!halved) {
    store(address, add(load(address), middle));
    return;
  }
  const even = add(middle, west);
  const odd = add(middle, east);
  store(address, add(load(address), zipLow(even, odd)));
  if (eightFit) store(address + 16, add(load(address + 16), zipHigh(even, odd)));
}

/** Adds the coarse correction to the fine field. */
export function prolong(begin: i32, end: i32, step: Coarsening, coarse: usize, fine: usize): void {
  const box = step.coarse.box;
  const plane = box.plane;
  const fineWidth = step.fine.box.nx;
  const weightX = step.weightX;
  const weightY = step.weightY;
  const halved = weightX !== 0;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const second = step.secondRow(j);
    const start = box.tileStart(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k < box.nz; k++) {
      let to = fine + step.children(start, j, k);
      for (let i = start, at = box.offset(i, j, k); i < stop; i += LANES, at += 16, to += halved ? 32 : 16) {
        const own = load(coarse + at);
        const west = halved ? mul(load(weightX + at), sub(load(coarse + at - LANE), own)) : own;
        const east = halved ? mul(load(weightX + at + LANE), sub(load(coarse + at + LANE), own)) : own;
        const eightFit = 2 * i + LANES < fineWidth;
        const south = weightY ? madd(load(weightY + at), sub(load(coarse + at - plane), own), own) : own;
        addToRow(to, south, west, east, halved, eightFit);
        if (!second) continue;
        const north = madd(load(weightY + at + plane), sub(load(coarse + at + plane), own), own);
        addToRow(to + second, north, west, east, halved, eightFit);
      }
    }
  }
}
