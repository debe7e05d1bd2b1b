// Files on disk, as readers see them.
import { open, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { InputError } from "../errors.ts";
import type { ByteSource } from "../formats/source.ts";
import { printable } from "../messages.ts";

/** The most that one system call will read. */
const LARGEST_READ = 1 << 30;

const REASONS: Record<string, string | undefined> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EACCES: "permission to read it is denied",
};

/** The file at `path`, relative to `directory`. It is open only during a read, so there is nothing to close. */
export async function openFile(path: string, directory = "."): Promise<ByteSource> {
  const name = printable(path);
  const location = resolve(directory, path);
  const refuse = (reason: string): never => {
    throw new InputError(`${name}: ${reason}${location === path ? "" : ` (${printable(location)})`}`);
  };
  const unreadable = ({ code = "" }: NodeJS.ErrnoException) => refuse(REASONS[code] ?? `it cannot be read: ${code}`);

  const status = await stat(location).catch(unreadable);
  if (!status.isFile()) refuse(status.isDirectory() ? "this is a folder, not a file" : "this is not an ordinary file");
  const { size } = status;

  async function read(offset: number, length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
    const file = await open(location).catch(unreadable);
    try {
      for (let done = 0; done < bytes.length; ) {
        const piece = Math.min(bytes.length - done, LARGEST_READ);
        const { bytesRead } = await file.read(bytes, done, piece, offset + done).catch(unreadable);
        done += bytesRead || refuse("it shrank while it was being read");
      }
    } finally {
      await file.close();
    }
    return bytes;
  }
  return { name, size, read };
}
