// The one place where files are unwrapped, and where a path that one file gives for another is resolved.
import { InputError } from "../../errors.ts";
import { printable, show } from "../../messages.ts";
import type { ByteSource, OpenFile } from "../source.ts";
import { Allowance, type Members } from "./allowance.ts";

/** As in a gzipped file in a gzipped tar file in a zip file. */
const DEEPEST_WRAPPING = 4;
const MAX_LISTED = 12;
/** `tiles.zip/west.tif` names a member of an archive. */
const MEMBER_PATH = /^(.*?\.(?:zip|tar|tgz|tar\.gz))[/\\](.+)$/i;
/** What is shipped along with data: descriptions, previews, sidecars, footprints, and the litter of file managers. */
const COMPANION =
  /(?:^|\/)(?:__MACOSX\/|\.[^/]*$|(?:read_?me|licen[cs]e|copying|citation|thumbs\.db)[^/]*$)|\.(?:prj|tfw|xml|ovr|aux|msk|num|md5?|pdf|jpe?g|png|km[lz]|shp|shx|dbf|cpg)$/i;
const UNREAD: readonly [name: string, magic: RegExp][] = [
  ["bzip2", /^425a683.314159265359/],
  ["xz", /^fd377a585a00/],
  ["7-Zip", /^377abcaf271c/],
  ["RAR", /^526172211a07/],
  ["Zstandard", /^28b52ffd/],
  ["Unix compress", /^1f9d/],
];

/** A file with its wrappings off. If it is an archive, it has members. */
interface Unwrapped {
  readonly source: ByteSource;
  readonly members?: Members;
  readonly allowance: Allowance;
  readonly depth: number;
}

export function archiveOpener(openPlain: OpenFile): OpenFile {
  const archives = new Map<string, Unwrapped>();

  async function load(path: string, opened?: ByteSource): Promise<Unwrapped> {
    const known = archives.get(path);
    if (known) return known;
    const source = opened ?? (await openPlain(path));
    const file = await unwrap(source, new Allowance(source), 0);
    if (file.depth > 0) archives.set(path, file);
    return file;
  }

  async function open(path: string): Promise<ByteSource> {
    const [, outer, member] = MEMBER_PATH.exec(path) ?? [];
    // A folder may be named as an archive is.
    const opened = outer && (archives.get(outer)?.source ?? (await openPlain(outer).catch(() => undefined)));
    if (opened) return memberOf(await load(outer, opened), member.replaceAll("\\", "/"));
    const file = await load(path);
    if (file.members) return memberOf(file);
    return located(file.source, path, open);
  }
  return open;
}

async function unwrap(source: ByteSource, allowance: Allowance, depth: number): Promise<Unwrapped> {
  const start = await source.read(0, Math.min(source.size, 268));
  const magic = Array.from(start.subarray(0, 10), (byte) => byte.toString(16).padStart(2, "0")).join("");
  const [unread] = UNREAD.find(([, pattern]) => pattern.test(magic)) ?? [];
  if (unread) throw new InputError(`${source.name} is packed by ${unread}; unpack it, or use zip or gzip`);
  const isGzip = magic.startsWith("1f8b08");
  const isZip = /^504b(?:0304|0506)/.test(magic);
  const isTar = /^ustar(?:\0| {2}\0)/.test(String.fromCharCode(...start.subarray(257)));
  if (!isGzip && !isZip && !isTar) return { source, allowance, depth };
  if (depth >= DEEPEST_WRAPPING) throw new InputError(`${source.name} is packed over ${depth} times; unpack it`);
  if (isGzip) return unwrap(await (await import("./gzip.ts")).gunzip(source, allowance), allowance, depth + 1);
  const members = isZip
    ? await (await import("./zip.ts")).zipMembers(source, allowance)
    : await (await import("./tar.ts")).tarMembers(source);
  if (members.has("[Content_Types].xml") || members.has("mimetype")) {
    throw new InputError(`${source.name} is a workbook or a document. Save it as plain text or CSV.`);
  }
  if (members.has("Soundings.xml")) {
    throw new InputError(`${source.name} is a Vaisala MWX archive, which foehn does not read; export it as EDT text`);
  }
  return { source, members, allowance, depth: depth + 1 };
}

/** The member of that name, or else the only one that could be meant. */
async function memberOf(archive: Unwrapped, wanted?: string): Promise<ByteSource> {
  const { source, members = new Map(), allowance, depth } = archive;
  const names: string[] = [...members.keys()];
  const data = names.filter((name) => !COMPANION.test(name));
  const mosaics = data.filter((name) => /\.vrt$/i.test(name));
  const likely = mosaics.length === 1 ? mosaics : data.length > 0 ? data : names;
  const name = wanted === undefined ? (likely.length === 1 ? likely[0] : undefined) : normalised(wanted);
  const extract = name === undefined ? undefined : members.get(name);
  if (name === undefined || !extract) {
    if (names.length === 0) throw new InputError(`${source.name} holds no files`);
    const list = likely.slice(0, MAX_LISTED).map(show).join(", ") + (likely.length > MAX_LISTED ? ", ..." : "");
    if (wanted !== undefined) throw new InputError(`${source.name} has no ${show(wanted)}, but holds ${list}`);
    throw new InputError(`${source.name} holds ${list}; name one, as in ${source.name}/${printable(likely[0])}`);
  }
  const file = await unwrap(await extract(), allowance, depth);
  return file.members ? memberOf(file) : located(file.source, name, (path) => memberOf(archive, path));
}

function normalised(path: string): string {
  const parts: string[] = [];
  for (const part of path.split("/")) {
    if (part === ".." && parts.length > 0) parts.pop();
    else if (part !== ".") parts.push(part);
  }
  return parts.join("/");
}

/** A file that knows its name and its neighbours. Paths for those come from files, so they may not leave the site. */
function located(source: ByteSource, path: string, open: OpenFile): ByteSource {
  const folder = path.slice(0, Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
  async function beside(written: string) {
    const other = written.replaceAll("\\", "/");
    if (/^(?:\s|\/\/|\/vsi)|[:\p{Cc}]/iu.test(other.replace(/^[a-z]:\/(?!\/)/i, "/"))) {
      throw new InputError(`${source.name} names ${show(written)}, but only plain paths are followed from a file`);
    }
    return open(/^(?:[a-z]:)?\//i.test(other) ? other : folder + other);
  }
  const { name, size } = source;
  const fileName = path.slice(folder.length).replace(/\.gz$/i, "");
  return { name, size, read: (offset, length) => source.read(offset, length), fileName, beside };
}
