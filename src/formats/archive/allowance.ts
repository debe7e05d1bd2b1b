// How much a file may swell when it is unpacked.
import { InputError } from "../../errors.ts";
import type { ByteSource } from "../source.ts";

const MIB = 1 << 20;
/** A flat SRTM tile of 25 MiB packs a thousandfold, so this much is allowed whatever the ratio. */
const ALWAYS = 64 * MIB;
const RATIO = 100;
const MOST = 1024 * MIB;

/** The files in an archive, by their paths. Each is unpacked when it is called for. */
export type Members = ReadonlyMap<string, () => Promise<ByteSource>>;

/** The most bytes that may come of so many packed ones. */
export const mostFrom = (packed: number) => Math.min(MOST, ALWAYS + RATIO * packed);

/** All the layers and members of one file draw on one allowance, so that nesting gains a bomb nothing. */
export class Allowance {
  readonly #name: string;
  readonly #limit: number;
  #spent = 0;

  constructor({ name, size }: ByteSource) {
    this.#name = name;
    this.#limit = mostFrom(size);
  }

  /** Throws unless there is room for so many more bytes. */
  check(bytes: number): void {
    if (this.#spent + bytes > this.#limit) throw this.refusal(this.#limit);
  }

  spend(bytes: number): void {
    this.check(bytes);
    this.#spent += bytes;
  }

  refusal(limit: number): InputError {
    const size = `${Math.floor(limit / MIB)} MiB`;
    return new InputError(
      `${this.#name} unpacks to over ${size}, the limit for its size; if it is sound, unpack it first`,
    );
  }
}
