// Each lane of a vector holds another element: two of f64, or four of f32. Such a group of elements is a batch.
import { load, store } from "../simd";

/** Bytes in one vector. */
export const VECTOR: usize = 16;

/** The bytes in `count` vectors. */
export function vectors(count: i32): usize {
  return <usize>count * VECTOR;
}

export function plus<T>(a: v128, b: v128): v128 {
  return v128.add<T>(a, b);
}

export function minus<T>(a: v128, b: v128): v128 {
  return v128.sub<T>(a, b);
}

export function times<T>(a: v128, b: v128): v128 {
  return v128.mul<T>(a, b);
}

/** a b + c, rounded twice. */
export function timesPlus<T>(a: v128, b: v128, c: v128): v128 {
  return plus<T>(times<T>(a, b), c);
}

/** Copies `count` consecutive numbers of one element into one lane of a batch. */
export function gather<T>(batch: usize, lane: i32, element: usize, count: i32): void {
  const first = batch + <usize>lane * sizeof<T>();
  for (let n = 0; n < count; n++) store<T>(first + vectors(n), load<T>(element + <usize>n * sizeof<T>()));
}

export function scatter<T>(element: usize, batch: usize, lane: i32, count: i32): void {
  const first = batch + <usize>lane * sizeof<T>();
  for (let n = 0; n < count; n++) store<T>(element + <usize>n * sizeof<T>(), load<T>(first + vectors(n)));
}

/** Stores a vector, or adds it to what is there. */
export function write<T>(out: usize, value: v128, adding: bool): void {
  store(out, adding ? plus<T>(load(out), value) : value);
}

/** Copies `count` vectors, or adds them to what is there. */
export function transfer<T>(out: usize, source: usize, count: i32, adding: bool): void {
  for (let at: usize = 0; at < vectors(count); at += VECTOR) write<T>(out + at, load(source + at), adding);
}

/** Multiplies `count` vectors by `scale`, in place. */
export function rescale<T>(values: usize, count: i32, scale: v128): void {
  for (let at = values; at < values + vectors(count); at += VECTOR) store(at, times<T>(load(at), scale));
}
