// Zip files (PKWARE's APPNOTE, sections 4.3 and 4.5.3). Only the directory and the members asked for are read.
import { InputError } from "../../errors.ts";
import { printable } from "../../messages.ts";
import { type ByteSource, sourceFromBytes } from "../source.ts";
import type { Allowance, Members } from "./allowance.ts";
import { crc32, inflate, viewOf } from "./inflate.ts";

const [END, ZIP64_LOCATOR, ENTRY] = [0x06054b50, 0x07064b50, 0x02014b50];
/** The end record, with the longest comment and a Zip64 locator. */
const TAIL = 22 + 0xffff + 20;
/** Stands for a number that is in the Zip64 field. */
const WIDE = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

interface Entry {
  readonly path: string;
  readonly encrypted: boolean;
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

export async function zipMembers(source: ByteSource, allowance: Allowance): Promise<Members> {
  const damaged = (error: unknown): never => {
    throw error instanceof InputError ? error : new InputError(`${source.name} is damaged or cut short`);
  };
  const entries = await readDirectory(source).catch(damaged);
  return new Map(
    entries.map((entry) => {
      let member: Promise<ByteSource> | undefined;
      return [entry.path, () => (member ??= extract(source, entry, allowance).catch(damaged))];
    }),
  );
}

async function exactly(source: ByteSource, offset: number, length: number): Promise<Uint8Array> {
  if (offset + length > source.size) throw new RangeError("beyond the end");
  return source.read(offset, length);
}

const wide = (view: DataView, at: number) => Number(view.getBigUint64(at, true));

async function readDirectory(source: ByteSource): Promise<Entry[]> {
  const tail = viewOf(await source.read(Math.max(0, source.size - TAIL), Math.min(source.size, TAIL)));
  let end = tail.byteLength - 22;
  while (tail.getUint32(end, true) !== END) end--;
  let [length, start] = [tail.getUint32(end + 12, true), tail.getUint32(end + 16, true)];
  if (end >= 20 && tail.getUint32(end - 20, true) === ZIP64_LOCATOR) {
    const record = viewOf(await exactly(source, wide(tail, end - 12), 56));
    [length, start] = [wide(record, 40), wide(record, 48)];
  }
  const bytes = await exactly(source, start, length);
  const view = viewOf(bytes);
  const short = (at: number) => view.getUint16(at, true);
  const entries: Entry[] = [];
  for (let at = 0; at < length; at += 46 + short(at + 28) + short(at + 30) + short(at + 32)) {
    if (view.getUint32(at, true) !== ENTRY) throw new RangeError("no entry");
    const extras = at + 46 + short(at + 28);
    let extra = extras;
    while (extra + 4 <= extras + short(at + 30) && short(extra) !== 1) extra += 4 + short(extra + 2);
    let widened = 0;
    const [size, packedSize, offset] = [24, 20, 42]
      .map((place) => view.getUint32(at + place, true))
      .map((value) => (value === WIDE ? wide(view, extra + 4 + 8 * widened++) : value));
    const written = new TextDecoder().decode(bytes.subarray(at + 46, extras));
    const path = written.replaceAll("\\", "/").replace(/^\.\//, "");
    const [encrypted, method, crc] = [short(at + 8) % 2 === 1, short(at + 10), view.getUint32(at + 16, true)];
    if (!path.endsWith("/")) entries.push({ path, encrypted, method, crc, size, packedSize, offset });
  }
  return entries;
}

async function extract(source: ByteSource, entry: Entry, allowance: Allowance): Promise<ByteSource> {
  const { method, size, packedSize, offset } = entry;
  const name = `${source.name}/${printable(entry.path)}`;
  if (entry.encrypted || (method !== STORED && method !== DEFLATED)) {
    throw new InputError(`${name} is ${entry.encrypted ? "encrypted" : "not packed by deflate"}; unpack it first`);
  }
  allowance.spend(Math.max(size, packedSize));
  const header = viewOf(await exactly(source, offset, 30));
  const packed = await exactly(
    source,
    offset + 30 + header.getUint16(26, true) + header.getUint16(28, true),
    packedSize,
  );
  const bytes = method === STORED ? packed : inflate(packed, size, "raw");
  if (bytes.length !== size || crc32(bytes) !== entry.crc) throw new RangeError("wrong checksum");
  return sourceFromBytes(name, bytes);
}
