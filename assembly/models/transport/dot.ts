import { get, madd, splat, sumOfPair } from "../../simd";
import { storeAt } from "./records";

/** Entries in a work item. */
export const DOT_BLOCK: i32 = 1024;

/**
 * Each item's part of x · y, for the projection of the wind. The core's dot product adds in another order, which would
 * change the last bits of ψ, and so of every run that gives its flow as u and v.
 */
export function dotSerial(begin: i32, end: i32, sums: usize, x: usize, y: usize): void {
  for (let item = begin; item < end; item++) {
    let sum = splat(0);
    for (let at = item * DOT_BLOCK * 8; at < (item + 1) * DOT_BLOCK * 8; at += 16) sum = madd(get(x + at), get(y + at), sum);
    storeAt(sums, item, sumOfPair(sum));
  }
}
