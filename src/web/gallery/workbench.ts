// One case: running, beside its text, with ways to bring files in and take results away.
import { h } from "../element/dom.ts";
import { descriptionOf, hasKey, type Role, rolesOf, withFile } from "./cases.ts";
import { Editor } from "./editor.ts";
import { linkTo, snippetOf, type Work } from "./share.ts";

/** Milliseconds without typing, after which an edited case is run. */
const TYPING_REST = 700;

const ROLES: readonly (readonly [Role, string, string])[] = [
  ["sounding", "Your sounding", "Wyoming, IGRA, BUFKIT, WRF, CSV…"],
  ["terrain", "Your terrain", "Transect, GeoTIFF, ESRI or NetCDF"],
  ["mesh", "Your mesh", "Gmsh 2.2 or 4.1"],
];

function acceptDrops(target: HTMLElement, take: (file: File) => void): void {
  target.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    target.classList.add("over");
  };
  target.ondragleave = () => target.classList.remove("over");
  target.ondrop = (event) => {
    target.classList.remove("over");
    for (const file of event.dataTransfer?.files ?? []) {
      event.preventDefault();
      take(file);
    }
  };
}

function dropZone([role, title, formats]: (typeof ROLES)[number], take: (file: File) => void): HTMLElement {
  const input = h("input", { type: "file", name: role });
  const zone = h(
    "label",
    { class: "drop" },
    input,
    h("b", {}, title),
    "Drop or choose a file",
    h("small", {}, formats),
  );
  input.onchange = () => {
    for (const file of input.files ?? []) take(file);
    input.value = "";
  };
  acceptDrops(zone, take);
  return zone;
}

function download(blob: Blob, name: string): string {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return `Saved as ${name}.`;
}

export function workbench(work: Work, signal: AbortSignal): HTMLElement[] {
  const { origin, files } = work;
  document.title = `${origin.title} · foehn`;
  const simulation = h("foehn-simulation", { case: origin.name, set: work.set || null, field: work.field || null });
  const status = h("p", { class: "status", role: "status" });
  const shared = h("textarea", { class: "shared", readonly: true, hidden: true, "aria-label": "Text to copy" });
  const overrides = h("p", { class: "overrides" });
  let typing: ReturnType<typeof setTimeout> | undefined;
  const editor = new Editor(work.text, () => {
    clearTimeout(typing);
    typing = setTimeout(() => run(editor.text), TYPING_REST);
  });

  /** Keeps the address up to date, so that reloading loses nothing. */
  async function remember(): Promise<void> {
    work.set = simulation.getAttribute("set") ?? "";
    work.field = simulation.getAttribute("field") ?? "";
    overrides.textContent = work.set && `Until the next edit, the sliders set ${work.set}`;
    shared.hidden = true;
    const link = await linkTo(work).catch(() => linkTo({ ...work, files: new Map() }));
    if (!signal.aborted) history.replaceState(null, "", link);
  }

  function releaseFiles(): void {
    for (const link of simulation.querySelectorAll("a")) URL.revokeObjectURL(link.href);
  }

  function load(): void {
    releaseFiles();
    // Without its type, a sounding saved as a web page is a file like any other.
    const links = [...files].map(([name, file]) => h("a", { download: name, href: URL.createObjectURL(file.slice()) }));
    // The element skips a first line end, and would take no text at all to mean the built-in case.
    simulation.replaceChildren(h("pre", {}, `\n${work.text.trim() ? work.text : "#"}`), ...links);
    simulation.setAttribute("sliders", hasKey(work.text, "define") ? "define" : "");
  }

  function run(text: string): void {
    clearTimeout(typing);
    if (editor.text !== text) editor.text = text;
    work.text = text;
    // An override would hide an edit of its key.
    simulation.removeAttribute("set");
    load();
    remember();
  }

  /** Runs an action, and says how it went. */
  async function report(action: () => Promise<string>): Promise<void> {
    status.textContent = await action().catch((error: Error) => error.message);
  }

  const attach = (file: File, role?: Role) =>
    report(async () => {
      const text = role ? withFile(editor.text, role, file.name) : editor.text;
      files.set(file.name, file);
      run(text);
      return role ? `The ${role} is now ${file.name}.` : `The case can now name the file ${file.name}.`;
    });

  async function copy(text: string, what: string): Promise<string> {
    Object.assign(shared, { value: text, hidden: false });
    const isLocal = ["127.0.0.1", "localhost"].includes(location.hostname);
    const reach = isLocal ? " Its address works only on this computer; foehn serve --out makes a site to publish." : "";
    try {
      await navigator.clipboard.writeText(text);
      return `The ${what} is on the clipboard.${reach}`;
    } catch {
      shared.select();
      return `Copy the ${what} from below.${reach}`;
    }
  }

  const actions = Object.entries({
    "Download NetCDF": async () => download(await simulation.netcdf(), `${origin.name}.nc`),
    "Download PNG": async () => download(await simulation.png(), `${origin.name}.png`),
    "Copy link": async () => copy(await linkTo(work), "link"),
    "Copy embed code": async () => copy(await snippetOf(work, simulation.getAttribute("sliders") ?? ""), "embed code"),
  }).map(([label, action]) =>
    Object.assign(h("button", { class: "button" }, label), { onclick: () => report(action) }),
  );
  const revert = h("button", { class: "quiet" }, "Undo all changes");
  revert.onclick = () => run(origin.text);
  const zones = ROLES.filter(([role]) => rolesOf(origin.text).includes(role)).map((role) =>
    dropZone(role, (file) => attach(file, role[0])),
  );

  simulation.addEventListener("statechange", () => editor.showProblems(simulation.error));
  new MutationObserver(remember).observe(simulation, { attributeFilter: ["set", "field"] });
  acceptDrops(editor.node, attach);
  signal.addEventListener("abort", () => {
    clearTimeout(typing);
    releaseFiles();
  });
  load();
  remember();

  const heading = h("div", { class: "heading" }, h("h2", {}, `${origin.name}.yaml`), revert);
  return [
    h("a", { class: "back", href: "#" }, "← All cases"),
    h("h1", {}, origin.title),
    h("p", { class: "lead" }, descriptionOf(origin.text)),
    h(
      "div",
      { class: "bench" },
      h("div", { class: "live" }, simulation, h("div", { class: "actions" }, ...actions), status, shared),
      h(
        "div",
        {},
        h("div", { class: "drops" }, ...zones),
        h("div", { class: "source" }, heading, editor.node, overrides),
      ),
    ),
  ];
}
