/** A file as readers see it: named bytes that can be read in pieces, with no file system behind them. */
export interface ByteSource {
  /** The name to use in messages. */
  readonly name: string;
  readonly size: number;
  /** Up to `length` bytes from `offset`; fewer only at the end of the file. */
  read(offset: number, length: number): Promise<Uint8Array>;
}

/** Opens a path written in a case. Rejects with an `InputError` if there is no such file. */
export type OpenFile = (path: string) => Promise<ByteSource>;

export function sourceFromBytes(name: string, bytes: Uint8Array): ByteSource {
  return { name, size: bytes.length, read: async (offset, length) => bytes.subarray(offset, offset + length) };
}
