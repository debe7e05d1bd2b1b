// What `foehn sweep` prints.

import type { Member, Sweep } from "../src/node/sweep/plan.ts";
import type { Published } from "../src/node/sweep/publish.ts";
import { STATUSES, type State } from "../src/node/sweep/state.ts";
import { formatDuration } from "../src/output/duration.ts";
import { significant, table } from "./terminal.ts";

/** A longer table is better read from its file. */
const MOST_ROWS = 40;

export const labelOf = ({ axes }: Sweep, { values }: Member) =>
  axes.map(({ key }, i) => `${key}=${values[i].text.replace(/\s+/g, " ")}`).join(", ");

export function describeEnd(sweep: Sweep, member: Member, { status, summary, message }: State): string {
  const detail = summary ? ` in ${formatDuration(summary.wall_seconds)}` : message ? `: ${message}` : "";
  return `${labelOf(sweep, member)}: ${status}${detail}`;
}

const countsOf = (states: readonly State[]) =>
  STATUSES.map((name) => [name, states.filter(({ status }) => status === name).length] as const);

export function report(sweep: Sweep, { states, formulas, files }: Published): string {
  const resultOf = (n: number) => [...formulas].map(([text, column]) => `${text} = ${significant(column[n], 4)}`);
  const rows = sweep.members.map(
    (member, n) =>
      [`  ${labelOf(sweep, member)}`, (states[n].summary && resultOf(n).join(", ")) || states[n].status] as const,
  );
  const counts = countsOf(states).flatMap(([status, count]) => (count > 0 ? [`${count} ${status}`] : []));
  const listing = rows.length <= MOST_ROWS ? [table(rows)] : [];
  return [`Members: ${counts.join(", ")}.`, ...listing, `Wrote ${files.join(", ")}`].join("\n");
}

export function reportAsJson({ axes, members }: Sweep, { states, formulas, files }: Published): string {
  const entries = members.map(({ folder, values }, n) => ({
    values: Object.fromEntries(axes.map(({ key }, i) => [key, values[i].number ?? values[i].data])),
    folder,
    status: states[n].status,
    message: states[n].message,
    ...states[n].summary,
    ...(formulas.size > 0 && {
      formulas: Object.fromEntries([...formulas].map(([text, column]) => [text, column[n]])),
    }),
  }));
  return `${JSON.stringify({ counts: Object.fromEntries(countsOf(states)), files, members: entries }, undefined, 2)}\n`;
}
