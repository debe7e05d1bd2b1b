// Compiles assembly/ into src/generated/: each WebAssembly module as base64 in a TypeScript file, so that no bundler
// needs setting up, and beside it what describe-kernels.js tells the host about it.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const OUT = "src/generated";
const FEATURES = [
  "SIMD128",
  "BulkMemory",
  "BulkMemoryOpt",
  "NontrappingFPToInt",
  "SignExt",
  "MutableGlobals",
  "Atomics",
];

/** A function whose name ends in `Outlined` stays a function. Both the compiler and `inlineHelpers` must be told. */
async function keepOutlined(module) {
  const { default: binaryen } = await import("assemblyscript/binaryen");
  binaryen.setPassArgument("no-inline", "*Outlined*");
  module.runPasses(["no-inline"]);
}

/**
 * Inlines every helper, so that kernels can be written as small functions without AssemblyScript's `@inline`, which
 * is not TypeScript and which no linter parses. Constant flags then fold away, giving 2D and 3D their own loops.
 */
async function inlineHelpers(binary) {
  const { default: binaryen } = await import("assemblyscript/binaryen");
  const module = binaryen.readBinary(binary);
  module.setFeatures(FEATURES.reduce((all, name) => all | binaryen.Features[name], 0));
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setDebugInfo(true);
  binaryen.setAlwaysInlineMaxSize(100_000);
  await keepOutlined(module);
  module.runPasses(["inlining-optimizing"]);
  // The runtime's own exports go, as kernels allocate nothing. The rest keep their names, for profilers.
  for (const name of ["__new", "__pin", "__unpin", "__collect", "__rtti_base"]) module.removeExport(name);
  module.optimize();
  return module.emitBinary();
}

/** Compiles a module, and describes to the host its kernels and what the files in `described` export. */
async function compile(entry, target, described = []) {
  const { default: asc } = await import("assemblyscript/asc");
  const { describe } = await import("./describe-kernels.js");
  const paths = described.map((file) => file.replaceAll(sep, "/"));
  const ownReal = resolve(entry, "../real.ts");
  const result = {};
  class Transform {
    afterCompile(module) {
      result.types = describe(this.program, paths);
      return keepOutlined(module);
    }
  }
  const { error, stderr } = await asc.main([entry, "--target", target, "--outFile", "m.wasm", "--debug"], {
    transforms: [Transform],
    readFile(name, folder) {
      const path = resolve(folder, name);
      if (!existsSync(path)) return null;
      const text = readFileSync(path === resolve("assembly/real.ts") && existsSync(ownReal) ? ownReal : path, "utf8");
      if (path !== resolve(entry)) return text;
      // A file is described even if none of this module's kernels uses it.
      const up = "../".repeat(entry.split(/[/\\]/).length - 1);
      return text + paths.map((file) => `import "${up}${file.slice(0, -".ts".length)}";`).join("");
    },
    writeFile(_, contents) {
      result.binary = contents;
    },
  });
  if (error) {
    console.error(stderr.toString());
    process.exit(1);
  }
  return result;
}

function emit(name, text) {
  writeFileSync(`${OUT}/${name}.ts`, `// Written by scripts/build-kernels.js.\n${text}`);
}

const embed = (binary) => `export const wasm: string = "${Buffer.from(binary).toString("base64")}";\n`;
const modified = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

const sources = readdirSync("assembly", { recursive: true })
  .filter((name) => name.endsWith(".ts") && !name.includes("__tests__"))
  .map((name) => join("assembly", name));
const within = (folder) => sources.filter((file) => file.startsWith(join(folder) + sep));
const dg = within("assembly/dg");
const apart = ["models", "dg", "double", "limits", "physics"].flatMap((name) => within(`assembly/${name}`));
const common = sources.filter((file) => !apart.includes(file) && file !== join("assembly/math.ts"));

/** A module's own file is written last, so it is new only after a whole build. */
const isStale = (name, inputs) =>
  [...inputs, "asconfig.json", "scripts/build-kernels.js", "scripts/describe-kernels.js"].some(
    (file) => modified(file) > modified(`${OUT}/${name}.ts`),
  );

/** Loads a module's builds on demand, and ties them to the types of its kernels. `shared` names the one for threads. */
const loaders = (name, shared) => `import type { Builds } from "../runtime/runtime.ts";
import type { Exports } from "./${name}.ts";

export const builds: Builds<Exports> = {
  single: () => import("./${name}.single.ts"),
  shared: () => import("./${name}.${shared}.ts"),
};
`;

async function buildModule(name, folder, own, entry = "index.ts") {
  const usesDg = own.some((file) => readFileSync(file, "utf8").includes("/dg/"));
  if (!isStale(name, [...common, ...own, ...(usesDg ? dg : [])])) return;
  const single = await compile(`${folder}/${entry}`, "single", own);
  const shared = await compile(`${folder}/${entry}`, "shared");
  emit(`${name}.single`, embed(await inlineHelpers(single.binary)));
  emit(`${name}.shared`, embed(await inlineHelpers(shared.binary)));
  emit(`${name}.builds`, loaders(name, "shared"));
  emit(name, single.types);
}

/** A module that only ever runs on the calling thread, and so has one build. */
async function buildUnshared(name, described) {
  if (!isStale(name, [...common, ...within(`assembly/${name}`)])) return;
  const { binary, types } = await compile(`assembly/${name}/index.ts`, "single", described);
  emit(`${name}.single`, embed(await inlineHelpers(binary)));
  emit(`${name}.builds`, loaders(name, "single"));
  emit(name, types);
}

mkdirSync(OUT, { recursive: true });
await import("./build-coastlines.js");
if (isStale("math", ["assembly/math.ts"])) {
  const { binary, types } = await compile("assembly/math.ts", "math");
  emit("math", types + embed(binary));
}
await buildModule("core", "assembly", common);
await buildModule("dg", "assembly/dg", dg);
await buildUnshared("double", ["assembly/interpolation/lattice.ts"]);
await buildUnshared("limits");
for (const name of readdirSync("assembly/models")) {
  const folder = join("assembly/models", name);
  const [own, second] = [within(folder), join(folder, "with-physics.ts")];
  await buildModule(
    name,
    folder,
    own.filter((file) => file !== second),
  );
  if (own.includes(second))
    await buildModule(`${name}-physics`, folder, [...own, ...within("assembly/physics")], "with-physics.ts");
}
