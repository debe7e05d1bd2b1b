import { InputError } from "../errors.ts";
import type { ByteSource } from "./source.ts";

/** Bytes 0x80 to 0x9f of Windows-1252. Some versions of Node decode them as control characters, one a line end. */
const PUNCTUATION = "€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";

/** The text of a file in UTF-8, UTF-16 or a legacy code page, with "\n" for line ends and no byte-order mark. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const text = decode(bytes);
  if (text.includes("\0")) throw new InputError(`${name} is not a text file. Save it as plain text or CSV.`);
  // "\r\r\n" is one line end converted twice, and Ctrl-Z ends files from DOS.
  return (text.endsWith("\x1a") ? text.slice(0, -1) : text).replace(/\r\r?\n|[\r\u0085\u2028\u2029]/g, "\n");
}

/** All of a file, unless it is longer than `limit` bytes. */
export async function readBytes(source: ByteSource, limit: number): Promise<Uint8Array> {
  if (source.size > limit) {
    const [size, max] = [source.size, limit].map((bytes) => Math.ceil(bytes / (1 << 20)));
    throw new InputError(`${source.name} is ${size} MiB, over the limit of ${max} MiB for a file of its kind.`);
  }
  return source.read(0, source.size);
}

function decode(bytes: Uint8Array): string {
  const wide = utf16Encoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Digits, keys and units are ASCII in every legacy code page, so the commonest one serves for all.
    const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    const text = new TextDecoder("windows-1252").decode(bytes.subarray(marked ? 3 : 0));
    return text.replace(/[\u0080-\u009f]/g, (control) => PUNCTUATION[control.charCodeAt(0) - 0x80]);
  }
}

/** Without a byte-order mark, UTF-16 shows as a zero in every other byte of ASCII text. */
function utf16Encoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sampled = Math.min(bytes.length, 4096);
  const zeros = [0, 0];
  for (let i = 0; i < sampled; i++) if (bytes[i] === 0) zeros[i % 2]++;
  if (Math.abs(zeros[1] - zeros[0]) <= sampled / 8) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}
