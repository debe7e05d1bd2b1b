// A visitor's work as a link and as an embed snippet. Each holds all that the run depends on, its files included.
import { cases } from "foehn:catalogue";
import { decodeBase64 } from "../../runtime/base64.ts";

/** Browsers refuse addresses much over 2 MB. */
const MAX_FILE_BYTES = 1_000_000;

export interface Work {
  /** The built-in case that it began as. */
  readonly origin: (typeof cases)[number];
  text: string;
  /** The element's attributes of these names. */
  set: string;
  field: string;
  readonly files: Map<string, Blob>;
}

async function toBase64(blob: Blob): Promise<string> {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

const through = (blob: Blob, filter: GenericTransformStream) => new Response(blob.stream().pipeThrough(filter)).blob();

/** Those that the case still names. */
async function encodedFiles({ text, files }: Work): Promise<[string, string][]> {
  const used = [...files].filter(([name]) => text.includes(name));
  if (used.reduce((sum, [, file]) => sum + file.size, 0) > MAX_FILE_BYTES) {
    throw new Error("Files of over 1 MB in all do not fit. Put them on a web server, and give their URLs in the case.");
  }
  return Promise.all(used.map(async ([name, file]) => [name, await toBase64(file)]));
}

/** The work goes in the fragment, which a browser never sends to a server. */
export async function linkTo(work: Work): Promise<string> {
  const { origin, text, set, field } = work;
  const keys = new URLSearchParams({ case: origin.name, ...(set && { set }), ...(field && { field }) });
  if (text !== origin.text) {
    const edit = new Blob([JSON.stringify({ text, files: await encodedFiles(work) })]);
    const packed = await toBase64(await through(edit, new CompressionStream("deflate")));
    keys.set("edit", packed.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", ""));
  }
  return new URL(`#${keys}`, location.href).href;
}

export async function readLink(fragment: string): Promise<Work | undefined> {
  const keys = new URLSearchParams(fragment.slice(1));
  if (!keys.has("case")) return undefined;
  const origin = cases.find(({ name }) => name === keys.get("case"));
  if (!origin) throw new Error(`There is no built-in case ${JSON.stringify(keys.get("case"))}.`);
  const work = {
    origin,
    text: origin.text,
    set: keys.get("set") ?? "",
    field: keys.get("field") ?? "",
    files: new Map(),
  };
  const packed = keys.get("edit")?.replaceAll("-", "+").replaceAll("_", "/");
  if (packed === undefined) return work;
  try {
    const edit = await through(new Blob([decodeBase64(packed)]), new DecompressionStream("deflate"));
    const { text, files }: { text: unknown; files: [string, string][] } = JSON.parse(await edit.text());
    for (const [name, data] of files) work.files.set(String(name), new Blob([decodeBase64(data)]));
    return { ...work, text: String(text) };
  } catch {
    throw new Error("This link is damaged. It may have been cut short on its way to you.");
  }
}

const escaped = (text: string) => text.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);

export async function snippetOf(work: Work, sliders: string): Promise<string> {
  const { origin, text, set, field } = work;
  const attributes = Object.entries({ case: origin.name, set, field, sliders })
    .filter(([, value]) => value)
    .map(([name, value]) => ` ${name}="${escaped(value)}"`);
  const content = [];
  if (text !== origin.text) {
    // A script's text is taken as it stands, unless it holds what would end the script.
    const isPlain = !/<\/?script|<!--/i.test(text);
    const lines = `\n${text.trimEnd()}\n`;
    content.push(isPlain ? `<script type="text/yaml">${lines}</script>` : `<pre hidden>${escaped(lines)}</pre>`);
    for (const [name, data] of await encodedFiles(work)) {
      content.push(`<a download="${escaped(name)}" href="data:;base64,${data}"></a>`);
    }
  }
  const script = `<script type="module" src="${escaped(new URL("foehn.js", location.href).href)}"></script>`;
  const inside = content.length > 0 ? `\n${content.join("\n")}\n` : "";
  return `${script}\n<foehn-simulation${attributes.join("")}>${inside}</foehn-simulation>\n`;
}
