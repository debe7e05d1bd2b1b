// Each lane of a vector holds another element: two of f64, or four of f32. Such a group of elements is a batch.
import { add, load, mul, store, VECTOR, vectors } from "../simd";

/** Stores a vector, or adds it to what is there. */
export function write<T>(out: usize, value: v128, adding: bool): void {
  store(out, adding ? add<T>(load(out), value) : value);
}

/** Copies `count` vectors, or adds them to what is there. */
export function transfer<T>(out: usize, source: usize, count: i32, adding: bool): void {
  for (let at: usize = 0; at < vectors(count); at += VECTOR) write<T>(out + at, load(source + at), adding);
}

/** Multiplies `count` vectors by `scale`, in place. */
export function rescale<T>(values: usize, count: i32, scale: v128): void {
  for (let at = values; at < values + vectors(count); at += VECTOR) store(at, mul<T>(load(at), scale));
}
