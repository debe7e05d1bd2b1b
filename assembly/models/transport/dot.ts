import { numbers, sumOfPair } from "../../simd";
import { dotLanes } from "../../vector/flat";
import { setElement } from "./records";

/** Entries in a work item. */
export const DOT_BLOCK: i32 = 1024;

/** Each item's part of x · y. `dotFlat64` adds in another order, which would change the bits of a projected wind. */
export function dotSerial(begin: i32, end: i32, sums: usize, x: usize, y: usize): void {
  for (let item = begin, at = numbers(begin * DOT_BLOCK); item < end; item++, at += numbers(DOT_BLOCK)) {
    setElement(sums, item, sumOfPair(dotLanes(x + at, y + at, numbers(DOT_BLOCK))));
  }
}
