// gzip (RFC 1952). A file may be several streams end to end, so its length is known only once it is unpacked.
import { Gunzip } from "fflate";
import { InputError } from "../../errors.ts";
import { type ByteSource, sourceFromBytes } from "../source.ts";
import { readBytes } from "../text.ts";
import { type Allowance, mostFrom } from "./allowance.ts";
import { crc32, feed, viewOf } from "./inflate.ts";

export async function gunzip(source: ByteSource, allowance: Allowance): Promise<ByteSource> {
  const packed = await readBytes(source, mostFrom(Infinity));
  const view = viewOf(packed);
  const pieces: Uint8Array[] = [];
  let [length, crc] = [0, 0];
  const endStream = (end: number) => {
    if (view.getUint32(end - 8, true) !== crc) throw new Error("wrong checksum");
    crc = 0;
  };
  try {
    const decoder = new Gunzip((piece) => {
      allowance.spend(piece.length);
      pieces.push(piece);
      length += piece.length;
      crc = crc32(piece, crc);
    });
    decoder.onmember = endStream;
    feed(decoder, packed, (fed) => {
      if (length > mostFrom(fed)) throw allowance.refusal(mostFrom(fed));
    });
    endStream(packed.length);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`${source.name} is damaged or cut short`);
  }
  const bytes = new Uint8Array(length);
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return sourceFromBytes(source.name, bytes);
}
