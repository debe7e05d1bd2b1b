// All that the element shows: the heading, the picture, the controls and the messages.
import { formatTime } from "../../output/duration.ts";
import { formatNumber } from "../../plot/numbers.ts";
import { capitalised, type Figure } from "../../plot/page.ts";
import type { Film } from "../film.ts";
import type { Slider } from "../protocol.ts";
import { h, setText } from "./dom.ts";
import { Picture } from "./picture.ts";
import styles from "./styles.css";

export interface Actions {
  toggle(): void;
  reset(): void;
  choose(field: string): void;
  slide(key: string, value: string): void;
}

let sheet: CSSStyleSheet | undefined;

function sliderRow({ key, unit, min, max, step, value }: Slider, slide: Actions["slide"]): HTMLElement {
  const name = capitalised(key.replace(/^(define|atmosphere|physics)\./, "").replace(/[._]/g, " "));
  const input = h("input", { type: "range", min, max, step, value, "aria-label": name });
  const output = h("span");
  const label = (amount: number) => {
    output.textContent = `${formatNumber(amount, 6)} ${unit}`;
    input.setAttribute("aria-valuetext", output.textContent);
  };
  label(value);
  input.oninput = () => label(input.valueAsNumber);
  input.onchange = () => slide(key, `${input.value} ${unit}`.trim());
  return h("label", { "data-key": key }, name, output, input);
}

export class Face {
  readonly picture = new Picture();
  readonly #title = h("div", { class: "title", part: "title" });
  readonly #caption = h("div", { class: "caption" });
  readonly #time = h("div", { class: "time", role: "timer" });
  readonly #message = h("div", { class: "message", role: "alert" });
  readonly #play = h("button", { class: "play", type: "button" });
  readonly #progress = h("progress", { value: 0, "aria-label": "Progress of the run" });
  readonly #chooser = h("select", { "aria-label": "Field" });
  readonly #sliders = h("div", { class: "sliders" });
  readonly #notes = h("ul");
  readonly #stage = h("div", { class: "stage" }, this.picture.node, this.#message);
  readonly #card: HTMLElement;
  readonly #actions: Actions;

  constructor(root: ShadowRoot, actions: Actions) {
    this.#actions = actions;
    const reset = h("button", { class: "reset", type: "button", "aria-label": "Reset", title: "Reset" });
    this.#card = h(
      "div",
      { class: "card", part: "card" },
      h("header", {}, this.#title, this.#time, this.#caption),
      this.#stage,
      h("div", { class: "controls" }, this.#play, reset, this.#progress, this.#chooser),
      this.#sliders,
      h("details", {}, h("summary", {}, "What was assumed"), this.#notes),
    );
    this.#play.onclick = actions.toggle;
    reset.onclick = actions.reset;
    this.#chooser.onchange = () => actions.choose(this.#chooser.value);
    this.picture.node.onkeydown = (event) => {
      if (event.key !== " ") return;
      event.preventDefault();
      actions.toggle();
    };
    if (!sheet) {
      sheet = new CSSStyleSheet();
      sheet.replaceSync(styles);
    }
    root.adoptedStyleSheets = [sheet];
    root.append(this.#card);
  }

  /** The room for the picture, in CSS pixels. */
  get width(): number {
    return this.#stage.clientWidth;
  }

  showState(state: string, playing: boolean, message = ""): void {
    this.#card.dataset.state = state;
    this.#play.title = this.#play.ariaLabel = playing ? "Pause" : "Play";
    setText(this.#message, message);
  }

  /** The slider in the user's hand is left there. */
  showSliders(sliders: readonly Slider[]): void {
    const held = this.#sliders.querySelector<HTMLElement>("label:focus-within");
    const rows = sliders.map((slider) =>
      slider.key === held?.dataset.key ? held : sliderRow(slider, this.#actions.slide),
    );
    for (const row of [...this.#sliders.children]) if (row !== held || !rows.includes(held)) row.remove();
    const split = Math.max(held ? rows.indexOf(held) : 0, 0);
    this.#sliders.prepend(...rows.slice(0, split));
    this.#sliders.append(...rows.slice(split).filter((row) => row !== held));
  }

  showOutline({ outline }: Film): void {
    setText(this.#title, outline.title);
    const options = outline.fields.map(({ name, longName }) => h("option", { value: name }, capitalised(longName)));
    this.#chooser.replaceChildren(...options);
  }

  showFrame({ outline, frame, field }: Film, figure: Figure): void {
    if (!frame) return;
    this.picture.show(figure);
    // Seconds would only flicker in a run of hours.
    const grain = frame.finished ? 0 : outline.end > 3 * 86400 ? 3600 : outline.end > 3600 ? 60 : 0;
    setText(this.#time, formatTime(grain ? grain * Math.round(frame.time / grain) : frame.time, outline.start));
    setText(this.#caption, figure.caption);
    this.#progress.value = frame.time / outline.end;
    if (this.#chooser.value !== field) this.#chooser.value = field;
    if (this.#notes.textContent === frame.notes.join("")) return;
    this.#notes.replaceChildren(...frame.notes.map((note) => h("li", {}, note)));
  }
}
