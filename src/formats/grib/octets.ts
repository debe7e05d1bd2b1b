// The numbers of a GRIB section, and streams of bits. Whatever would run past the end is a damaged file.
import { InputError } from "../../errors.ts";

/** 2ⁿ, exactly. */
export function powerOfTwo(n: number): number {
  let power = 1;
  for (let left = Math.min(Math.abs(n), 1100); left > 0; left--) power *= n > 0 ? 2 : 0.5;
  return power;
}

export const powerOfTen = (n: number) => Number(`1e${n}`);

export const damaged = (problem: string) => new InputError(`it is damaged: ${problem}`);

/** Octets are numbered from 1, as in the WMO's Manual on Codes. */
export class Section {
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  unsigned(octet: number, length = 1): number {
    if (octet + length - 1 > this.bytes.length) throw damaged("a section is too short");
    return this.bytes.subarray(octet - 1, octet - 1 + length).reduce((value, byte) => 256 * value + byte, 0);
  }

  /** GRIB has a sign bit, not two's complement. */
  signed(octet: number, length = 1): number {
    const [value, sign] = [this.unsigned(octet, length), powerOfTwo(8 * length - 1)];
    return value >= sign ? sign - value : value;
  }

  /** All bits set. */
  isMissing(octet: number, length = 1): boolean {
    return this.unsigned(octet, length) === powerOfTwo(8 * length) - 1;
  }

  ieee(octet: number): number {
    return new Float32Array(Uint32Array.of(this.unsigned(octet, 4)).buffer)[0];
  }

  /** IBM's single precision, with an exponent of 16. */
  ibm(octet: number): number {
    const first = this.unsigned(octet);
    return (first & 0x80 ? -1 : 1) * this.unsigned(octet + 1, 3) * powerOfTwo(4 * ((first & 0x7f) - 64) - 24);
  }
}

export class Bits {
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** An unsigned number of up to 53 bits. */
  take(count: number): number {
    const end = this.#at + count;
    if (end > 8 * this.#bytes.length) throw damaged("its data end early");
    let value = 0;
    for (let at = this.#at; at < end; ) {
      const offset = at % 8;
      const width = Math.min(8 - offset, end - at);
      value = value * (1 << width) + ((this.#bytes[(at - offset) / 8] >> (8 - offset - width)) & ((1 << width) - 1));
      at += width;
    }
    this.#at = end;
    return value;
  }

  /** The number of zeros before the next one. */
  unary(): number {
    let zeros = 0;
    while (this.take(1) === 0) zeros++;
    return zeros;
  }

  /** `count` numbers of `width` bits, and then the padding to a whole octet. */
  list(count: number, width: number): Float64Array {
    if (this.#at + count * width > 8 * this.#bytes.length) throw damaged("its data end early");
    const values = new Float64Array(count);
    for (let n = 0; n < count && width > 0; n++) values[n] = this.take(width);
    this.align();
    return values;
  }

  align(): void {
    this.#at = 8 * Math.ceil(this.#at / 8);
  }
}
