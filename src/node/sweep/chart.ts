// What the picture of a sweep shows: formulas in the results and the keys of the case, one against another.
import { type Definitions, Scope } from "../../case/formula.ts";
import { parseFormula } from "../../case/syntax.ts";
import { InputError } from "../../errors.ts";
import { extent } from "../../grids/extent.ts";
import { naming } from "../../messages.ts";
import type { Chart } from "../../plot/chart.ts";
import { isUniform } from "../../plot/numbers.ts";
import { isNumeric, unitsOf } from "./axes.ts";
import { leavesOf } from "./origin.ts";
import type { Member, Sweep } from "./plan.ts";
import type { State } from "./state.ts";
import { type Columns, columnsOf, costsOf, resultsOf } from "./table.ts";

const MOST_PANELS = 12;

export interface ChartOptions {
  /** A formula for each panel. */
  readonly plot?: readonly string[];
  /** A varied key or a formula, to run along the bottom. */
  readonly against?: string;
}

/** A formula's names cannot hold dots, but may hold dollars, which no key does. */
const undotted = (text: string) => text.replace(/(?<![\w.])[a-z]\w*(\.\w+)+/gi, (key) => key.replaceAll(".", "$"));

/** Each formula with the flag that gave it. A varied key is none. */
function formulasOf({ axes }: Sweep, { plot = [], against }: ChartOptions): [flag: string, text: string][] {
  const all = plot.map((text): [string, string] => ["--plot", text]);
  return against === undefined || axes.some(({ key }) => key === against) ? all : [...all, ["--against", against]];
}

function flagged(flag: string, error: unknown): unknown {
  if (error instanceof InputError) error.message = error.message.replaceAll("$", ".");
  return naming(flag, error);
}

/** Checks what can be checked with no results: a model's diagnostics are known only once it has run. */
export function checkChart(sweep: Sweep, options: ChartOptions): void {
  if (Number(options.plot?.length) > MOST_PANELS) throw new InputError(`--plot: there may be ${MOST_PANELS} panels`);
  for (const [flag, text] of formulasOf(sweep, options)) {
    try {
      parseFormula(undotted(text));
    } catch (error) {
      throw flagged(flag, error);
    }
  }
}

function namesFor(member: Member, { summary }: State): Definitions | undefined {
  if (!summary || member.case instanceof InputError) return undefined;
  const { config } = member.case;
  const entries = [...leavesOf(config), ...Object.entries(config.define), ...costsOf(summary), ...resultsOf(summary)];
  const usable = entries.filter(([, value]) => typeof value === "number" || typeof value === "string");
  return Object.fromEntries(usable.map(([name, value]) => [undotted(name), value])) as Definitions;
}

/** A column for each formula. `error` is that of the first one that no completed member can work out. */
export function evaluate(sweep: Sweep, states: readonly State[], options: ChartOptions) {
  const formulas = formulasOf(sweep, options);
  const names = formulas.length > 0 ? sweep.members.map((member, n) => namesFor(member, states[n])) : [];
  const columns = new Map<string, number[]>();
  let error: unknown;
  for (const [flag, text] of formulas) {
    const errors: unknown[] = [];
    const column = names.map((define, n) => {
      try {
        return define ? new Scope(["t"], define).compile(undotted(text))(0, 0, 0, states[n].summary?.time) : Number.NaN;
      } catch (thrown) {
        errors.push(thrown);
        return Number.NaN;
      }
    });
    if (errors.length > 0 && errors.length === names.filter(Boolean).length) error ??= flagged(flag, errors[0]);
    else columns.set(text, column);
  }
  return { columns, error };
}

/** The results that differ between members, or all of them if none does. Of a field's error norms, only l2. */
function defaultPanels(states: readonly State[]): [string, readonly number[]][] {
  const all = [...columnsOf(states, resultsOf)].filter(([name]) => !/^errors\..*\.(l1|linf)$/.test(name));
  const varying = all.filter(([, column]) => !isUniform(extent(column)));
  return (varying.length > 0 ? varying : all).slice(0, MOST_PANELS);
}

/** The members that differ only along one axis, by the values that they share. */
function linesAlong({ axes, members }: Sweep, along: number): Chart["lines"] {
  const lines = new Map<string, { label: string; points: number[] }>();
  for (const [n, { values }] of members.entries()) {
    const shared = axes.flatMap(({ key, values: all }, i) =>
      i === along || all.length === 1 ? [] : [`${key} = ${values[i].text}`],
    );
    const id = JSON.stringify(shared);
    const line = lines.get(id) ?? { label: shared.join(", "), points: [] };
    lines.set(id, line);
    line.points.push(n);
  }
  return [...lines.values()];
}

function abscissa(sweep: Sweep, formulas: Columns, against: string | undefined): Pick<Chart, "x" | "lines"> {
  const { axes, members } = sweep;
  const named = axes.findIndex(({ key }) => key === against);
  const values = against !== undefined && named < 0 && formulas.get(against);
  if (values) {
    const choices = axes.map((_, i) => linesAlong(sweep, i));
    const moves = ({ points }: Chart["lines"][number]) => !isUniform(extent(points.map((n) => values[n])));
    return {
      x: { label: against, units: "1", values },
      lines: choices.find((lines) => lines.some(moves)) ?? choices[0],
    };
  }
  const varied = axes.filter((axis) => axis.values.length > 1);
  const axis = axes[named] ?? varied.find(isNumeric) ?? varied[0] ?? axes[0];
  const along = axes.indexOf(axis);
  const chosen = members.map((member) => member.values[along]);
  const x = isNumeric(axis)
    ? { units: unitsOf(axis) ?? "1", values: chosen.map(({ number }) => Number(number)) }
    : { units: "1", values: chosen.map((v) => axis.values.indexOf(v)), names: axis.values.map(({ text }) => text) };
  return { x: { label: axis.key.replace(/^define\./, ""), ...x }, lines: linesAlong(sweep, along) };
}

/** Nothing if there is nothing to draw. */
export function chartOf(
  sweep: Sweep,
  states: readonly State[],
  formulas: Columns,
  options: ChartOptions,
): Chart | undefined {
  const panels = options.plot?.map((text) => [text, formulas.get(text) ?? []] as const) ?? defaultPanels(states);
  const completed = states.filter(({ summary }) => summary).length;
  if (completed === 0 || panels.length === 0) return undefined;
  return {
    title: sweep.title,
    caption: [`${completed} of ${states.length} members completed`, ...sweep.set].join("; "),
    panels: panels.map(([label, values]) => ({ label, units: "1", values })),
    ...abscissa(sweep, formulas, options.against),
  };
}
