/** Bytes that can be read and written at any offset: a file, or memory. */
export interface ByteStore {
  /** The name to use in messages. */
  readonly name: string;
  size(): number;
  /** Exactly `length` bytes, which must lie within the store. */
  read(offset: number, length: number): Uint8Array;
  write(offset: number, bytes: Uint8Array): void;
  truncate(size: number): void;
}

export class MemoryStore implements ByteStore {
  readonly name: string;
  #buffer: Uint8Array;
  #size: number;

  constructor(name: string, bytes: Uint8Array = new Uint8Array()) {
    this.name = name;
    this.#buffer = bytes;
    this.#size = bytes.length;
  }

  /** A view of the contents, good until the next write. */
  get bytes(): Uint8Array {
    return this.#buffer.subarray(0, this.#size);
  }

  size(): number {
    return this.#size;
  }

  read(offset: number, length: number): Uint8Array {
    return this.bytes.subarray(offset, offset + length);
  }

  write(offset: number, bytes: Uint8Array): void {
    const end = offset + bytes.length;
    if (end > this.#buffer.length) {
      const larger = new Uint8Array(Math.max(end, 2 * this.#buffer.length));
      larger.set(this.bytes);
      this.#buffer = larger;
    }
    this.#buffer.set(bytes, offset);
    this.#size = Math.max(this.#size, end);
  }

  truncate(size: number): void {
    this.#size = Math.min(this.#size, size);
  }
}
