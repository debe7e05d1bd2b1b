/** A file as readers see it: named bytes that can be read in pieces, with no file system behind them. */
export interface ByteSource {
  /** The name to use in messages. */
  readonly name: string;
  readonly size: number;
  /** Up to `length` bytes from `offset`; fewer only at the end of the file. */
  read(offset: number, length: number): Promise<Uint8Array>;
  /** For a file that a case opened: its own name once unpacked, without its folder. */
  readonly fileName?: string;
  /** For such a file: opens another by a path from the same folder or archive. It follows no URL. */
  readonly beside?: OpenFile;
}

/** Opens a path written in a case. Rejects with an `InputError` if there is no such file. */
export type OpenFile = (path: string) => Promise<ByteSource>;

export function sourceFromBytes(name: string, bytes: Uint8Array): ByteSource {
  return { name, size: bytes.length, read: async (offset, length) => bytes.subarray(offset, offset + length) };
}

/** The files at a path or a list of paths, opened in turn. */
export async function openAll(paths: string | readonly string[], open: OpenFile): Promise<ByteSource[]> {
  const sources: ByteSource[] = [];
  for (const path of [paths].flat()) sources.push(await open(path));
  return sources;
}

/** Opens files as `open` does, but sees through zip, gzip and tar. The code for that loads with the first file. */
export function unpacking(open: OpenFile): OpenFile {
  let opener: Promise<OpenFile> | undefined;
  return async (path) => {
    opener ??= import("./archive/index.ts").then(({ archiveOpener }) => archiveOpener(open));
    return (await opener)(path);
  };
}
