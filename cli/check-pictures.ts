// The pictures that `foehn check` draws, and where it puts them.
import { createHash } from "node:crypto";
import { existsSync, lstatSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Atmosphere } from "../src/environment/atmosphere.ts";
import { InputError } from "../src/errors.ts";
import type { OutputGrid } from "../src/models/model.ts";
import { FileError } from "../src/node/file-error.ts";
import { CHECKPOINT, FIELDS, makeFolder, SUMMARY } from "../src/node/output-folder.ts";
import { encodePng } from "../src/node/png.ts";
import { domainFigure } from "../src/plot/domain.ts";
import { soundingFigure } from "../src/plot/sounding.ts";

/** The length of the chunk that ends every PNG. */
const END = 12;

/** A PNG text chunk that holds the digest of the picture, and so shows that `check` drew it and nobody has edited it. */
function sealOf(png: Uint8Array): Buffer {
  const body = Buffer.from(`tEXtComment\0foehn check ${createHash("sha256").update(png).digest("hex")}`);
  const chunk = Buffer.alloc(body.length + 8);
  chunk.writeUInt32BE(body.length - 4);
  body.copy(chunk, 4);
  // A gzip stream ends with the same CRC-32 as a chunk does, and early releases of Node 20 offer it no other way.
  chunk.writeUInt32BE(gzipSync(body).subarray(-8).readUInt32LE(), body.length + 4);
  return chunk;
}

const sealed = (png: Uint8Array) => Buffer.concat([png.subarray(0, -END), sealOf(png), png.subarray(-END)]);

function isReplaceable(path: string): boolean {
  const found = lstatSync(path, { throwIfNoEntry: false });
  if (!found) return true;
  if (!found.isFile() || found.size > 1 << 24) return false;
  const bytes = readFileSync(path);
  const start = bytes.length - END - sealOf(bytes).length;
  return start > 0 && sealed(Buffer.concat([bytes.subarray(0, start), bytes.subarray(-END)])).equals(bytes);
}

const isRunFolder = (path: string) => [FIELDS, SUMMARY, CHECKPOINT].some((name) => existsSync(join(path, name)));

/** The first of `name`, `name-2`, `name-3` and so on that will do. */
function firstFree(pathOf: (suffix: string) => string, isFree: (path: string) => boolean): string {
  for (let n = 1; ; n++) {
    const path = pathOf(n > 1 ? `-${n}` : "");
    if (isFree(path)) return path;
  }
}

function write(folder: string, name: string, png: Uint8Array): string {
  return FileError.attempt("write to", folder, () => {
    const path = firstFree((suffix) => join(folder, `${name}${suffix}.png`), isReplaceable);
    // Two checks of one case may run at once.
    const partial = `${path}.${process.pid}.partial`;
    try {
      writeFileSync(partial, sealed(png));
      renameSync(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
    return path;
  });
}

export interface Drawn {
  /** The name of the case's file. */
  readonly name: string;
  readonly title: string;
  readonly grid: OutputGrid;
  readonly atmosphere: Atmosphere;
}

/** Gives the paths of the pictures. They replace only earlier ones of their kind, and never go into a run's folder. */
export async function drawPictures({ name, title, grid, atmosphere }: Drawn, out?: string): Promise<string[]> {
  if (out === "") throw new InputError("--out: the folder's name is empty");
  if (out && isRunFolder(out)) throw new InputError(`--out: ${out} holds the results of a run; give another folder`);
  const folder =
    out ??
    firstFree(
      (suffix) => join("out", `${name}-check${suffix}`),
      (path) => !isRunFolder(path),
    );
  makeFolder(folder);
  const figures = [soundingFigure(title, atmosphere, grid), domainFigure(title, grid)];
  const [sounding, terrain] = await Promise.all(figures.map(encodePng));
  return [write(folder, "sounding", sounding), write(folder, "terrain", terrain)];
}
