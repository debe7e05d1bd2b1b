// Deflate, in steps small enough that a stream which lies about its length is stopped early.
import { Inflate, Unzlib } from "fflate";

/** A byte of deflate stands for at most 1032, so one step gives at most 16 MiB. */
const STEP = 1 << 14;

/** Feeds a stream to a decoder, and calls `after` each step with the number of bytes fed so far. */
export function feed(decoder: Pick<Inflate, "push">, packed: Uint8Array, after = (_fed: number) => {}): void {
  for (let from = 0; from < packed.length; from += STEP) {
    decoder.push(packed.subarray(from, from + STEP), from + STEP >= packed.length);
    after(from + STEP);
  }
}

/** Throws a plain `Error` if the stream is damaged, or holds more than `most` bytes. */
export function inflate(packed: Uint8Array, most: number, wrapper: "raw" | "zlib"): Uint8Array {
  const bytes = new Uint8Array(Math.min(most, 1032 * packed.length));
  let length = 0;
  const decoder = new (wrapper === "raw" ? Inflate : Unzlib)((piece) => {
    if (length + piece.length > most) throw new Error("it holds more than it declares");
    bytes.set(piece, length);
    length += piece.length;
  });
  feed(decoder, packed);
  return bytes.subarray(0, length);
}

const CRC_TABLE = new Int32Array(256).map((_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

/** The CRC-32 of zip and gzip, which fflate does not check. `before` is that of the bytes ahead of these. */
export function crc32(bytes: Uint8Array, before = 0): number {
  let crc = ~before;
  for (let i = 0; i < bytes.length; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

export const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
