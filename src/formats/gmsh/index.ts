// Reads Gmsh's .msh files: formats 2.2 and 4.1, as text or binary.

import { InputError } from "../../errors.ts";
import { show } from "../../messages.ts";
import type { ByteSource } from "../source.ts";
import { decodeText, readBytes } from "../text.ts";
import { Builder, type ElementBlock } from "./builder.ts";
import { binaryCursor, TextCursor } from "./cursor.ts";
import { format2, mergeRepeats } from "./format2.ts";
import { format4 } from "./format4.ts";

const MAX_BYTES = 500 << 20;
const CONVERT = "convert it with: gmsh FILE -save -format msh41 -o new.msh";

/** All that a file says of its mesh, in any dimension and to any order. */
export interface GmshMesh {
  /** Of the file, for messages. */
  readonly name: string;
  readonly nodes: Readonly<Record<"x" | "y" | "z", readonly number[]>>;
  readonly blocks: readonly ElementBlock[];
  /** For each dimension, the names of the physical groups by their tags. */
  readonly names: readonly ReadonlyMap<number, string>[];
}

/** Without a byte-order mark, and in an encoding whose digits are single bytes. */
function narrowed(bytes: Uint8Array, name: string): Uint8Array {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.subarray(3);
  return bytes.subarray(0, 4).includes(0) ? new TextEncoder().encode(decodeText(bytes, name)) : bytes;
}

function endSection(text: TextCursor): void {
  const [word, end] = [text.word(), `$End${text.section.slice(1)}`];
  if (word !== end) text.unexpected(word, end);
}

function readHeader(text: TextCursor): { version: number; mesh: Builder } {
  if (text.hasMore() && text.word() === "$NOD") text.fail(`this is Gmsh's format 1; ${CONVERT}`);
  text.at = 0;
  text.skipTo("$MeshFormat");
  if (!text.hasMore()) {
    throw new InputError(
      `${text.name} is not a Gmsh mesh, as it has no $MeshFormat. Save it from Gmsh as a .msh file.`,
    );
  }
  text.word();
  const [version, isBinary, sizeBytes] = [text.real(), text.int(), text.int()];
  if (Math.floor(version) !== 2 && version !== 4.1)
    text.fail(`format ${version.toFixed(1)} is not 2.2 or 4.1; ${CONVERT}`);
  if (isBinary && sizeBytes !== 8 && !(sizeBytes === 4 && version === 4.1)) {
    text.fail(`binary values of ${sizeBytes} bytes cannot be read; save the mesh as text`);
  }
  text.restOfLine();
  const data = isBinary ? binaryCursor(text, sizeBytes) : text;
  endSection(text);
  return { version, mesh: new Builder(text, data) };
}

function readNames(mesh: Builder, names: Map<number, string>[]): void {
  const { text } = mesh;
  for (let left = mesh.checked(text.size(), "names"); left > 0; left--) {
    const [dimension, tag] = [text.size(), text.int()];
    if (dimension > 3) text.unexpected(String(dimension), "a dimension from 0 to 3");
    const name = decodeText(text.restOfLine(), text.name).trim();
    names[dimension].set(Math.abs(tag), name.replace(/^"(.*)"$/, "$1").trim());
  }
}

export async function readGmsh(source: ByteSource): Promise<GmshMesh> {
  const { name } = source;
  const text = new TextCursor(narrowed(await readBytes(source, MAX_BYTES), name), name);
  const { version, mesh } = readHeader(text);
  const names = [0, 1, 2, 3].map(() => new Map<number, string>());
  const sections = (version < 4 ? format2 : format4)(mesh).set("$PhysicalNames", () => readNames(mesh, names));
  while (text.hasMore()) {
    text.section = text.word();
    if (!/^\$\w+$/.test(text.section)) text.fail(`expected a section such as $Nodes, not ${show(text.section)}`);
    if (text.isBinary) text.restOfLine();
    const read = sections.get(text.section);
    if (read) read();
    else text.skipTo(`$End${text.section.slice(1)}`);
    endSection(text);
  }
  if (version < 4) mergeRepeats(mesh.blocks);
  const blocks = mesh.blocks.filter(({ numbers }) => numbers.length > 0);
  if (blocks.length === 0) text.fail("the file ends with no elements; it was cut short, or saved before meshing");
  return { name, nodes: mesh.nodes, blocks, names };
}
