// Bundles the element and the gallery into dist/web, which is then a whole static site. It runs after tsc.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { build } from "esbuild";
import { leanColours, leanZod, packedWasm, withoutJsonSchema, withoutYamlWriter } from "./lean.js";
import "./tools.js";

const { parseCase } = await import("../dist/src/case/load.js");
const { models } = await import("../dist/src/simulation/registry.js");
const { builtInCases, VERSION } = await import("../dist/src/node/package.js");

const OUT = "dist/web";
const COMMON = { bundle: true, format: "esm", target: "es2022", minify: true, write: false, charset: "utf8" };
const json = JSON.stringify;

/** The modules that src/web/bundled.d.ts declares. */
const madeUp = (modules) => ({
  name: "made-up",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^foehn:benchmarks$/ }, () => ({ path: "./benchmarks.js", external: true }));
    onResolve({ filter: /^foehn:/ }, ({ path }) => ({ path, namespace: "made-up" }));
    onLoad({ filter: /./, namespace: "made-up" }, ({ path }) => ({ contents: modules[path], resolveDir: "." }));
    onResolve({ filter: /^\.\/worker\/.*\.js$/ }, ({ path }) => ({ path, external: true }));
    onResolve({ filter: /^case:/ }, ({ path }) => ({ path: path.slice("case:".length), namespace: "case" }));
    onLoad({ filter: /./, namespace: "case" }, ({ path }) => ({
      contents: readFileSync(join("cases", path)),
      loader: "base64",
    }));
  },
});

const minifiedCss = {
  name: "minified-css",
  setup({ onLoad }) {
    onLoad({ filter: /\.css$/ }, async ({ path }) => {
      const { outputFiles } = await build({ entryPoints: [path], minify: true, write: false });
      return { contents: outputFiles[0].text, loader: "text" };
    });
  },
};

/** The worker's code, split where it imports lazily, with each piece as text. src/web/engine.ts says why. */
async function buildWorker() {
  const paths = readdirSync("cases", { recursive: true }).filter((path) => statSync(join("cases", path)).isFile());
  const loaders = paths
    .map((path) => path.replaceAll(sep, "/"))
    .map((p) => `[${json(p)}, () => import(${json(`case:${p}`)})]`);
  const modules = {
    "foehn:files": `export const files = new Map([${loaders}]);`,
    "foehn:version": `export const version = ${json(VERSION)};`,
  };
  const { outputFiles, metafile } = await build({
    ...COMMON,
    entryPoints: ["src/web/worker/host.ts"],
    outdir: `${OUT}/worker`,
    entryNames: "[name]-[hash]",
    splitting: true,
    metafile: true,
    external: ["node:*"],
    plugins: [madeUp(modules), packedWasm, leanZod, withoutJsonSchema, withoutYamlWriter],
  });
  const files = new Map();
  const rows = [];
  const order = Object.keys(metafile.outputs).map((path) => basename(path));
  // Hashes do not compress, so a lazy import leaves its chunk's out, where the rest of the name is enough.
  const stem = (name) => name.slice(0, name.lastIndexOf("-") + 1);
  const shortName = (name) => (order.filter((other) => stem(other) === stem(name)).length > 1 ? name : stem(name));
  let entry;
  for (const [path, { imports, entryPoint }] of Object.entries(metafile.outputs)) {
    const name = basename(path);
    const { text } = outputFiles.find((file) => file.path === resolve(path));
    const code = text.replace(/\bimport\("\.\/([^"]+)"\)/g, (_, file) => `importChunk(${json(shortName(file))})`);
    const needs = imports.filter(({ kind, external }) => kind === "import-statement" && !external);
    files.set(`worker/${name}`, `export default ${json(code)};\n`);
    const indices = [...new Set(needs.map((need) => order.indexOf(basename(need.path))))].sort((a, b) => a - b);
    rows.push(`[${json(name)}, () => import(${json(`./worker/${name}`)}), ${indices}]`);
    if (entryPoint === "src/web/worker/host.ts") entry = name;
  }
  const [starter] = (await build({ ...COMMON, entryPoints: ["src/web/worker/main.ts"], format: "iife" })).outputFiles;
  // Every page downloads this table, so a chunk's needs are stored as row numbers.
  const manifest = `const rows = [${rows}];
    export const starter = ${json(starter.text)}, entry = ${json(entry)}, chunks = Object.fromEntries(
      rows.map(([name, load, ...needs]) => [name, { load, needs: needs.map((n) => rows[n][0]) }]));`;
  return { files, manifest };
}

function catalogue() {
  const cases = [...builtInCases()].map(([name, path]) => {
    const text = readFileSync(path, "utf8").replaceAll("\r\n", "\n");
    const { title = name, model } = parseCase(text, path).data;
    return { name, title, model, text };
  });
  return Object.keys(models).flatMap((model) => cases.filter((entry) => entry.model === model));
}

const { files, manifest } = await buildWorker();

async function buildPage(name, entryPoint, modules = {}) {
  const plugins = [madeUp({ "foehn:chunks": manifest, ...modules }), minifiedCss, leanColours];
  files.set(name, (await build({ ...COMMON, entryPoints: [entryPoint], plugins })).outputFiles[0].text);
}

await buildPage("foehn.js", "src/web/element.ts");
const digest = createHash("sha1").update(files.get("foehn.js")).digest("hex").slice(0, 12);
await buildPage("gallery.js", "src/web/gallery/main.ts", {
  "foehn:catalogue": `export const cases = ${json(catalogue())}, build = ${json(digest)};`,
  "foehn:version": `export const version = ${json(VERSION)};`,
});
await buildPage("benchmarks.js", "bench/web/page.ts");
await buildPage("benchmark-worker.js", "bench/web/worker.ts");
for (const name of ["index.html", "gallery.css", "icon.svg"])
  files.set(name, readFileSync(join("src/web/gallery", name)));

rmSync(OUT, { recursive: true, force: true });
for (const [name, contents] of files) {
  mkdirSync(dirname(join(OUT, name)), { recursive: true });
  writeFileSync(join(OUT, name), contents);
}
