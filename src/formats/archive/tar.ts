// Tar files (POSIX ustar, with the long names of pax and GNU). Links are left out.
import { InputError } from "../../errors.ts";
import { printable } from "../../messages.ts";
import type { ByteSource } from "../source.ts";
import type { Members } from "./allowance.ts";

const BLOCK = 512;
const LONGEST_NAME = 1 << 16;

const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes).split("\0", 1)[0];

export async function tarMembers(source: ByteSource): Promise<Members> {
  const members = new Map<string, () => Promise<ByteSource>>();
  let longName: string | undefined;
  for (let at = 0; at + BLOCK <= source.size; ) {
    const header = await source.read(at, BLOCK);
    if (header[0] === 0) break;
    const field = (from: number, length: number) => text(header.subarray(from, from + length));
    const [start, size, kind] = [at + BLOCK, Number.parseInt(field(124, 12), 8), field(156, 1)];
    if (!(size >= 0 && start + size <= source.size)) throw new InputError(`${source.name} is damaged or cut short`);
    at = start + BLOCK * Math.ceil(size / BLOCK);
    if (kind === "L" || kind === "x") {
      const record = text(await source.read(start, Math.min(size, LONGEST_NAME)));
      longName = kind === "L" ? record : /^\d+ path=(.*)$/m.exec(record)?.[1];
      continue;
    }
    const folder = field(257, 6) === "ustar" ? field(345, 155) : "";
    const path = (longName ?? `${folder && `${folder}/`}${field(0, 100)}`).replace(/^\.\//, "");
    longName = undefined;
    if (kind !== "0" && kind !== "") continue;
    members.set(path, async () => ({
      name: `${source.name}/${printable(path)}`,
      size,
      read: (offset, length) => source.read(start + offset, Math.max(0, Math.min(length, size - offset))),
    }));
  }
  return members;
}
